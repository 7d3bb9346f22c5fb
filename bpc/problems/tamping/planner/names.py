"""Rows that are known by a name."""

from bpc.framework.tables import Row, Table, name_key


def rows_by_name(table: Table, column: str) -> dict[str, Row]:
    """Return the rows by the keys of their names, of which none may come twice."""
    rows: dict[str, Row] = {}
    for row in table:
        name = row[column].text()
        first = rows.setdefault(name_key(name), row)
        if first is not row:
            raise row[column].error(f"duplicate name {name!r}, first given at {first.place}")
    return rows
