"""Holidays that move between months: their dates, their regressors, and the evidence for them."""

import functools
from collections.abc import Collection, Iterable, Iterator
from itertools import takewhile
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky_banded, solve_banded
from scipy.special import fdtrc

from lpdash.errors import InputError, match_option
from lpdash.filters import Floats

Days: TypeAlias = NDArray[np.int64]
HolidaySetting: TypeAlias = Literal["auto", False] | tuple[str, ...]


class Holiday(NamedTuple):
    """`windows` are the first and last days, counted from the holiday, of each of its effects.

    It is dated by `library_name` in the calendar of `country`. Singapore keeps most of them, and
    its calendar has them for more years than any other.
    """

    label: str
    library_name: str
    windows: tuple[tuple[int, int], ...]
    days_after_listed: int = 0
    country: str = "SG"


EASTER, _DIWALI = "easter", "diwali"
HOLIDAYS = {
    EASTER: Holiday("Easter", "Good Friday", ((-8, -1),), days_after_listed=2),
    "lunar new year": Holiday(
        "the lunar new year", "Chinese New Year", ((0, 6), (-7, -1), (7, 13), (14, 20))
    ),
    # Dated by Eid al-Fitr, the feast that ends it.
    "ramadan": Holiday("Ramadan", "Eid al-Fitr", ((-29, -1), (0, 6), (-7, -1))),
    _DIWALI: Holiday("Diwali", "Diwali", ((0, 6), (-14, -1)), country="IN"),
    "orthodox easter": Holiday(
        "Orthodox Easter", "Good Friday", ((-8, -1), (0, 6)), days_after_listed=2, country="GR"
    ),
}
_OTHER_NAMES = {
    "chinese new year": "lunar new year",
    "eid": "ramadan",
    "eid al-fitr": "ramadan",
    "deepavali": "diwali",
}
# The years in which the library dates them all, and those in which it has India's Diwali.
_KNOWN_YEARS, _INDIAS_YEARS = range(1925, 2100), range(2001, 2036)
_LUNAR_MONTH = 29
# A window that moves less than this between periods cannot be told from the season.
_LEAST_VARIATION = 0.3
_SIGNIFICANCE = 1e-4
# What is still asked of a holiday once the most extreme value is set aside.
_WITHOUT_ONE_VALUE = 0.01
_FEWEST_YEARS = 4
_HUBER = 2.0


def read_holidays(given: object) -> HolidaySetting:
    """A caller's setting as "auto", False, or keys of HOLIDAYS in their order."""
    if isinstance(given, bool | np.bool_):
        return "auto" if given else False
    if isinstance(given, str) and given.strip().lower() == "auto":
        return "auto"
    if not isinstance(given, Iterable):
        raise InputError('Holidays are "auto", False, or a list such as ["lunar new year"].')
    names = set()
    for name in [given] if isinstance(given, str) else given:
        words = " ".join(str(name).lower().replace("_", " ").split())
        names.add(match_option("holiday", _OTHER_NAMES.get(words, words), HOLIDAYS))
    return tuple(name for name in HOLIDAYS if name in names) or False


