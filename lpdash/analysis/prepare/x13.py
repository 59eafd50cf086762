"""What to ask of the US Census Bureau's X-13ARIMA-SEATS, and how to read its answer.

The model is the airline model with regressors for outliers, trading days and holidays. X-11 then
adjusts the series, extended by the model's forecasts.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lpdash.analysis.prepare import x13_process
from lpdash.analysis.prepare.x13_process import X13Error, executable
from lpdash.filters import Floats

__all__ = ["Fit", "Model", "ModelError", "Span", "X13Error", "executable", "rerun", "search"]

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
# The program knows Easter from 1901 to 2100, and forecasts a year.
_CALENDAR_YEARS = range(1901, 2099)
# It refuses to fix a moving-average root on the unit circle.
_LARGEST_MA = 0.999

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
x11{{ mode={mode} print=none save=({tables}) }}
"""


class ModelError(X13Error):
    """The program works, but not on this series."""


@dataclass(frozen=True, eq=False)
class Span:
    """A stretch of a monthly or quarterly series. A date is `year * per_year + period`, from 0.

    `values` are logs if the season is `multiplicative`. `easter` is None to test for it.
    `holidays` has a column for each further regressor, and runs a year past the values.
    """

    values: Floats
    start: int
    per_year: int
    multiplicative: bool
    trading_days: bool
    easter: bool | None
    holidays: Floats

    @property
    def end(self) -> int:
        return self.start + len(self.values)

    def written(self, date: int) -> str:
        return f"{date // self.per_year}.{date % self.per_year + 1}"


class Model(NamedTuple):
    """What a search found. The defaults, Box and Jenkins's estimates, serve without a search."""

    calendar: tuple[str, ...] = ()
    # Each is a date and X-13's name for the kind.
    outliers: tuple[tuple[int, str], ...] = ()
    moving_averages: tuple[float, ...] = (0.4, 0.6)
    critical_value: float = 4.0

    @property
    def has_easter(self) -> bool:
        return any(name.startswith("easter") for name in self.calendar)


class Fit(NamedTuple):
    """Tables D11 and D12, on the scale of the span's values."""

    adjusted: Floats
    trend: Floats
    model: Model


def search(span: Span) -> Fit:
    """Test for calendar effects, search for outliers, estimate the model and adjust."""
    plain = replace(span, trading_days=False, easter=False)
    years = {span.start // span.per_year, span.end // span.per_year}
    if (span.trading_days or span.easter is not False) and years <= set(_CALENDAR_YEARS):
        try:
            return _search(span)
        except ModelError:
            # A short series has too few values for the calendar tests.
            pass
    return _search(plain)


def rerun(spans: Sequence[Span], model: Model, search_from: int | None) -> list[Floats | None]:
    """Table D11 of each span, or None where the program failed, at a twentieth of a search's cost.

    The moving averages and the list of regressors are the model's, and the regression is estimated
    again. From the date `search_from` on, outliers are searched for afresh.
    """
    tables: list[Floats | None] = []
    outputs = x13_process.run([_rerun_specification(span, model, search_from) for span in spans])
    for span, output in zip(spans, outputs, strict=True):
        try:
            tables.append(_table(output, "d11", span))
        except ModelError:
            tables.append(None)
    return tables


def _search(span: Span) -> Fit:
    wanted = {"td": span.trading_days, "easter": span.easter is None}
    tests = " ".join(name for name, is_tested in wanted.items() if is_tested)
    specification = _specification(
        span,
        ["easter[8]"] if span.easter else [],
        regression=f"aictest=({tests})" if tests else "",
        estimate="save=(mdl)",
        outlier="outlier{ print=none }",
        tables="d11 d12",
    )
    [output] = x13_process.run([specification], "-s")
    return Fit(_table(output, "d11", span), _table(output, "d12", span), _model(output, span))


def _rerun_specification(span: Span, model: Model, search_from: int | None) -> str:
    known_until, outlier = span.end, ""
    if search_from is not None:
        known_until = max(min(search_from, span.end - 2), span.start)
        outlier = (
            f"outlier{{ print=none span=({span.written(known_until)},) "
            f"critical={model.critical_value} }}"
        )
    outliers = [
        kind + span.written(date)
        for date, kind in model.outliers
        if span.start < date < known_until
    ]
    fixed = np.clip(model.moving_averages, -_LARGEST_MA, _LARGEST_MA)
    return _specification(
        span,
        [*(model.calendar if span.start // span.per_year in _CALENDAR_YEARS else ()), *outliers],
        arima=f"ma=({fixed[0]:.6f}f {fixed[1]:.6f}f)",
        outlier=outlier,
    )


def _specification(
    span: Span,
    variables: Sequence[str],
    *,
    regression: str = "",
    arima: str = "",
    estimate: str = "",
    outlier: str = "",
    tables: str = "d11",
) -> str:
    # One item to a line, since the program reads only 132 characters of each.
    lines = [regression, *(["variables=(", *variables, ")"] if variables else [])]
    if count := span.holidays.shape[1]:
        names = " ".join(f"holiday{number}" for number in range(count))
        rows = (" ".join(f"{share:.5f}" for share in row) for row in span.holidays.tolist())
        lines += [f"user=({names})", "usertype=holiday data=(", *rows, ")"]
    origin, unit = _origin_and_unit(span)
    scaled = (span.values - origin) / unit
    data = 100 * np.exp(scaled) if span.multiplicative else scaled
    return _SPECIFICATION.format(
        start=span.written(span.start),
        per_year=span.per_year,
        data="\n".join(f"{value:.10f}" for value in data.tolist()),
        function="log" if span.multiplicative else "none",
        mode="mult" if span.multiplicative else "add",
        regression="\n".join(lines),
        arima=arima,
        estimate=estimate,
        outlier=outlier,
        tables=tables,
    )


def _origin_and_unit(span: Span) -> tuple[float, float]:
    """The program's formats suit numbers near 100, whatever the series' units."""
    if span.multiplicative:
        return float(np.median(span.values)), 1.0
    spread = float(span.values.std()) or 1.0
    return float(span.values.mean()) - 10 * spread, spread / 10


def _table(output: dict[str, str], name: str, span: Span) -> Floats:
    # The program exits with 0 after an error too, so the table is the only sign of success.
    if name not in output:
        raise ModelError(f"could not fit its model to this series{_reason(output)}")
    try:
        table = np.array([float(row.split()[1]) for row in output[name].splitlines()[2:]])
    except (ValueError, IndexError):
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
    model = Model(tuple(calendar), tuple(outliers))
    number_pattern = r"(-?\d*\.\d+(?:e[-+]\d+)?)"
    if estimates := re.search(rf"\bma\s*=\s*\(\s*{number_pattern}\s+{number_pattern}", saved):
        model = model._replace(moving_averages=tuple(map(float, estimates.groups())))
    if critical := re.search(rf"aocrit:\s*{number_pattern}", output.get("udg", "")):
        model = model._replace(critical_value=float(critical[1]))
    return model
