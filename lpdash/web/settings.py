"""The settings that travel with a visitor from view to view: the filter and the series."""

from lpdash.analysis import METHODS
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, TUNINGS
from lpdash.web.address import Address, Parameter, one_of, switch, words
from lpdash.web.filter_spec import CUSTOM, FILTER_PARAMETERS, parse_pins

# Musgrave is both a family and a method, and goes by the family's spelling.
LEARNT_METHODS = tuple(key for key in METHODS if key.lower() not in map(str.lower, FAMILIES))

SHARED = FILTER_PARAMETERS | {
    "family": Parameter("Family", one_of([*FAMILIES, *LEARNT_METHODS, CUSTOM])),
    "pins": Parameter("Pins", parse_pins, ()),
    "data": Parameter("The series", words(300)),
    "column": Parameter("The series' name", words(1000)),
    "rule": Parameter("Rule for h", one_of(["cv", "x11"]), "cv"),
    "log": Parameter("Logs", switch, False),
    "start": Parameter("The first period", words(20)),
    "end": Parameter("The last period", words(20)),
    "exclude": Parameter("The period left out", words(50)),
}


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


def require_q_within(q: int, h: int) -> None:
    if q > h:
        raise InputError(f"q cannot be above h = {h}, where the trend is final. Raise h first.")
