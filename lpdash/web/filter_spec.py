"""The filter that an address describes, and pinned filters."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from lpdash.errors import InputError
from lpdash.exports import file_stem
from lpdash.figures import style
from lpdash.figures.response import Curve
from lpdash.filters import (
    FAMILIES,
    KERNELS,
    MAX_DEGREE,
    MAX_H,
    MAX_WEIGHTS,
    TUNINGS,
    WINDOWS,
    Family,
    Filter,
    RatioLine,
    check_filters,
    default_ratio,
    design,
    parse_weight_table,
    parse_weights,
    ratio_line,
)
from lpdash.formatting import counted, rounded
from lpdash.settings import CUSTOM, parse_filters
from lpdash.web.address import (
    Address,
    Parameter,
    PartlyUsableError,
    as_text,
    one_of,
    real,
    whole,
    words,
)

MAX_PINS = 5

FILTER_PARAMETERS = {
    "family": Parameter("Family", one_of([*FAMILIES, CUSTOM])),
    "h": Parameter("h", whole(1, MAX_H)),
    "q": Parameter("q", whole(0, MAX_H), 0),
    "degree": Parameter("The degree", whole(0, MAX_DEGREE)),
    "ratio": Parameter("The ratio δ²/σ²", real(0)),
    "kernel": Parameter("Kernel", one_of(KERNELS), "henderson"),
    "window": Parameter("Window", one_of(WINDOWS), "fixed"),
    **{name: Parameter(name.capitalize(), real(0, 1e6)) for name in TUNINGS},
    "weights": Parameter("The list of weights", words(12_000)),
    "filters": Parameter("The table of weights", words(150_000)),
    "future": Parameter("The count of future weights", whole(0, MAX_WEIGHTS - 1), 0),
}


@dataclass(frozen=True)
class FilterSpec:
    """A filter's settings with every default filled in.

    A pasted filter has `weights`, or a `table` of them with a filter for each q.
    """

    family: str
    h: int
    q: int
    degree: int = 3
    ratio: float = 0.0
    kernel: str = "henderson"
    window: str = "fixed"
    tuning: tuple[tuple[str, float], ...] = ()
    weights: str = ""
    table: str = ""

    @classmethod
    def of(cls, address: Address, family: str | None = None) -> "FilterSpec":
        """The address's filter, or another family's with the settings that the two share."""
        own = address["family"] if address["family"] in (*FAMILIES, CUSTOM) else "LC"
        name, h = family or own, address["h"] or 6
        if name == CUSTOM and (table := address["filters"]):
            with suppress(InputError):  # `filter` raises it again.
                h = len(own_filters(table)) - 1
            return cls(CUSTOM, h, min(address["q"], h), table=table)
        if name == CUSTOM:
            return cls(CUSTOM, h, address["future"], weights=address["weights"] or "")
        declared = FAMILIES[name]
        h = declared.only_h or h
        given = {key: address[key] for key in declared.uses if key in address}
        if name != own:
            shared = ["kernel", "window", *(["degree"] if share_degree(own, name) else [])]
            given = {key: given[key] for key in shared if key in given}
        tuned = {key: given.pop(key) for key in declared.tuning if key in given}
        tuning = tuple(declared.complete_tuning(tuned).items())
        defaults: dict[str, Any] = {"degree": declared.default_degree}
        if "ratio" in declared.reads:
            defaults["ratio"] = default_ratio(name, h)
        return cls(name, h, min(address["q"], h), tuning=tuning, **defaults | given)

    @property
    def declared(self) -> Family | None:
        return FAMILIES.get(self.family)

    @property
    def uses(self) -> tuple[str, ...]:
        return self.declared.uses if self.declared else ()

    @property
    def has_every_q(self) -> bool:
        return bool(self.declared or self.table)

    def but(self, **changes: Any) -> "FilterSpec":
        return replace(self, **changes)

    def filter(self) -> Filter:
        if self.table:
            return own_filters(self.table)[self.q]
        if self.family == CUSTOM:
            return parse_weights(self.weights, self.q)
        return design(self.family, self.h, self.q, self.degree, self.ratio, **self._shape())

    def symmetric(self) -> Filter:
        """The filter that this one turns into as data arrive; Henderson's for a pasted one."""
        return self.but(q=self.h).filter() if self.has_every_q else design("DAF", self.h, self.h)

    def line(self) -> RatioLine:
        return ratio_line(self.family, self.h, self.q, self.degree, **self._shape())

    def _shape(self) -> dict[str, Any]:
        return {"kernel": self.kernel, "window": self.window, **dict(self.tuning)}

    def settings(self) -> dict[str, str]:
        """The address settings that give this filter."""
        if self.family == CUSTOM:
            weights = " ".join(map(as_text, self.filter().weights.tolist()))
            return {"family": CUSTOM, "h": str(self.h), "weights": weights, "future": str(self.q)}
        values = vars(self) | dict(self.tuning)
        return {name: as_text(values[name]) for name in ("family", "h", "q", *self.uses)}

    def __str__(self) -> str:
        return "~".join(f"{name}:{text}" for name, text in self.settings().items())

    @property
    def label(self) -> str:
        """A short name that leaves out whatever is at its usual value."""
        if not self.declared:
            return f"Your {counted(len(self.filter().weights), 'weight')}, q={self.q}"
        parts = [f"{self.family} h={self.h}", f"q={self.q}"]
        if self.degree != self.declared.default_degree:
            parts.append(f"degree {self.degree}")
        if "ratio" in self.uses:
            parts.append(f"δ²/σ²={rounded(self.ratio)}")
        parts += [text for text in (self.kernel, self.window) if text not in ("henderson", "fixed")]
        parts += [f"{self.declared.tuning[n].label[-1]}={rounded(v)}" for n, v in self.tuning if v]
        return ", ".join(parts)

    def file_stem(self, content: str) -> str:
        return file_stem(content, self.family, f"h{self.h}", f"q{self.q}")


