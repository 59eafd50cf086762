"""The settings that travel with a visitor from view to view: the filter and the series."""

from collections.abc import Callable

from lpdash.analysis import METHODS
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, TUNINGS
from lpdash.settings import CUSTOM, H_RULES, Settings
from lpdash.web.address import Address, Parameter, one_of, words
from lpdash.web.filter_spec import FILTER_PARAMETERS, parse_pins, share_degree

# Musgrave is both a family and a method, and goes by the family's spelling.
LEARNT_METHODS = tuple(key for key in METHODS if key.lower() not in map(str.lower, FAMILIES))


def _checked(name: str) -> Callable[[str, str], str | None]:
    """For a setting of the analysis. The address holds its text, as `Settings` writes it."""
    return lambda _, text: Settings.parse({name: text}).texts().get(name)


SHARED = FILTER_PARAMETERS | {
    "family": Parameter("Family", one_of([*FAMILIES, *LEARNT_METHODS, CUSTOM])),
    "pins": Parameter("Pins", parse_pins, ()),
    "data": Parameter("The series", words(300)),
    "column": Parameter("The series' name", words(1000)),
    "preset": Parameter("Preset", _checked("preset"), "agency"),
    # Each of these four is the preset's unless it is set.
    "rule": Parameter("Rule for h", one_of(H_RULES)),
    "log": Parameter("Logs", _checked("log")),
    "seasonal": Parameter("Seasonal adjustment", _checked("seasonal")),
    "shocks": Parameter("The list of shocks", _checked("shocks")),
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
    previous = address["family"]
    before = FAMILIES.get(previous or "LC")
    address.set(name, text)
    if name == "family":
        after = FAMILIES.get(address["family"] or "LC")
        if not share_degree(previous, address["family"]):
            address.set("degree", None)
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
