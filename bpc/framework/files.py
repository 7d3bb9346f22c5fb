"""For a problem's readers: lines of text, rows of numbers, keyword files, JSON and solutions."""

from bpc.files.day_notation import DayNotation
from bpc.files.deliveries import delivery_words, json_deliveries, sol_deliveries
from bpc.files.distances import euclidean, offsets
from bpc.files.json_text import items, looks_like_json, parse_json, record, require_schema
from bpc.files.keywords import (
    LAYOUTS,
    Entries,
    NodeTable,
    edge_weights,
    node_table,
    numbered_rows,
    split_entries,
)
from bpc.files.notation import Notation, StatedSolution, spelling
from bpc.files.rounding_notes import rounding_notes, wiped_out
from bpc.files.rows import Row, Rows, limit_of, table
from bpc.files.text import (
    FilePath,
    Line,
    content_lines,
    naming,
    read_text,
    suggestion,
    valid_unicode,
)

__all__ = [
    "LAYOUTS",
    "DayNotation",
    "Entries",
    "FilePath",
    "Line",
    "NodeTable",
    "Notation",
    "Row",
    "Rows",
    "StatedSolution",
    "content_lines",
    "delivery_words",
    "edge_weights",
    "euclidean",
    "items",
    "json_deliveries",
    "limit_of",
    "looks_like_json",
    "naming",
    "node_table",
    "numbered_rows",
    "offsets",
    "parse_json",
    "read_text",
    "record",
    "require_schema",
    "rounding_notes",
    "sol_deliveries",
    "spelling",
    "split_entries",
    "suggestion",
    "table",
    "valid_unicode",
    "wiped_out",
]