@lru_cache(8)
def own_filters(table: str) -> tuple[Filter, ...]:
    """From a table as it was pasted, or as `Settings` writes it."""
    return check_filters(parse_filters(table)) if "|" in table else parse_weight_table(table)


def share_degree(first: str | None, second: str | None) -> bool:
    """Whether the degree means the same in two families. DFA and FST each have their own."""
    families = (FAMILIES.get(name or "", FAMILIES["DAF"]) for name in (first, second))
    return len({family.default_degree for family in families}) == 1


def parse_pins(label: str, text: str) -> tuple[FilterSpec, ...] | None:
    entries = [entry for entry in text.split(",", MAX_PINS) if entry]
    if len(entries) > MAX_PINS:
        raise InputError(f"{MAX_PINS} pins is the most. Remove one to pin another.")
    pins, faults = [], []
    for place, entry in enumerate(entries, 1):
        try:
            pins.append(_parse_pin(entry))
        except InputError as error:
            faults.append(f"Pin {place} of {len(entries)} gives no filter. {error}")
    if faults:
        raise PartlyUsableError(faults[0], as_text(tuple(pins)))
    return tuple(pins) or None


def _parse_pin(entry: str) -> FilterSpec:
    address = Address(FILTER_PARAMETERS)
    for pair in entry.split("~", len(FILTER_PARAMETERS)):
        name, _, value = pair.partition(":")
        address.set(name, value)
    pin = FilterSpec.of(address)
    pin.filter()
    return pin


def pin_name(place: int, pin: FilterSpec) -> str:
    return f"{'ABCDE'[place]}: {pin.label}"


def pin_curves(pins: tuple[FilterSpec, ...]) -> list[Curve]:
    return [
        Curve(
            pin.filter(),
            pin_name(place, pin),
            style.family_colour(pin.family),
            dash=style.dash_style(place),
            symbol=style.SYMBOLS[place],
        )
        for place, pin in enumerate(pins)
    ]