def holiday_dates(name: str, first_day: int, last_day: int) -> Days:
    """The holiday's dates in and around that span. All dates are days since 1970."""
    years = range(1969 + first_day // 365, 1972 + last_day // 365)
    found = [day for year in years if year in _KNOWN_YEARS for day in _dates_in(year, name)]
    return np.array(found, dtype=np.int64)


def month_edges(first_month: int, count: int, per_year: int) -> Days:
    """The first day of `count` + 1 periods, from the month 12 * year + month, with January 0."""
    months = first_month - 12 * 1970 + np.arange(count + 1) * (12 // per_year)
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def regressors(names: Iterable[str], edges: Days, count: int, per_year: int) -> Floats:
    """For each window, the share of its days in each period, less that period's usual share.

    A window is left out if, in the first `count` periods, the others and the season imply it.
    """
    kept = np.empty((len(edges) - 1, 0))
    places = np.arange(len(kept)) % per_year
    first_year, last_year = 1970 + edges[[0, -1]] // 365.25
    for name in names if first_year in _KNOWN_YEARS and last_year in _KNOWN_YEARS else ():
        dates = holiday_dates(name, edges[0], edges[-1])
        for first, last in HOLIDAYS[name].windows:
            length = last - first + 1
            share = np.diff(np.clip(edges[:, None] - (dates + first), 0, length).sum(1)) / length
            share -= (np.bincount(places, share) / np.bincount(places))[places]
            implied = np.column_stack([np.eye(per_year)[places], kept])[:count]
            new = share[:count] - implied @ np.linalg.lstsq(implied, share[:count])[0]
            if np.linalg.norm(new) > _LEAST_VARIATION:
                kept = np.column_stack([kept, share])
    return kept


def evident_holidays(values: Floats, edges: Days, per_year: int) -> tuple[str, ...]:
    """Those, Easter aside, whose regressors are highly significant in the airline model."""
    others = [name for name in HOLIDAYS if name != EASTER]
    tests = holiday_tests(values, edges, per_year, others)
    found = {name for name, _ in takewhile(lambda test: test[1] <= _SIGNIFICANCE, tests)}
    return tuple(name for name in HOLIDAYS if name in found)


def holiday_tests(
    values: Floats, edges: Days, per_year: int, names: Collection[str]
) -> Iterator[tuple[str, float]]:
    """Each holiday with its p-value, given the calendar and the holidays that came before it.

    The clearest comes first, since one holiday can pass for another while they coincide. Easter
    counts as part of the calendar, unless it is among the names. One that rests on a single value
    is left out.
    """
    count = len(values)
    if count < _FEWEST_YEARS * per_year:
        return
    starts, ends = edges[:-1].astype("datetime64[D]"), edges[1:].astype("datetime64[D]")
    easter = regressors([] if EASTER in names else [EASTER], edges, count, per_year)
    calendar = np.column_stack([np.diff(edges), np.busday_count(starts, ends), easter])
    y, known = _whitened(values, per_year), _whitened(calendar, per_year)
    candidates = {
        name: _whitened(columns, per_year)
        for name in names
        if (columns := regressors([name], edges, count, per_year)).size
    }
    while candidates:
        p_values = {name: _p_value(y, known, x, per_year) for name, x in candidates.items()}
        name = min(p_values, key=p_values.__getitem__)
        tested = candidates.pop(name)
        if p_values[name] < _WITHOUT_ONE_VALUE:
            with_outlier = np.column_stack([known, _clearest_outlier(y, known, per_year)])
            if _p_value(y, with_outlier, tested, per_year) > _WITHOUT_ONE_VALUE:
                continue
        yield name, p_values[name]
        known = np.column_stack([known, tested])


def _clearest_outlier(y: Floats, known: Floats, per_year: int) -> Floats:
    """The whitened regressor of the one value that explains most of what the `known` leave."""
    outliers = _whitened(np.eye(len(y) + per_year + 1), per_year)
    residuals = y - known @ np.linalg.lstsq(known, y)[0]
    scores = np.abs(residuals @ outliers) / np.linalg.norm(outliers, axis=0)
    return outliers[:, scores.argmax()]


@functools.cache
def _dates_in(year: int, name: str) -> list[int]:
    # Imported here because it takes a tenth of a second, and the paper's preset never needs it.
    from holidays import country_holidays

    holiday = HOLIDAYS[name]
    is_borrowed = name == _DIWALI and year not in _INDIAS_YEARS
    calendar = country_holidays(
        "SG" if is_borrowed else holiday.country, years=year, language="en_US", observed=False
    )
    days = np.array(sorted(calendar.get_named(holiday.library_name)), "datetime64[D]")
    if is_borrowed:
        # In some years Singapore's is a new moon later than India's, which is before 15 November.
        days[days >= np.datetime64(f"{year}-11-15")] -= np.timedelta64(_LUNAR_MONTH, "D")
    numbers = days.astype(np.int64) + holiday.days_after_listed
    # A feast of several days is dated by its first.
    return [int(day) for day in numbers[np.diff(numbers, prepend=-(10**6)) > 7]]


def _whitened(values: Floats, per_year: int) -> Floats:
    """The e of a typical airline model, (1 − B)(1 − Bˢ) y = (1 − 0.4 B)(1 − 0.6 Bˢ) e."""
    changes = np.diff(values[per_year:] - values[:-per_year], axis=0)
    polynomial = np.convolve([1, -0.4], [1, *[0] * (per_year - 1), -0.6])
    covariances = np.correlate(polynomial, polynomial, "full")[per_year + 1 :]
    factor = cholesky_banded(np.tile(covariances[:, None], len(changes)), lower=True)
    return np.asarray(solve_banded((per_year + 1, 0), factor, changes), dtype=np.float64)


def _p_value(y: Floats, known: Floats, tested: Floats, per_year: int) -> float:
    """An F test that the `tested` columns add nothing to a Huber regression of y on the `known`."""
    x, weights = np.column_stack([tested, known]), np.ones(len(y))
    for _ in range(6):
        inverse = np.linalg.pinv(x.T * weights @ x)
        coefficients = inverse @ (x.T @ (weights * y))
        residuals = y - x @ coefficients
        scale = max(1.48 * float(np.median(np.abs(residuals))), 1e-6 * float(y.std()), 1e-150)
        weights = 1 / np.maximum(np.abs(residuals) / (_HUBER * scale), 1)
    count = tested.shape[1]
    # Winter months are often the noisiest, so the variance is that of the holiday's own months.
    leverage = (tested**2).sum(axis=1)
    variance = max(scale**2, float(np.average((weights * residuals) ** 2, weights=leverage)))
    effects = coefficients[:count]
    statistic = effects @ np.linalg.pinv(inverse[:count, :count]) @ effects / (count * variance)
    return float(fdtrc(count, 3 * len(y) / per_year - count, statistic))
