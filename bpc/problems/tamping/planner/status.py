"""Which of the planner's jobs are still to be done."""

from bpc.framework.tables import Row, Table
from bpc.framework.words import counted, some

_DONE = {"done", "finished", "complete", "completed", "erledigt", "fertig"}
_OPEN = {"open", "new", "to do", "todo", "planned", "pending", "not done", "offen"}


def open_rows(jobs: Table, notes: list[str]) -> tuple[list[Row], dict[str, Row]]:
    """Return the rows of the jobs to plan, and by name those that are done."""
    rows, done, unknown = [], {}, dict[str, None]()
    for row in jobs.by_name("job").values():
        status = "open" if row["status"].blank else row["status"].text()
        if status.casefold() in _DONE:
            done[row["job"].text()] = row
            continue
        rows.append(row)
        if status.casefold() not in _OPEN:
            unknown[status] = None
    if done:
        if not rows:
            jobs.taken |= jobs.columns.keys()  # the note below says why nothing more was read
        count = counted(len(done), "job")
        notes.append(
            f"{jobs.title}: left out {count} whose status is done: {some(map(repr, done))}"
        )
    if unknown:
        notes.append(
            f"{jobs.title}: only the status 'done' leaves a job out, so those with "
            f"{some(map(repr, unknown))} are planned"
        )
    return rows, done
