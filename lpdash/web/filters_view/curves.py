"""Which filters the charts of the Filters view draw, and how."""

import math
from contextlib import suppress

from lpdash.errors import InputError
from lpdash.figures import style
from lpdash.figures.response import Curve, RatioSweep, reference_curve, response_figure
from lpdash.figures.style import Json
from lpdash.figures.tradeoff import Option, tradeoff_figure
from lpdash.filters import FAMILIES, MAX_DEGREE, ORDERS, Filter, musgrave_ratio
from lpdash.web.address import Address
from lpdash.web.filter_spec import FilterSpec, pin_curves
from lpdash.web.form import RequestState

_CURRENT_WIDTH = 3
_AND_PINS = "; and the pinned filters"


def ratio_is_idle(spec: FilterSpec) -> str | None:
    """Why the ratio has no effect on this filter, if it has none."""
    if "ratio" not in spec.uses:
        if spec.family == "Musgrave":
            return "Musgrave fixes it. Choose LC to move it."
        return "Only LC, QL and CQ have this ratio."
    if spec.q == spec.h:
        return "No effect at q = h: nothing is missing."
    return None if spec.line().s else "No effect: so few points fix the filter."


def long_cycles(h: int) -> int:
    """How far to zoom in on frequency zero, where a long filter does all its work."""
    return max(zoom for zoom in (1, 3, 6, 12, 24) if zoom == 1 or 5 * zoom <= h)


def cycles_shown(address: Address, spec: FilterSpec) -> str:
    return str(address["cycles"] or ("all" if spec.trend.is_polynomial else "long"))


def panels(state: RequestState, spec: FilterSpec) -> tuple[Json, str]:
    """The figure, and a remark on anything that the overlay had to leave out."""
    address = state.address
    overlay, sweep, remark = address["overlay"], None, ""
    current = _current(spec, overlay == "ratio" and _is_musgraves(spec))
    curves = [current]
    if overlay == "q":
        curves, remark = _every_q(spec)
    elif overlay == "families":
        others = [option.curve for option in _families(address, spec)]
        curves = [c for c in others if FAMILIES[c.name].in_paper and c.name != spec.family]
        curves.append(current)
    elif overlay == "ratio" and (reason := ratio_is_idle(spec)):
        remark = f"There is no range of ratios to overlay. {reason}"
    elif overlay == "ratio":
        line = spec.line()
        sweep = RatioSweep(line, spec.ratio)
        curves = [
            Curve(line.at(0), "δ²/σ² = 0", current.colour, 1.5, style.DASHES[1], "square-open"),
            Curve(
                line.at(math.inf), "δ²/σ² = ∞", current.colour, 1.5, style.DASHES[0], "diamond-open"
            ),
            current,
        ]
    figure = response_figure(
        [reference_curve(spec.symmetric()), *pin_curves(address["pins"]), *curves],
        _title(spec, "none" if remark and len(curves) == 1 else overlay, bool(address["pins"])),
        unit=address["unit"],
        as_delay=address["phase"] == "delay",
        zoom=long_cycles(spec.h) if cycles_shown(address, spec) == "long" else 1,
        sweep=sweep,
        narrow=state.narrow,
        room=_within_reach(spec, state.held),
    )
    # A saved picture has no controls beside it, so its legend gives the settings.
    musgrave = " (Musgrave's filter)" if _is_musgraves(spec) else ""
    figure["layout"]["meta"]["full_names"] = {current.name: spec.label + musgrave}
    return figure, remark


def _within_reach(spec: FilterSpec, held: str | None) -> list[Filter]:
    """The filters that the held slider leads to, or else the ratio's."""
    others = []
    if held == "q":
        others = [spec.but(q=q) for q in style.spread(range(spec.h))]
    elif held == "degree":
        others = [spec.but(degree=degree) for degree in range(MAX_DEGREE + 1)]
    elif not ratio_is_idle(spec):
        others = [spec.but(ratio=ratio) for ratio in (0, 1 / spec.line().s, math.inf)]
    filters = []
    for other in others:
        with suppress(InputError):
            filters.append(other.filter())
    return filters


