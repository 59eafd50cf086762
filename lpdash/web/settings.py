"""The settings that travel with a visitor from view to view: the filter and the series."""

import re

from lpdash.analysis import METHODS, PRESETS, SHOCK_KINDS
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, TUNINGS
from lpdash.web.address import Address, Parameter, one_of, words
from lpdash.web.filter_spec import CUSTOM, FILTER_PARAMETERS, parse_pins

MOST_SHOCKS = 500
# Musgrave is both a family and a method, and goes by the family's spelling.
LEARNT_METHODS = tuple(key for key in METHODS if key.lower() not in map(str.lower, FAMILIES))


def _parse_shocks(label: str, text: str) -> str:
    """auto, none, or such as shift:2020-03,outlier:2020-04. The series will check the dates."""
    shock = rf"({'|'.join(SHOCK_KINDS)}):[\w-]{{1,20}}"
    if not re.fullmatch(rf"auto|none|{shock}(,{shock}){{0,{MOST_SHOCKS - 1}}}", text):
        raise InputError(
            f"{label} must be auto, none, or up to {MOST_SHOCKS} such as outlier:2020-04."
        )
    return text


SHARED = FILTER_PARAMETERS | {
    "family": Parameter("Family", one_of([*FAMILIES, *LEARNT_METHODS, CUSTOM])),
    "pins": Parameter("Pins", parse_pins, ()),
    "data": Parameter("The series", words(300)),
    "column": Parameter("The series' name", words(1000)),
    "preset": Parameter("Preset", one_of(PRESETS), "agency"),
    # Each of these four is the preset's unless it is set.
    "rule": Parameter("Rule for h", one_of(["auto", "cv", "x11"])),
    "log": Parameter("Logs", one_of(["auto", "0", "1"])),
    "seasonal": Parameter("Seasonal adjustment", one_of(["auto", "0", "1"])),
    "shocks": Parameter("The list of shocks", _parse_shocks),
    "start": Parameter("The first period", words(20)),
    "end": Parameter("The last period", words(20)),
    "exclude": Parameter("The period left out", words(50)),
}


def migrate(address: Address, opens_series: bool) -> None:
    """Format 1 analysed a series only as the paper does, and its links keep their numbers."""
    if address.version == "1" and (opens_series or "data" in address) and "preset" not in address:
        address.set("preset", "paper")


def change_filter(address: Address, name: str, text: str | None) -> None:
    """Apply one change, and keep the filter's other settings consistent with it."""
    before = FAMILIES.get(address["family"] or "LC")
    address.set(name, text)
    if name == "family":
        after = FAMILIES.get(address["family"] or "LC")
        # The same name may be a penalty in one family and a share in the next.
        for tuning in TUNINGS:
            if not (before and after and before.tuning.get(tuning) == after.tuning.get(tuning)):
                address.set(tuning, None)
        if address["family"] == CUSTOM and "weights" not in address:
            address.set("weights", "0.1 0.2 0.3 0.4")
    elif before and before.shared_tuning and name in before.tuning:
        # These add up to 1, so the others give way and share what is left.
        total = sum(address[share] or 0 for share in before.tuning)
        for share in before.tuning.keys() - {name}:
            if total > 1 + 1e-9:
                address.set(share, None)


def require_q_within(q: int, h: int) -> None:
    if q > h:
        raise InputError(f"q cannot be above h = {h}, where the trend is final. Raise h first.")
