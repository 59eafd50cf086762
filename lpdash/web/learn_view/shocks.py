"""Lesson 7: how each filter answers an outlier or a level shift, left in or set aside."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from lpdash.analysis import Analysis, Prepared, Series, analyze, prepare_series
from lpdash.errors import InputError
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import Floats, design, read_only
from lpdash.formatting import counted, fixed, listed
from lpdash.web.address import Address, Parameter, one_of, whole
from lpdash.web.controls import Choices, ControlState, Knob, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import CYCLE_MONTHS, Exercise, H, Lesson, LessonResult

# The chart shows months 1 to MONTHS, the latest. The search learns from the years before, too.
MONTHS = 36
_EARLIER = 84
REAL_TIME = ("Musgrave", "QL", "CQ", "DAF")
_LAGS = np.arange(-H, H + 1)
_LARGEST = 20
_KINDS = {"outlier": "One month goes astray.", "shift": "The new level lasts."}
_NAMES = {"outlier": "an outlier", "shift": "a level shift"}
_TREATMENTS = {"in": "The filters see the shock.", "aside": "lpdash searches for it first."}
# US industrial production fell sharply in September 2008, and the preset sets that month aside.
_REAL_SHOCK = {"data": "production", "end": "2009-04"}
_FORMULAS = r"""
A shock of size $s$ in month $T$ adds $s \, x_t$ to a calm series $z_t$:

$$y_t = z_t + s \, x_t.$$

For an outlier $x_t$ is 1 at $T$ alone, and for a shift from $T$ on. A filter is linear, so its
answer $k$ months later, as a share of $s$, is

$$\sum_j v_j \, x_{T+k+j},$$

whatever the series and the size. For an outlier that is the weight $v_{-k}$. For a shift it is the
sum of the weights from $-k$ on.

To find shocks, lpdash forecasts each change from the few before it. A shock would leave a known
*footprint* $f$ in the errors $e$, measured in standard deviations. It is taken to be there when

$$\frac{|f \cdot e|}{\lVert f \rVert} > 6,$$

and its size is the least-squares $\hat s = f \cdot e \,/\, f \cdot f$. The trend is then

$$m_t = \sum_j w_j \, (y - \hat s \, x)_{t+j},$$

plus $\hat s \, x_t$ for a shift. In the latest month the two kinds look the same, and the trend
keeps $\tfrac34 \hat s$: about the share of such extremes that has lasted in real series.
"""


@cache
def calm() -> Series:
    """By month: a gentle cycle under noise whose standard deviation is 1."""
    months = np.arange(1 - _EARLIER, MONTHS + 1)
    noise = np.random.RandomState(1).standard_normal(len(months))
    values = 100 + 3 * np.sin(2 * np.pi * months / CYCLE_MONTHS) + noise
    return pd.Series(read_only(values), months)


def _added(kind: str, month: int) -> Floats:
    """What a shock of size 1 adds to each month."""
    months = calm().index.to_numpy()
    return np.asarray(months == month if kind == "outlier" else months >= month, np.float64)


def _analysis(series: Series, aside: bool) -> Analysis:
    """Its trend is Henderson's filter, and Musgrave's for the last H months."""
    return analyze(series, H, "Musgrave", shocks="auto" if aside else False)


@cache
def _calm_trend() -> Series:
    return _analysis(calm(), aside=False).trend


@dataclass(frozen=True)
class Drop:
    """One shock on the calm series. An answer is what it adds to an estimate, over its size."""

    kind: str
    size: int
    month: int
    aside: bool

    @cached_property
    def series(self) -> Series:
        return calm() + self.size * _added(self.kind, self.month)

    @cached_property
    def today(self) -> Analysis:
        return _analysis(self.series, self.aside)

    @cached_property
    def at_first(self) -> list[Prepared]:
        """The series as it was prepared in the shock's own month, and in each of the next H."""
        months = range(self.month, min(self.month + H, MONTHS) + 1)
        known = (self.series.loc[:month] for month in months)
        return [prepare_series(each, shocks="auto" if self.aside else False) for each in known]

    @property
    def right_answer(self) -> Floats:
        """A trend should ignore an outlier, and follow a shift in full at once."""
        share = (_LAGS >= 0) * (self.kind == "shift")
        return np.where(self.month + _LAGS > MONTHS, np.nan, share)

    @property
    def trend_answer(self) -> Floats:
        """Of today's trend, from H months before the shock to H after; NaN after today."""
        moved = self.today.trend - _calm_trend()
        return moved.reindex(self.month + _LAGS).to_numpy() / self.size

    @property
    def worst(self) -> int:
        """The place among the lags at which today's trend is furthest from the right answer."""
        return int(np.nanargmax(np.abs(self.trend_answer - self.right_answer).round(9)))

    @cached_property
    def first_answers(self) -> dict[str, Floats]:
        """The same of each filter's first estimates, each from the data known in its month."""
        answers = {name: np.where(_LAGS < 0, 0.0, np.nan) for name in REAL_TIME}
        for later, then in enumerate(self.at_first):
            data, unshocked = then.data, calm().loc[: self.month + later].to_numpy()
            left_in = (data.values - unshocked)[-H - 1 :]
            for name, answer in answers.items():
                moved = design(name, H).weights @ left_in + data.shifts[-1]
                answer[H + later] = moved / self.size
        return answers


