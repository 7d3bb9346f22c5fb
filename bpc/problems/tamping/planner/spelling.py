"""Misspelt places in the tracks. Each would cut a line, and send machines the long way round."""

import re
import unicodedata

from bpc.framework.tables import Cell, Table, name_key


def check_spelling(tracks: Table, confirmed: set[str], notes: list[str]) -> None:
    """Refuse places that look alike, and note dead ends that nothing uses.

    ``confirmed`` holds the keys of the places that another table names too, and so are meant.
    """
    mentions: dict[str, Cell] = {}
    neighbours: dict[str, set[str]] = {}
    for row in tracks:
        tail, head = (name_key(row[end].text()) for end in ("from", "to"))
        for key, other, cell in ((tail, head, row["from"]), (head, tail, row["to"])):
            mentions.setdefault(key, cell)
            neighbours.setdefault(key, set()).add(other)

    spellings: dict[str, Cell] = {}
    for key in sorted(mentions, key=lambda key: key not in confirmed):
        cell = mentions[key]
        first = spellings.setdefault(_skeleton(key), cell)
        if first is not cell and key not in confirmed:
            raise cell.error(
                f"{cell.text()!r} looks like {first.text()!r} ({first.row.place}); "
                "spell them alike, or list both in the table 'places' if they are two places"
            )

    loose = [c for key, c in mentions.items() if len(neighbours[key]) == 1 and key not in confirmed]
    if loose:
        notes.append(
            f"{tracks.title}, {tracks.rows_named([loose[0].row.number])}: a track ends at "
            f"{loose[0].text()!r}, which no other table names ({len(loose)} in all); "
            "check the spelling"
        )


def _skeleton(key: str) -> str:
    """Drop accents, spaces and punctuation, except what is part of a number such as 1.2 or -3."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", key))
    return re.sub(r"[ .,;:'_-](?!\d)", "", plain)
