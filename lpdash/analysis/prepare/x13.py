"""What to ask of the US Census Bureau's X-13ARIMA-SEATS, and how to read its answer.

The model is the airline model with regressors for outliers, trading days and holidays. X-11 then
adjusts the series, extended by the model's forecasts.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

import numpy as np

from lpdash.analysis.prepare import x13_process
from lpdash.analysis.prepare.moving_holidays import EASTER, month_edges, regressors
from lpdash.analysis.prepare.x13_process import TimeLimitError, X13Error, executable, sweep
from lpdash.filters import Floats

__all__ = [
    "Fit",
    "Model",
    "ModelError",
    "Searches",
    "Span",
    "TimeLimitError",
    "X13Error",
    "executable",
    "rerun",
    "search",
    "sweep",
]

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
# The program knows Easter from 1901 to 2100, and forecasts a year.
_CALENDAR_YEARS = range(1901, 2099)
# The third margin in `aicdiff` is Easter's: it wins its test, which then only picks its window.
_EASTER_WINS = "aicdiff=(0 0 -1000)"
# It refuses to fix a moving-average root on the unit circle.
_LARGEST_MA = 0.999
# The program's own critical values for outliers, by the number of values that it searches.
_CRITICAL_VALUES = ((12, 24, 48, 96, 168, 288), (3.16, 3.42, 3.63, 3.80, 3.92, 4.03))
# Enough for today's pieces and each year of the replay, and a bound on the memory.
_SEARCHES_KEPT = 32
_TABLES, _SAVE_MODEL = ("d11", "d12"), "save=(mdl)"

_SPECIFICATION = """\
series{{ start={start} period={per_year} print=none data=(
{data}
) }}
transform{{ function={function} print=none }}
regression{{ print=none
{regression}
}}
arima{{ model=(0 1 1)(0 1 1) {arima} }}
estimate{{ print=none {estimate} }}
{outlier}
x11{{ mode={mode} print=none save=(d11 d12) }}
"""


class ModelError(X13Error):
    """The program works, but not on this series."""


@dataclass(frozen=True, eq=False)
class Span:
    """A stretch of a monthly or quarterly series. A date is `year * per_year + period`, from 0.

    `values` are logs if the season is `multiplicative`. Quarters may begin `months_late`, as those
    from February do. `easter` is None to test for it, and `holidays` are the other moving ones.
    """

    values: Floats
    start: int
    per_year: int
    multiplicative: bool
    months_late: int = 0
    easter: bool | None = None
    holidays: tuple[str, ...] = ()

    @property
    def first_month(self) -> int:
        return self.start * 12 // self.per_year + self.months_late

    @property
    def has_calendar(self) -> bool:
        """Whether the program's own trading days and Easter are right for these dates."""
        years = (self.start // self.per_year, self.end // self.per_year)
        return not self.months_late and all(year in _CALENDAR_YEARS for year in years)

    @property
    def end(self) -> int:
        return self.start + len(self.values)

    def written(self, date: int) -> str:
        return f"{date // self.per_year}.{date % self.per_year + 1}"


class Model(NamedTuple):
    """What a search found. Box and Jenkins's estimates stand in for any that cannot be read."""

    # X-13's own regressors, such as "td" and "easter[8]", and the holidays that we supply.
    calendar: tuple[str, ...] = ()
    supplied: tuple[str, ...] = ()
    # Each is a date and X-13's name for the kind.
    outliers: tuple[tuple[int, str], ...] = ()
    moving_averages: tuple[float, ...] = (0.4, 0.6)

    @property
    def holidays(self) -> tuple[str, ...]:
        has_easter = any(name.startswith(EASTER) for name in self.calendar)
        return (EASTER, *self.supplied) if has_easter else self.supplied


class Fit(NamedTuple):
    """Tables D11 and D12, on the scale of the span's values."""

    adjusted: Floats
    trend: Floats
    model: Model

    @property
    def tables(self) -> Floats:
        """D11 and D12, side by side."""
        return np.column_stack([self.adjusted, self.trend])


class Searches:
    """Keeps the first few results of `search`, which today's adjustment and its replay share."""

    def __init__(self) -> None:
        self._fits: dict[tuple[object, ...], Fit] = {}

    def fit(self, span: Span) -> Fit:
        values, *settings = astuple(span)
        key = values.tobytes(), *settings
        fit = self._fits.get(key) or search(span)
        if len(self._fits) < _SEARCHES_KEPT:
            self._fits[key] = fit
        return fit


def search(span: Span) -> Fit:
    """Test for calendar effects, search for outliers, estimate the model and adjust."""
    if span.has_calendar:
        # A short series has too few values for the calendar tests.
        with suppress(ModelError):
            tests = "aictest=(td)" if span.easter is False else "aictest=(td easter)"
            fit = _search(span, tests)
            if span.easter and EASTER not in fit.model.holidays:
                fit = _search(span, f"{tests} {_EASTER_WINS}")
            return fit
    return _search(span, "")


def rerun(spans: Sequence[Span], model: Model, search_from: int) -> list[Fit | None]:
    """Adjust each span at a tenth of a search's cost, or give None where the program fails.

    The moving averages and the list of regressors are the model's, and the regression is estimated
    again. From the date `search_from` on, outliers are searched for afresh.
    """
    if not spans:
        return []
    fits: list[Fit | None] = []
    outputs = _run([_rerun_specification(span, model, search_from) for span in spans], spans)
    for span, output in zip(spans, outputs, strict=True):
        try:
            fits.append(Fit(_table(output, "d11", span), _table(output, "d12", span), model))
        except ModelError:
            fits.append(None)
    return fits


def _search(span: Span, tests: str) -> Fit:
    specification = _specification(
        span,
        ["easter[8]"] if span.easter and span.has_calendar and not tests else [],
        regression=tests,
        estimate=_SAVE_MODEL,
        outlier="outlier{ print=none }",
    )
    [output] = _run([specification], [span])
    return Fit(_table(output, "d11", span), _table(output, "d12", span), _model(output, span))


def _run(specifications: Sequence[str], spans: Sequence[Span]) -> list[dict[str, str]]:
    """A run that dies, hangs or leaves its files unfinished, as under load, is tried again."""

    def checked_run() -> list[dict[str, str]]:
        outputs = x13_process.run(specifications)
        for specification, span, output in zip(specifications, spans, outputs, strict=True):
            _check_finished(output, span, has_model=_SAVE_MODEL in specification)
        return outputs

    with suppress(X13Error):
        return checked_run()
    return checked_run()


def _check_finished(output: dict[str, str], span: Span, has_model: bool) -> None:
    """The program exits with 0 after an error too, but then it gives a reason and no table."""
    if "d11" not in output:
        if _reason(output):
            return
        raise X13Error("could not fit its model, and gave no reason")
    # Two lines of headings come first. A number that was cut short ends no line.
    are_whole = (output.get(name, "").count("\n") == len(span.values) + 2 for name in _TABLES)
    if not all(are_whole) or (has_model and not output.get("mdl", "").rstrip().endswith("}")):
        raise X13Error("gave an unusable result, which was cut off")


def _rerun_specification(span: Span, model: Model, search_from: int) -> str:
    calendar = model.calendar if span.has_calendar else ()
    settled = [kind + span.written(date) for date, kind in model.outliers if date < search_from]
    fixed = np.clip(model.moving_averages, -_LARGEST_MA, _LARGEST_MA)
    return _specification(
        replace(span, holidays=model.supplied),
        [*calendar, *settled],
        arima=f"ma=({fixed[0]:.6f}f {fixed[1]:.6f}f)",
        outlier=_outlier_search(search_from, span),
    )


def _outlier_search(start: int, span: Span) -> str:
    """From that date on, at the critical value of a search through the whole span."""
    critical = np.interp(len(span.values), *_CRITICAL_VALUES)
    return f"outlier{{ print=none span=({span.written(start)},) critical={critical:.3f} }}"


def _specification(
    span: Span,
    variables: Sequence[str],
    *,
    regression: str = "",
    arima: str = "",
    estimate: str = "",
    outlier: str,
) -> str:
    # One item to a line, since the program reads only 132 characters of each.
    lines = [regression, *(["variables=(", *variables, ")"] if variables else [])]
    shares = _holiday_regressors(span, span.holidays)
    if count := shares.shape[1]:
        names = " ".join(f"holiday{number}" for number in range(count))
        rows = (" ".join(f"{share:.5f}" for share in row) for row in shares.tolist())
        lines += [f"user=({names})", "usertype=holiday data=(", *rows, ")"]
    origin, unit = _origin_and_unit(span)
    scaled = (span.values - origin) / unit
    data = 100 * np.exp(scaled) if span.multiplicative else scaled
    return _SPECIFICATION.format(
        start=span.written(span.start),
        per_year=span.per_year,
        data="\n".join(map("{:.10f}".format, data.tolist())),
        function="log" if span.multiplicative else "none",
        mode="mult" if span.multiplicative else "add",
        regression="\n".join(lines),
        arima=arima,
        estimate=estimate,
        outlier=outlier,
    )


def _holiday_regressors(span: Span, names: Sequence[str]) -> Floats:
    """They run a year past the values, for the forecasts."""
    count = len(span.values)
    edges = month_edges(span.first_month, count + span.per_year, span.per_year)
    return regressors(names, edges, count, span.per_year)


def _origin_and_unit(span: Span) -> tuple[float, float]:
    """The program's formats suit numbers near 100, whatever the series' units."""
    if span.multiplicative:
        return float(np.median(span.values)), 1.0
    spread = float(span.values.std()) or 1.0
    return float(span.values.mean()) - 10 * spread, spread / 10


def _table(output: dict[str, str], name: str, span: Span) -> Floats:
    if name not in output:
        raise ModelError(f"could not fit its model to this series{_reason(output)}")
    try:
        # Two lines of headings, and then a date and a value on each.
        table = np.array(output[name].split()[5::2], dtype=np.float64)
    except ValueError:
        raise ModelError("gave an unusable result") from None
    least = 0 if span.multiplicative else -1e9
    if len(table) != len(span.values) or not ((table > least) & (table < 1e30)).all():
        raise ModelError("gave an unusable result")
    origin, unit = _origin_and_unit(span)
    return np.asarray(origin + unit * (np.log(table / 100) if span.multiplicative else table))


def _reason(output: dict[str, str]) -> str:
    """The first sentence of the first error in the program's error file, quoted in brackets."""
    error = re.search(r"ERROR:(.+?)(\.\s|\n\s*\n|$)", output.get("err", ""), re.DOTALL)
    return f' ("{" ".join(error[1].split())[:160]}")' if error else ""


def _model(output: dict[str, str], span: Span) -> Model:
    saved = output.get("mdl", "").lower()
    listed = re.search(r"variables\s*=\s*\((.*?)\)", saved, re.DOTALL)
    calendar, outliers = [], []
    for name in listed[1].split() if listed else []:
        if outlier := re.fullmatch(r"(ao|ls)(\d+)\.(\w+)", name):
            kind, year, period = outlier.groups()
            number = _MONTHS.index(period) if period in _MONTHS else int(period) - 1
            outliers.append((int(year) * span.per_year + number, kind))
        else:
            calendar.append(name)
    supplied = tuple(name for name in span.holidays if _holiday_regressors(span, [name]).size)
    model = Model(tuple(calendar), supplied, tuple(outliers))
    number_pattern = r"(-?\d*\.\d+(?:e[-+]\d+)?)"
    if estimates := re.search(rf"\bma\s*=\s*\(\s*{number_pattern}\s+{number_pattern}", saved):
        model = model._replace(moving_averages=tuple(map(float, estimates.groups())))
    return model