def _figure(drop: Drop, narrow: bool) -> Json:
    x, quiet = np.arange(1, MONTHS + 1), {"hoverinfo": "skip"}
    observed, trend, unshocked = np.array([drop.series, drop.today.trend, _calm_trend()])[
        :, _EARLIER:
    ]
    clickable: Json = {"customdata": x.tolist(), "hovertemplate": "%{y:.1f}<extra></extra>"}
    traces = [
        style.points(x, observed, "Observed", style.FAINT, 6, **clickable),
        style.line(x, unshocked, "If no shock", style.MUTED, 1.5, "4px,3px", **quiet),
        style.line(x, trend, "Today's trend", style.INK, 2.5, **quiet),
        charts.dot(
            drop.month, observed[drop.month - 1], "Shock", style.ACCENT, **charts.unlisted(1)
        ),
    ]
    right_edge = MONTHS + 0.7
    if extreme := drop.today.newest_extreme:
        outcomes = [extreme.if_it_passes, extreme.if_it_lasts]
        marks = style.points([MONTHS] * 2, outcomes, "Outcomes", style.ACCENT, 9, "diamond-open")
        labels = {"mode": "markers+text", "text": ["  if it passes", "  if it lasts"]}
        traces.append(marks | labels | charts.unlisted(1) | {"textposition": "middle right"})
        right_edge += 14 if narrow else 4
    heights = [92, 127] if drop.size > 0 else [73, 108]
    described = [
        (
            f"<b>The series</b>, with {_NAMES[drop.kind]} in month {drop.month}",
            style.x_axis(
                f"Month ({MONTHS} is the latest)",
                range=[0.3, right_edge],
                tickvals=x[5::6].tolist(),
            ),
            style.axis("Value", range=heights, dtick=10),
        )
    ]
    answers = [("<b>Today's trend</b>", style.INK, drop.trend_answer)] + [
        (f"<b>{name}</b>, at first", style.family_colour(name), answer)
        for name, answer in drop.first_answers.items()
    ]
    shares = charts.holding([-0.4, 1.3], *(answer for _, _, answer in answers))
    for panel, (title, colour, answer) in enumerate(answers, 2):
        right = style.line(_LAGS, drop.right_answer, "Right answer", style.ACCENT, 1.5)
        right["line"]["shape"] = "hvh"
        bars = charts.bars(_LAGS, answer, title, colour, width=0.7)
        if panel == 2:
            # The bar that the finding speaks of.
            bars["marker"]["opacity"] = [1 if lag == _LAGS[drop.worst] else 0.45 for lag in _LAGS]
        traces += [
            bars | charts.unlisted(panel, "%{y:.0%}"),
            right | charts.unlisted(panel) | {"showlegend": panel == 2},
        ]
        is_first = panel in ((2, 3, 5) if narrow else (2,))
        label = "Share of the shock" if is_first else ""
        share = style.axis(label, range=shares, dtick=0.5, tickformat=".0%")
        after = style.x_axis("Months after it", range=[-H - 0.7, H + 0.7], dtick=6 if narrow else 3)
        described.append((title, after, share | {"showticklabels": is_first}))
    boxes = [(0, 1, 0.49, 0.935), *((0.205 * n, 0.205 * n + 0.18, 0, 0.29) for n in range(5))]
    if narrow:
        series, trend, *rows = charts.stacked(2.3, 1.5, 1.5, 1.5)
        boxes = [series, trend, *((x, x + 0.47, *row[2:]) for row in rows for x in (0, 0.53))]
    treatment = "set aside" if drop.aside else "left in"
    description = (
        f"How each filter answers {_NAMES[drop.kind]} of {fixed(drop.size, 0)}, {treatment}"
    )
    return charts.figure(
        traces, charts.panels(described, boxes), description, hovermode="x", hoverdistance=-1
    )


