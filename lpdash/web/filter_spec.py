"""The filter that an address describes, and pinned filters."""

import re
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from lpdash.errors import InputError, match_option
from lpdash.exports import file_stem
from lpdash.figures import style
from lpdash.figures.response import Curve
from lpdash.filters import (
    FAMILIES,
    KERNELS,
    LEAST_LAM,
    MAX_DEGREE,
    MAX_H,
    MAX_WEIGHTS,
    MOST_LAM,
    TARGETS,
    TUNINGS,
    WINDOWS,
    Family,
    Filter,
    FinalTrend,
    RatioLine,
    check_filters,
    default_ratio,
    design,
    final_trend,
    parse_weight_table,
    parse_weights,
    ratio_from_ic,
    ratio_line,
)
from lpdash.formatting import counted, rounded
from lpdash.settings import CUSTOM, parse_filters, parse_target, write_filters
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
# The time units of the Filters view, and how many of each make a year.
PER_YEAR = {"month": 12, "quarter": 4, "period": None}
UNIT = Parameter("Time unit", one_of(PER_YEAR), "month")


def _parse_target(label: str, text: str) -> str | None:
    """A name, or weights. Those are kept as they are typed, and checked when they are used."""
    if re.fullmatch(r"[A-Za-z][A-Za-z_ -]+", text):
        return match_option(label.lower(), text, [*TARGETS, CUSTOM])
    return words(12_000)(label, text)


