"""Builds MathOpt's messages from arrays.

Filling a repeated field from Python costs more than GLOP needs to solve a small master, so arrays
are laid out in protobuf's packed wire format and parsed in one call.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.math_opt import model_pb2

from master.engines.program import Program, nonzeros
from master.jit import kernel

LENGTH_DELIMITED = 2


def model_proto(program: Program, integer: bool | NDArray[np.bool_] = False) -> Any:
    """Return the program as a `ModelProto`, with columns and rows numbered from 0."""
    columns, rows = program.matrix.shape
    column_ids = np.arange(columns)
    row_index, column_index, coefficients = nonzeros(program.matrix.T)
    model = model_pb2.ModelProto()
    fill(
        model.variables,
        ids=column_ids,
        lower_bounds=np.zeros(columns),
        upper_bounds=program.limits,
        integers=np.full(columns, integer),
    )
    fill(model.objective.linear_coefficients, ids=column_ids, values=program.costs)
    fill(
        model.linear_constraints,
        ids=np.arange(rows),
        lower_bounds=program.lower,
        upper_bounds=program.upper,
    )
    fill(
        model.linear_constraint_matrix,
        row_ids=row_index,
        column_ids=column_index,
        coefficients=coefficients,
    )
    return model


def fill(message: Any, **fields: np.ndarray) -> None:
    """Set repeated fields: doubles from float arrays, others from non-negative whole numbers."""
    parts = []
    for name, values in fields.items():
        payload = values.astype("<f8").tobytes() if values.dtype.kind == "f" else _varints(values)
        tag = message.DESCRIPTOR.fields_by_name[name].number << 3 | LENGTH_DELIMITED
        parts += [_varint(tag), _varint(len(payload)), payload]
    message.MergeFromString(b"".join(parts))


def floats(field: Any) -> NDArray[np.float64]:
    """Return a repeated field as an array."""
    return np.array(field[:], np.float64)


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def _varints(values: np.ndarray) -> bytes:
    encoded = np.empty(5 * len(values), np.uint8)
    return encoded[: _encode(values.astype(np.int32, copy=False), encoded)].tobytes()


@kernel
def _encode(values: NDArray[np.int32], encoded: NDArray[np.uint8]) -> int:
    length = 0
    for index in range(len(values)):
        value = np.int64(values[index])
        while value >= 128:
            encoded[length] = value & 127 | 128
            value >>= 7
            length += 1
        encoded[length] = value
        length += 1
    return length