def _percent(share: float) -> str:
    return f"*{fixed(100 * share, 0)}%*"


def _finding(drop: Drop) -> str:
    if extreme := drop.today.newest_extreme:
        return (
            f"In the latest month both kinds look the same, so the trend keeps "
            f"{_percent(drop.trend_answer[H + MONTHS - drop.month])} of the shock. It will be "
            f"*{fixed(extreme.if_it_passes, 1)}* if the shock passes, and "
            f"*{fixed(extreme.if_it_lasts, 1)}* if it lasts."
        )
    lag = int(_LAGS[drop.worst])
    when = f"{counted(abs(lag), 'month')} {'after' if lag > 0 else 'before'}" if lag else "at"
    worst = (
        f"Today's trend is furthest off {when} the shock: it takes in "
        f"{_percent(drop.trend_answer[drop.worst])}, not {drop.right_answer[drop.worst]:.0%}."
    )
    if np.nanmax(np.abs(drop.trend_answer - drop.right_answer)) < 0.01:
        worst = "Today's trend is within 1% of the right answer throughout."
    if drop.aside:
        return f"{_search_result(drop)} {worst}"
    musgrave, direct = (_percent(drop.first_answers[name][H]) for name in ("Musgrave", "DAF"))
    return (
        f"{worst} In its own month, Musgrave's filter first took in {musgrave}, and DAF {direct}."
    )


def _search_result(drop: Drop) -> str:
    found = drop.today.shocks
    if len(found):
        each = [f"{_NAMES[kind]} in month {month}" for month, kind in found["kind"].items()]
        return f"The search finds {listed(each)}."
    if any(then.shocks for then in drop.at_first):
        return "Some first estimates set it aside, but the search now takes it for noise."
    return "The search takes it for noise, so it stays in."


def _outcome(state: RequestState) -> LessonResult:
    address = state.address
    drop = Drop(address["kind"], address["size"], address["month"], address["treatment"] == "aside")
    return LessonResult(_figure(drop, state.narrow), _finding(drop), _REAL_SHOCK)


def _show_controls(address: Address) -> dict[str, ControlState]:
    sizes = [size for size in range(-_LARGEST, _LARGEST + 1) if size]
    ago = MONTHS - address["month"]
    when = f"{counted(ago, 'month')} ago. Or click the chart." if ago else "The latest month."
    return {
        "kind": ControlState(hint=_KINDS[address["kind"]]),
        "size": on_stops(address["size"], sizes, spoken=f"{fixed(address['size'], 0)} × the noise"),
        "month": on_stops(address["month"], range(1, MONTHS + 1), hint=when),
        "treatment": ControlState(hint=_TREATMENTS[address["treatment"]]),
    }


def _size(label: str, text: str) -> int:
    if size := whole(-_LARGEST, _LARGEST)(label, text):
        return size
    raise InputError(f"{label} cannot be 0, which is no shock.")


LESSON = Lesson(
    slug="shocks",
    name="Shocks",
    question="What does a shock do to the trend?",
    teaser="Drop one on a series, then set it aside.",
    prose=(
        "A strike sends one month astray: an *outlier*. A new tax moves the series for good: a "
        "*level shift*. The trend should ignore the first, and follow the second at once. But a "
        "filter only averages, so it smears both, even into the months before they happened.",
        "Agencies therefore *set shocks aside*: find them, take them out, smooth what is left, "
        "and put the shifts back. The bars show how much of your shock each filter takes in. "
        "Only today's trend has hindsight; the other four are first estimates.",
    ),
    exercises=(
        Exercise(
            "Make it a fall that lasts. How long before it does the trend start down? Now set "
            "it aside.",
            {"kind": "shift", "size": "-15"},
        ),
        Exercise(
            "Set aside a shift in the latest month, then one a month older. Why is only one "
            "followed in full?",
            {"kind": "shift", "month": str(MONTHS), "treatment": "aside"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "kind": Parameter("Kind of shock", one_of(_KINDS), "outlier"),
        "size": Parameter("The size", _size, 15),
        "month": Parameter("The month", whole(1, MONTHS), 20),
        "treatment": Parameter("Treatment", one_of(_TREATMENTS), "in"),
    },
    controls=(
        Choices(
            "kind", "Shock", options={"outlier": "Outlier", "shift": "Level shift"}, headed=True
        ),
        Knob("size", "Size", "Below 0 it is a fall."),
        Knob("month", "Month"),
        Choices(
            "treatment", "Treatment", options={"in": "Leave in", "aside": "Set aside"}, headed=True
        ),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
    set_by_click="month",
    full_view="series",
    invitation="See a real shock in Series",
)
