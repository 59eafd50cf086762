"""The settings that travel with a visitor from view to view: the filter and the series."""

from collections.abc import Callable

from lpdash.analysis import METHODS
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, TUNINGS, is_weight_table
from lpdash.settings import CUSTOM, FILTER_SETTINGS, H_RULES, Settings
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
    # Each of these is the preset's unless it is set.
    "rule": Parameter("Rule for h", one_of(H_RULES)),
    "log": Parameter("Logs", _checked("log")),
    "seasonal": Parameter("Seasonal adjustment", _checked("seasonal")),
    "holidays": Parameter("Moving holidays", _checked("holidays")),
    "shocks": Parameter("The list of shocks", _checked("shocks")),
    "zeros": Parameter("Exact zeros", one_of(("missing", "keep"))),
    "start": Parameter("The first period", words(20)),
    "end": Parameter("The last period", words(20)),
    "exclude": Parameter("The period left out", words(50)),
}

PREPARATION = ("preset", "log", "seasonal", "holidays", "shocks", "zeros")
_SAMPLE = ("start", "end", "exclude", "asof", "next", "previous")
# An update writes last month's choices into these.
KEPT = (
    *("rule", "log", "seasonal", "holidays", "h", "family", "filters", "ic", "target", "lam"),
    *FILTER_SETTINGS,
)


def own_settings(address: Address) -> list[str]:
    """Those that belong to one series, and pass to no other. After an update, its filter does."""
    is_update = "previous" in address and address["previous"]
    names = (*PREPARATION, *_SAMPLE, *(KEPT if is_update else ()))
    return [name for name in dict.fromkeys(names) if name in address.parameters]


def migrate(address: Address, opens_series: bool) -> None:
    """Gives an older link the defaults of its time, so that it keeps its numbers."""
    if address.version not in ("1", "2") or not (opens_series or "data" in address):
        return
    if address.version == "1" and "preset" not in address:
        address.set("preset", "paper")
    if "rule" not in address and "h" not in address:
        address.set("rule", "cv" if address["preset"] == "paper" else "auto")


def change_filter(address: Address, name: str, text: str | None) -> None:
    """Apply one change, and keep the filter's other settings consistent with it."""
    previous = address["family"]
    before = FAMILIES.get(previous or "LC")
    if name == "weights":  # One box takes both a list and a table.
        address.set("weights", None)
        address.set("filters", None)
        name = "filters" if text and ("|" in text or is_weight_table(text)) else name
    address.set(name, text)
    if name in ("ic", "ratio") and text:  # Two ways to say one thing.
        address.set("ratio" if name == "ic" else "ic", None)
    if name == "family":
        after = FAMILIES.get(address["family"] or "LC")
        if not (after and after.takes_ic):
            address.set("ic", None)
        if not share_degree(previous, address["family"]):
            address.set("degree", None)
        # The same name may be a penalty in one family and a share in the next.
        for tuning in TUNINGS:
            if not (before and after and before.tuning.get(tuning) == after.tuning.get(tuning)):
                address.set(tuning, None)
        if address["family"] == CUSTOM and not (address["weights"] or address["filters"]):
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
