"""A filter from weights that someone typed or pasted, and the slips that such weights have."""

import re
from collections.abc import Iterable
from unicodedata import normalize

import numpy as np

from lpdash.errors import InputError, whole_number
from lpdash.filters.filter import Filter, Floats
from lpdash.filters.settings import MAX_H

MAX_WEIGHTS = 2 * MAX_H + 1
_MAX_SIZE = 1e6
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?"
_WEIGHT = re.compile(rf"({_NUMBER})(?:/({_NUMBER}))?")
_NEWEST_FIRST = re.compile(r"^[ \t#\"“]*newest first[ \t:.,;\"”]*", re.IGNORECASE | re.MULTILINE)
_SAME_WEIGHTS = 1e-3
_CLEARLY_LATER = 0.5  # In periods of delay, summed over the filters.


def parse_weights(text: str, q: int) -> Filter:
    """Numbers or fractions, oldest first, of which the last `q` are on future observations."""
    text, is_newest_first = stated_order(plain_text(text))
    lists = bracketed_lists(text)
    entries = split_weights(lists[0] if len(lists) == 1 else text)
    if not entries:
        raise InputError("Paste the weights, oldest first, such as 0.25 0.5 0.25.")
    if len(entries) > MAX_WEIGHTS:
        raise InputError(f"There are {len(entries)} weights, and the most is {MAX_WEIGHTS}.")
    weights = [read_weight(entry, f"Weight {place}") for place, entry in enumerate(entries, 1)]
    if max(map(abs, weights)) < 1 / _MAX_SIZE:
        raise InputError("All the weights are zero, or nearly. Trend weights add up to 1.")
    q = whole_number("The count of future weights", q, 0, len(weights) - 1)
    return Filter(weights[::-1] if is_newest_first else weights, q)


def order_notice(filters: Iterable[Filter], name: str = "") -> str | None:
    """A question for the user, if the weights would be much more timely in reverse.

    Examples
    --------
    >>> order_notice([Filter([0.1, 0.2, 0.3, 0.4], q=0)])
    >>> order_notice([Filter([0.4, 0.3, 0.2, 0.1], q=0)])[:36]
    'Are your weights given newest first?'
    """
    delay_saved = sum(
        abs(each.lags @ each.weights) - abs(each.lags @ each.weights[::-1])
        for each in filters
        if abs(each.weights.sum() - 1) < 0.1
    )
    if delay_saved <= _CLEARLY_LATER:
        return None
    whose = f"the weights of “{name}”" if name else "your weights"
    return (
        f"Are {whose} given newest first? They were read oldest first, and so weigh the oldest "
        "values more than the latest. If that is wrong, reverse them, or write “newest first” "
        "on a line above them."
    )


def same_weights(given: Floats, exact: Floats) -> bool:
    """Whether `given` is the symmetric filter `exact`, as printed to two decimals or more.

    Rounded weights seldom add up to 1, so they may have been scaled, or their centre adjusted.
    """
    if len(given) != len(exact):
        return False
    rounded, adjusted = exact.round(2), exact.round(2)
    adjusted[len(exact) // 2] += 1 - rounded.sum()
    printed = (exact, rounded, rounded / (rounded.sum() or 1), adjusted)
    return any(np.abs(given - each).max() <= _SAME_WEIGHTS for each in printed)


def stated_order(text: str) -> tuple[str, bool]:
    """The text without the words "newest first", and whether it had them."""
    text, count = _NEWEST_FIRST.subn("", text, count=1)
    return text, bool(count)


def plain_text(text: str) -> str:
    """Without what Python or a chat wraps round numbers, and with a keyboard's own signs."""
    if re.search(r"\.\.\.|…", text):
        raise InputError(
            "Some weights were left out of the printing, at “...”. Print them all, or save a CSV."
        )
    text = re.sub(r"(?:np|numpy)\.float\d+\(([^()]{1,60})\)", r"\1", text)
    text = re.sub(r"(?m)^```.*", "", text.lstrip("\ufeff"))
    return re.sub("[！-～]", lambda wide: normalize("NFKC", wide[0]), text).replace("−", "-")


def bracketed_lists(text: str) -> list[str]:
    """The inside of each list, as in [0.4 0.6], array([0.4, 0.6]), c(0.4, 0.6) or [1] 0.4 0.6."""
    if re.search(r"^ *\[1\] +\S", text, re.MULTILINE):
        # R starts each line of a vector with the place of its first value.
        lists: list[str] = []
        for place, values in re.findall(r"^ *\[(\d+)\] +(.*)", text, re.MULTILINE):
            if place == "1" or not lists:
                lists.append("")
            lists[-1] += f" {values}"
        return lists
    if re.search(r"\[\d+,\]", text):
        return []
    return re.findall(r"\[([^\[\]]*)\]", text) or re.findall(r"\bc\(([^()]*)\)", text)


def split_weights(text: str) -> list[str]:
    text = text.strip("[]() \t\r\n")
    entries = [entry for entry in re.split(r"[\s;]+", text) if entry]
    # "0,25 0,5" has decimal commas; "0.25,0.5", "1, 2" and "1,2,1" are lists.
    if len(entries) > 1 and all(
        re.fullmatch(r"[+-]?\d+(,\d+)?([eE][+-]?\d+)?", e) for e in entries
    ):
        return [entry.replace(",", ".") for entry in entries]
    if re.search(r",\s*,", text):
        raise InputError("Two commas have no weight between them. Write 0 there, or remove one.")
    if re.search(r"(?<![\d./])0,\d\d", text) and "." not in text:
        raise InputError("Commas seem to mark both decimals and weights. Use decimal points.")
    return [part for entry in entries for part in entry.split(",") if part]


def read_weight(entry: str, name: str) -> float:
    match = _WEIGHT.fullmatch(entry) if len(entry) <= 60 else None
    divisor = float(match[2] or 1) if match else 0.0
    if not match or not divisor:
        raise InputError(
            f"{name}, “{entry[:20]}”, is not a number. Write weights like 0.25 or 1/4."
        )
    weight = float(match[1]) / divisor
    if not abs(weight) <= _MAX_SIZE:
        raise InputError(f"{name} is above a million in size. Scale the weights down.")
    return weight
