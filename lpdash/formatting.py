"""Numbers and lists as a reader wants to see them."""

import math
from collections.abc import Sequence


def rounded(value: float, digits: int = 3) -> str:
    """`digits` significant digits, but every digit before the point: 0.0288, 2,592, 3.6e−5."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        text = f"{value:,.0f}"
    else:
        text = f"{value + 0.0:.{digits}g}".replace("e-0", "e-")
    return text.replace("-", "−")


def fixed(value: float, places: int = 2) -> str:
    """A set number of decimal places, for figures that are compared down a column."""
    return f"{value:z,.{places}f}".replace("-", "−") if math.isfinite(value) else rounded(value)


def counted(count: float, noun: str) -> str:
    return f"{count:,g} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