def _title(spec: FilterSpec, overlay: str, has_pins: bool) -> str:
    """What all the curves have in common, so that it stays true when some are hidden."""
    if has_pins and overlay == "none":
        return "Weights, gain and phase of several filters"
    parts = spec.label.split(", ") if spec.declared or overlay != "q" else ["your filters"]
    match overlay:
        case "q":
            parts = [*(part for part in parts if not part.startswith("q=")), "as q grows"]
        case "ratio":
            path = "through Musgrave's to ∞" if _is_musgraves(spec) else "to ∞"
            parts = [*(part for part in parts if "δ²" not in part), f"from δ²/σ² = 0 {path}"]
        case "families":
            parts = [f"several families at h={spec.h}", f"q={spec.q}"]
    return f"Weights, gain and phase: {', '.join(parts)}{_AND_PINS if has_pins else ''}"


def _is_musgraves(spec: FilterSpec) -> bool:
    """Whether this is LC on Henderson's filter, at Musgrave's ratio."""
    usual = FilterSpec("LC", spec.h, spec.q, ratio=spec.ratio)
    is_tuned = any(value for _, value in spec.tuning)
    at_his_ratio = math.isclose(spec.ratio, musgrave_ratio(spec.h), rel_tol=1e-3)
    return spec.but(tuning=()) == usual and at_his_ratio and not is_tuned


def tradeoff(address: Address, spec: FilterSpec) -> Json:
    path = {}
    for name in ORDERS:
        with suppress(InputError):
            path[name] = sibling(address, spec, name).but(tuning=()).line()
    options = [o for o in _families(address, spec) if o.curve.name not in ORDERS]
    pins = address["pins"]
    options += [Option(curve, {"pin": place}) for place, curve in enumerate(pin_curves(pins))]
    description = f"Noise passed against delay at h = {spec.h}, q = {spec.q}"
    description += _AND_PINS if pins else ""
    figure = tradeoff_figure(path, options, _current(spec), description, address["unit"])
    figure["layout"]["meta"]["full_names"] = {"Current filter": spec.label}
    return figure


def _current(spec: FilterSpec, named_musgrave: bool = False) -> Curve:
    # A name that changed with each step of a slider would have Plotly measure the legend again.
    name = f"Current: {spec.family if spec.declared else 'your weights'}"
    if named_musgrave:
        name += " at Musgrave's ratio"
    return Curve(spec.filter(), name, style.family_colour(spec.family), _CURRENT_WIDTH)


def _every_q(spec: FilterSpec) -> tuple[list[Curve], str]:
    if not spec.has_every_q:
        return [_current(spec)], "Pasted weights are one filter, so there is no other q to show."
    drawn = sorted({*style.spread(range(spec.h)), spec.q})
    curves, unsolved = [], 0
    for place, q in enumerate(drawn):
        colour = style.ordered_colour(place, len(drawn))
        width = _CURRENT_WIDTH if q == spec.q else 1.25
        try:
            curves.append(Curve(spec.but(q=q).filter(), f"q = {q}", colour, width))
        except InputError:
            unsolved += 1
    if unsolved:
        return curves, f"Below q = {drawn[unsolved]} the window is too short for this filter."
    if len(drawn) < spec.h:
        return curves, f"{len(drawn)} values of q are drawn; move the q slider to see any other."
    return curves, ""


def _families(address: Address, spec: FilterSpec) -> list[Option]:
    """Every family that has a filter at the current h and q."""
    options = []
    for place, name in enumerate(FAMILIES):
        if not FAMILIES[name].ranked and name != spec.family:
            continue  # Found by a search, which would slow every step.
        other = sibling(address, spec, name)
        look = (1.5, style.dash_style(place), style.SYMBOLS[place % len(style.SYMBOLS)])
        with suppress(InputError):
            curve = Curve(other.filter(), name, style.family_colour(name), *look)
            options.append(Option(curve, {"family": name}))
    return options


def sibling(address: Address, spec: FilterSpec, family: str) -> FilterSpec:
    """Another family's filter at the current h and q."""
    return FilterSpec.of(address, family).but(h=spec.h, q=min(spec.q, spec.h))
