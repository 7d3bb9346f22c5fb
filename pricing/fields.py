"""The arrays that a network's parts hold, and their validation."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def freeze(owner: object, kind: str, **shapes: tuple[int, ...]) -> None:
    """Replace fields by validated float copies."""
    for name, shape in shapes.items():
        values = np.array(getattr(owner, name), dtype=np.float64, order="C")
        if values.shape != shape:
            raise ValueError(f"{kind}: {name} has shape {values.shape}, expected {shape}")
        valid = np.isfinite(values) & (values >= 0)
        if not valid.all():
            place = np.argwhere(~valid)[0].tolist()
            raise ValueError(
                f"{kind}: {name}{place} is {values[tuple(place)]}, but must be finite and "
                "non-negative, so that the quantity is monotone along a path"
            )
        object.__setattr__(owner, name, values)
