"""The user's options for reading a problem."""

from collections.abc import Collection
from dataclasses import dataclass, fields

from numpy.typing import ArrayLike

from bpc.errors import InputError
from bpc.files.text import FilePath
from bpc.inputs.validation import whole_number


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `bpc.read` that change the problem. A default leaves the file's own rule."""

    vehicles: int | None = None
    max_vehicles: int | None = None
    fewest_vehicles: bool = False
    rounding: str | None = None
    customers: int | None = None
    objective: str | None = None
    weights: FilePath | ArrayLike | None = None
    ignore_capacity: bool = False
    open_routes: bool = False
    max_duration: float | None = None
    multi_trip: bool = False
    penalty: float | None = None
    allow_idle: bool = False

    def __post_init__(self) -> None:
        if self.customers is not None:
            vars(self)["customers"] = whole_number(self.customers, "customers")

    def refuse_others(self, applicable: Collection[str], kind: str) -> None:
        """Refuse each option that was given and is not applicable to this kind of problem."""
        for option in fields(self):
            if option.name not in applicable and getattr(self, option.name) is not option.default:
                raise InputError(f"--{option.name.replace('_', '-')} does not apply to {kind}")
