"""For a problem's constructor: take in arrays, DataFrames and time spans, or refuse them."""

from bpc.inputs.containers import column, is_frame, is_list, is_missing, unwrapped
from bpc.inputs.labels import Labels
from bpc.inputs.matrices import between_locations, between_nodes, side, with_the_same_arcs
from bpc.inputs.records import records, uniquely_named
from bpc.inputs.rounding import rounded
from bpc.inputs.times import Seconds, Span, Times, is_span, minutes
from bpc.inputs.validation import (
    MAX_NODES,
    MAX_TIME,
    Array,
    array,
    checked,
    count_limit,
    floats,
    in_full,
    is_number,
    label,
    limit,
    listed,
    network_size,
    node_count,
    number,
    number_or_infinity,
    remarks,
    whole_number,
)

__all__ = [
    "MAX_NODES",
    "MAX_TIME",
    "Array",
    "Labels",
    "Seconds",
    "Span",
    "Times",
    "array",
    "between_locations",
    "between_nodes",
    "checked",
    "column",
    "count_limit",
    "floats",
    "in_full",
    "is_frame",
    "is_list",
    "is_missing",
    "is_number",
    "is_span",
    "label",
    "limit",
    "listed",
    "minutes",
    "network_size",
    "node_count",
    "number",
    "number_or_infinity",
    "records",
    "remarks",
    "rounded",
    "side",
    "uniquely_named",
    "unwrapped",
    "whole_number",
    "with_the_same_arcs",
]