FILTER_PARAMETERS = {
    "family": Parameter("Family", one_of([*FAMILIES, CUSTOM])),
    "h": Parameter("h", whole(1, MAX_H)),
    "q": Parameter("q", whole(0, MAX_H), 0),
    "degree": Parameter("The degree", whole(0, MAX_DEGREE)),
    "ratio": Parameter("The ratio δ²/σ²", real(0)),
    "ic": Parameter("The I/C ratio", real(0)),
    "target": Parameter("Final trend", _parse_target),
    "lam": Parameter("λ", real(LEAST_LAM, MOST_LAM)),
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
    # The final trend: a key of `TARGETS` or symmetric weights, with λ and the periods in a year.
    target: str | None = None
    lam: float | None = None
    per_year: int | None = None

    @classmethod
    def of(
        cls, address: Address, family: str | None = None, per_year: int | None = None
    ) -> "FilterSpec":
        """The address's filter, or another family's with the settings that the two share.

        `per_year` is that of the series, in a view that has one.
        """
        if "unit" in address.parameters:
            per_year = PER_YEAR[address["unit"]]
        aim = {"target": address["target"], "lam": address["lam"], "per_year": per_year}
        trend = final_trend()
        with suppress(InputError):  # `filter` raises it again.
            trend = trend_of(**aim)
        aim = aim if address["target"] else {}
        usual = "DAF" if trend.has_own_ends else "LC"
        own = address["family"] if address["family"] in (*FAMILIES, CUSTOM) else usual
        name, h = family or own, trend.only_h or address["h"] or trend.h or 6
        if name == CUSTOM and (table := address["filters"]):
            with suppress(InputError):  # `filter` raises it again.
                h = len(own_filters(table)) - 1
            return cls(CUSTOM, h, min(address["q"], h), table=table, **aim)
        if name == CUSTOM:
            return cls(CUSTOM, h, address["future"], weights=address["weights"] or "", **aim)
        has_ic = name == own and "ic" in address and FAMILIES[name].takes_ic
        name, own = ("LC", "LC") if has_ic else (name, own)
        declared = FAMILIES[name]
        h = declared.only_h or h
        given = {key: address[key] for key in _suited(declared, trend) if key in address}
        if has_ic:
            given["ratio"] = ratio_from_ic(address["ic"])
        if name != own:
            shared = ["kernel", "window", *(["degree"] if share_degree(own, name) else [])]
            given = {key: given[key] for key in shared if key in given}
        tuned = {key: given.pop(key) for key in declared.tuning if key in given}
        tuning = tuple(declared.complete_tuning(tuned).items())
        defaults: dict[str, Any] = {"degree": declared.default_degree}
        if "ratio" in declared.reads:
            defaults["ratio"] = default_ratio(name, h)
        return cls(name, h, min(address["q"], h), tuning=tuning, **defaults | given | aim)

    @property
    def declared(self) -> Family | None:
        return FAMILIES.get(self.family)

    @property
    def trend(self) -> FinalTrend:
        """The local polynomial stands in for weights that are not yet a final trend."""
        with suppress(InputError):
            return trend_of(self.target, self.lam, self.per_year)
        return final_trend()

    @property
    def uses(self) -> tuple[str, ...]:
        return _suited(self.declared, self.trend) if self.declared else ()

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
        """The filter that this one turns into as data arrive; the target for a pasted one."""
        return self.but(q=self.h).filter() if self.has_every_q else self.trend.symmetric(self.h)

    def line(self) -> RatioLine:
        return ratio_line(self.family, self.h, self.q, self.degree, **self._shape())

    def _shape(self) -> dict[str, Any]:
        trend = trend_of(self.target, self.lam, self.per_year)
        return {"kernel": self.kernel, "window": self.window, "target": trend, **dict(self.tuning)}

    def settings(self) -> dict[str, str]:
        """The address settings that give this filter. The target is first, as it clears others."""
        if self.table:
            table = write_filters(own_filters(self.table))
            return {"family": CUSTOM, "filters": table, "q": str(self.q)}
        trend, aim = self.trend, {}
        if not trend.is_polynomial:
            aim = {"target": " ".join(map(as_text, trend.weights)) or trend.name}
            aim |= {"lam": as_text(trend.lam)} if trend.lam else {}
        if self.family == CUSTOM:
            weights = " ".join(map(as_text, self.filter().weights.tolist()))
            own = {"family": CUSTOM, "h": str(self.h), "weights": weights, "future": str(self.q)}
            return aim | own
        values = vars(self) | dict(self.tuning)
        return aim | {name: as_text(values[name]) for name in ("family", "h", "q", *self.uses)}

    def changes(self) -> dict[str, str | None]:
        """Those that lead to this filter from any other."""
        settings = self.settings()
        if self.table:  # The one box takes a list or a table.
            return {"weights": settings.pop("filters"), **settings}
        return {"ic": None, "target": None} | settings

    @property
    def unit(self) -> dict[str, str]:
        """The time unit as a setting, if the final trend is measured in years."""
        units = {count: {"unit": name} for name, count in PER_YEAR.items()}
        return units.get(self.per_year, {}) if self.trend.declared.least_per_year else {}

    def __str__(self) -> str:
        return "~".join(f"{name}:{text}" for name, text in (self.settings() | self.unit).items())

    @property
    def label(self) -> str:
        """A short name that leaves out whatever is at its usual value."""
        if self.table:
            return f"Your table, h={self.h}, q={self.q}"
        if not self.declared:
            return f"Your {counted(len(self.filter().weights), 'weight')}, q={self.q}"
        parts = [f"{self.family} h={self.h}", f"q={self.q}"]
        if not (trend := self.trend).is_polynomial:
            toward = trend.declared.title if trend.name in TARGETS else "your final trend"
            parts.append(f"for {toward}" + (f" λ={rounded(trend.lam)}" if trend.lam else ""))
        if self.degree != self.declared.default_degree:
            parts.append(f"degree {self.degree}")
        if "ratio" in self.uses:
            parts.append(f"δ²/σ²={rounded(self.ratio)}")
        parts += [text for text in (self.kernel, self.window) if text not in ("henderson", "fixed")]
        parts += [f"{self.declared.tuning[n].label[-1]}={rounded(v)}" for n, v in self.tuning if v]
        return ", ".join(parts)

    def file_stem(self, content: str) -> str:
        return file_stem(content, self.family, f"h{self.h}", f"q{self.q}")


def is_own_target(text: str | None) -> bool:
    return text is not None and text not in TARGETS


@lru_cache(16)
def trend_of(target: str | None, lam: float | None, per_year: int | None) -> FinalTrend:
    """From an address's `target` and `lam`. A λ that has no use is passed over."""
    if target == CUSTOM:
        raise InputError("Type or paste the symmetric weights of your final trend.")
    trend = final_trend(target and parse_target(target), None, per_year)
    return trend if trend.why_not_set("lam") else final_trend(trend, lam)


def _suited(family: Family, trend: FinalTrend) -> tuple[str, ...]:
    return tuple(setting for setting in family.uses if not trend.why_not_set(setting))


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
    address = Address(FILTER_PARAMETERS | {"unit": UNIT})
    for pair in entry.split("~", len(address.parameters)):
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
            # A pin's letter changes when an earlier one is removed.
            identity=f"pin {zlib.crc32(str(pin).encode())}",
        )
        for place, pin in enumerate(pins)
    ]
