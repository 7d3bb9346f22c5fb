"""The units that a heading may state, each with its size in the first."""

from bpc.files.tables.currencies import SIGNS

MINUTES = {
    "min": 1.0,
    "h": 60.0,
    "minutes": 1.0,
    "hours": 60.0,
    "mins": 1.0,
    "hrs": 60.0,
    "hr": 60.0,
    "h mm": 60.0,
    "hh mm": 60.0,
}
KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344, "miles": 1.609344}
# Currencies are labels, and are not converted. They are listed so that "(kEUR)" is refused.
MONEY = dict.fromkeys(SIGNS, 1.0)


def money_per(unit: str) -> dict[str, float]:
    """Return the units of a rate, such as ``EUR`` and ``EUR/day``."""
    return MONEY | {f"{currency} per {unit}".strip(): 1.0 for currency in (*MONEY, "")}
