"""The exception that bad input raises, and the checks of arguments that raise it."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from numbers import Real


class InputError(ValueError):
    """Input that lpdash cannot use. The message names the cause and the way out.

    Examples
    --------
    >>> import lpdash
    >>> try:
    ...     lpdash.design("QL", h=6, q=7)
    ... except lpdash.InputError as error:
    ...     print(error)
    q = 7 is above h = 6, where the trend is final. Lower q or raise h.
    """


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if type(value) is int and least <= value <= most:
        return value
    if _within(value, least, most) and isinstance(value, Real) and float(value).is_integer():
        return int(float(value))
    raise InputError(f"{name} must be a whole number from {least} to {most}, not {_shown(value)}.")


def number(name: str, value: object, most: float, least: float = 0) -> float:
    if type(value) is float and least <= value <= most:
        return value
    if _within(value, least, most) and isinstance(value, Real):
        return float(value)
    limit = f"{most:g}".replace("inf", "∞")
    raise InputError(f"{name} must be a number from {least:g} to {limit}, not {_shown(value)}.")


def match_option(name: str, value: object, options: Iterable[str]) -> str:
    """The one of `options` that `value` names, whatever its case."""
    wanted = value.strip().lower() if isinstance(value, str) else None
    for option in options:
        if option.lower() == wanted:
            return option
    raise InputError(f"There is no {name} {_shown(value)}. Choose from {', '.join(options)}.")


def refuse_unknown(keywords: Iterable[str], known: Collection[str]) -> None:
    """For a function that takes ``**keywords``, where Python lets a mistyped one through."""
    for keyword in keywords:
        if keyword not in known:
            close = get_close_matches(keyword.lower(), known, n=1)
            advice = f"Did you mean {close[0]}?" if close else f"There are {', '.join(known)}."
            raise InputError(f"There is no setting named {keyword}. {advice}")


def _within(value: object, least: float, most: float) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    try:
        return least <= float(value) <= most
    except OverflowError:
        return False


def _shown(value: object) -> str:
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else f"{text[:39]}…"
