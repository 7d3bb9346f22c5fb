"""The names of currencies. They are labels, and are never converted."""

OTHER = "xxx"  # the ISO code for no currency in particular

_NAMES = {
    "€": ("eur", "€", "euro"),
    "$": ("usd", "$", "cad", "aud", "nzd", "brl", "us $", "c $", "a $", "nz $", "r $"),
    "£": ("gbp", "£"),
    "¥": ("¥", "jpy", "cny", "円", "元"),
    OTHER: (
        *("chf", "sek", "nok", "dkk", "pln", "czk", "huf", "ron", "inr"),
        *("fr", "sfr", "kr", "zł", "kč", "ft", "lei", "rs", OTHER),
    ),
}
# The sign of each name. Signs tell only some currencies apart, but enough to see a plain conflict.
SIGNS = {name: sign for sign, names in _NAMES.items() for name in names}
