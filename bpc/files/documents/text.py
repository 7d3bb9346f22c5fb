"""Users' names in a spreadsheet or on a page, where they must stay text."""

import html
import re
import unicodedata

_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def without_controls(name: str) -> str:
    """Spell out what a terminal would obey, or XML cannot hold."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c
        for c in name
    )


def csv_text(name: str) -> str:
    """Keep a name from running as a formula.

    A spreadsheet set to semicolons starts a new cell after each one, so those are guarded too.
    """
    return _FORMULA.sub(r"\1'", without_controls(name))


def csv_file(text: str) -> str:
    """Return the content of a CSV file. Without a byte-order mark, Excel would garble accents."""
    return text if text.isascii() else "\ufeff" + text


def markup_text(name: str) -> str:
    """Keep a name from being markup, in an element or in a quoted attribute."""
    return html.escape(without_controls(name))


def cell_text(name: str) -> str:
    """Keep Excel from reading a part such as ``_x0041_`` as the code of a character."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", without_controls(name))
