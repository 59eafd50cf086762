"""The two ways in: analyse a series, or replay every method on it."""

from collections.abc import Iterable
from contextlib import suppress
from inspect import signature

import pandas as pd

from lpdash.analysis.estimate.bandwidth import Bandwidth
from lpdash.analysis.estimate.methods import CUSTOM, METHODS, Request
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.evaluate.backtest import Backtest
from lpdash.analysis.evaluate.scoring import FEWEST_SCORED, replay_start
from lpdash.analysis.prepare import HolidaySetting, Prepared, ShockSetting, prepare_series
from lpdash.analysis.prepare.observations import SeriesLike
from lpdash.analysis.prepare.shocks import read_rules
from lpdash.analysis.replay.alignment import align
from lpdash.analysis.replay.preparing import Progress, Replay, replay_of, todays_data
from lpdash.analysis.replay.releases import Releases, TooFewReleasesError
from lpdash.analysis.result import Analysis
from lpdash.errors import InputError, match_option, refuse_unknown, whole_number
from lpdash.filters import (
    FAMILIES,
    KERNELS,
    MAX_DEGREE,
    TUNINGS,
    USUAL_H,
    WINDOWS,
    Filter,
    FinalTrend,
    TargetLike,
    check_filters,
    final_trend,
    ratio_for_ic,
    refuse_unsuited,
)

_DEGREE = 3


def analyze(
    y: "SeriesLike | Prepared",
    h: int | str | None = None,
    family: str | Iterable[Filter] | None = None,
    ratio: float | None = None,
    log: bool | str | None = None,
    *,
    preset: str = "paper",
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
    holidays: HolidaySetting | None = None,
    vintages: pd.DataFrame | Releases | None = None,
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    ic: float | None = None,
    target: TargetLike = None,
    lam: float | None = None,
    exclude: object = None,
    progress: Progress | None = None,
    **tuning: float | None,
) -> Analysis:
    """The trend of a series through to both ends, with the evidence for how it was estimated.

    Parameters
    ----------
    y : Series, array_like or Prepared
        Oldest first, with NaN at gaps.
    h : int, "cv", "paper", "x11" or "auto", optional
        The final trend reads h observations on each side. The rules are cross-validation by the
        mean, the same by the sum as in the paper, X-11's, and the longer of "cv" and "x11". Left
        out, it is "cv"; with ``preset="agency"``, "x11" on monthly and quarterly data and else
        "auto". Any other target has an h of its own, which is cut to fit a short series.
    family : str or list of Filter, optional
        A key of `METHODS`: by default "auto", the recommendation; "paper" for the in-sample winner.
        Or your own filters for q = 0 to h, the last of which gives the final trend.
    ratio : float, optional
        δ²/σ² for LC, QL or CQ, from 0 to inf. Left out, it is fitted.
    log : bool or "auto", optional
        Whether to work in logs.
    preset : {"paper", "agency"}
        "agency" makes "auto" the default of `log`, `shocks` and `seasonal`.
    shocks : "auto", False or list of (kind, date), optional
        The outliers and level shifts to set aside, as in `prepare_series`.
    seasonal, holidays : optional
        Whether to take a season out, and with which moving holidays, as in `prepare_series`.
    vintages : DataFrame or Releases, optional
        Every release of the series, as `read_vintages` gives them. `y` is then the latest release,
        or a sample of it, and the methods learn from and are judged on its real revisions.
    degree, kernel, window, **tuning
        As in `design`. One that the method does not use is refused.
    ic : float, optional
        For LC or Musgrave, an I/C ratio in place of `ratio`. The method is then LC at the ratio
        that it stands for, and "musgrave" in the ranking keeps X-11's.
    target : str or Filter, optional
        The final trend, as in `design`. Under "hp", shocks are left in unless `shocks` is given.
    lam : float, optional
        Hodrick and Prescott's λ: by default 6.25 for years, 1,600 for quarters or a series with no
        dates, and 129,600 for months.
    exclude : period, a pair of the first and the last, or a list of such pairs, optional
        Dates to leave out of the scores.
    progress : callable, optional
        Gets the number of dates done and the number to do, while a seasonal series is replayed.

    Returns
    -------
    Analysis

    Raises
    ------
    InputError
        If the series or a setting cannot be used. The message says why, and what to do.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> line = analyze(pd.Series(range(100)), h=6, family="QL")
    >>> float(line.frame["trend"].iloc[-1].round(6))
    99.0
    """
    refuse_unknown(tuning, [*TUNINGS, *_KEYWORDS])
    filters: tuple[Filter, ...] = ()
    if isinstance(family, Iterable) and not isinstance(family, str):
        key, filters = CUSTOM, check_filters(family)
        h = _h_of_own_filters(filters, h)
    else:
        key = "auto" if family is None else match_option("method", family, METHODS)
    if ic is not None:
        ratio = ratio_for_ic(key, ic, ratio)
    kernel, window = (
        match_option("kernel", kernel, KERNELS),
        match_option("window", window, WINDOWS),
    )
    if degree is not None:
        degree = whole_number("The degree", degree, 0, MAX_DEGREE)
    _refuse_unused(
        key,
        ratio=ratio is not None and ic is None,
        degree=degree not in (None, _DEGREE),
        kernel=kernel != "henderson",
        window=window != "fixed",
        **{name: value not in (None, 0) for name, value in tuning.items()},
    )
    key = key if ic is None else "LC"
    own_degree = key in FAMILIES and FAMILIES[key].own_degree
    shared_degree = _DEGREE if degree is None or own_degree else degree
    if h is None and key in FAMILIES:
        h = FAMILIES[key].only_h
    # Checked before the series is prepared, which may run X-13.
    trend = final_trend(target, lam)
    refuse_unsuited(key, trend)
    trend.refuse_unused(degree, kernel)
    if shocks is None and trend.declared.has_gap and _has_presets_shocks(y):
        shocks = False
    prepared = _prepared(y, preset, log, shocks, seasonal, holidays)
    per_year = prepared.given.frequency.per_year
    if reason := trend.declared.why_not_for(per_year):
        raise InputError(f"{reason} Choose another final trend.")
    trend = final_trend(target, lam, per_year)
    bandwidth = Bandwidth(prepared, "cv" if h is False else h, shared_degree, kernel, trend, window)
    shape = bandwidth.h, shared_degree, kernel, window, trend
    # A series too short for these settings is refused before the costly replay.
    RevisionProblem(prepared.data, todays_data(prepared), *shape)
    releases = None if vintages is None else _enough_releases(vintages, prepared, *shape)
    _check_lengths(filters, len(prepared.data.values))
    given = tuple((name, value) for name, value in tuning.items() if value is not None)
    is_tuned = key in FAMILIES
    analysis = Analysis(
        prepared,
        replay_of(prepared, releases, progress=progress),
        bandwidth,
        Request(key, ratio, degree if own_degree else None, given if is_tuned else (), filters),
        degree=shared_degree,
        kernel=kernel,
        window=window,
        exclude=exclude,
    )
    # A period that cannot be left out is refused now, not when a score is first needed.
    _ = analysis.scored
    return analysis


_KEYWORDS = [name for name in signature(analyze).parameters if name != "tuning"]


def backtest(
    y: "SeriesLike | Prepared",
    h: int | str | None = USUAL_H,
    log: bool | str | None = None,
    *,
    preset: str = "paper",
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
    holidays: HolidaySetting | None = None,
    vintages: pd.DataFrame | Releases | None = None,
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    target: TargetLike = None,
    lam: float | None = None,
    exclude: object = None,
) -> Backtest:
    """Every method replayed on `y`, each date with only what was known then.

    Parameters
    ----------
    y : Series, array_like or Prepared
        Oldest first, with NaN at gaps.
    h, log, preset, shocks, seasonal, holidays, vintages, degree, kernel, window
    target, lam, exclude
        As in `analyze`, but for the local polynomial h is 6 unless it is given.

    Returns
    -------
    Backtest

    Raises
    ------
    InputError
        As `analyze` does, and if the series is too short to replay.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> import lpdash
    >>> b = backtest(lpdash.read_example("production"), h=6, log=True)
    >>> revisions = b.real_time[["auto", "musgrave"]].rsub(b.final, axis=0).dropna()
    >>> revisions.abs().mean().idxmin()
    'auto'
    """
    if h is USUAL_H and not final_trend(target).is_polynomial:
        h = None
    analysis = analyze(
        y,
        h,
        log=log,
        preset=preset,
        shocks=shocks,
        seasonal=seasonal,
        holidays=holidays,
        vintages=vintages,
        degree=degree,
        kernel=kernel,
        window=window,
        target=target,
        lam=lam,
        exclude=exclude,
    )
    if analysis.backtest is None:
        raise InputError(
            f"The series is too short to replay at h = {analysis.h}: fewer than {FEWEST_SCORED} "
            "final values follow the warm-up. Lower h or use a longer series."
        )
    return analysis.backtest


def _has_presets_shocks(y: "SeriesLike | Prepared") -> bool:
    """Whether the shocks are as the preset has them, and so are not the caller's own choice."""
    if not isinstance(y, Prepared):
        return True
    return y.preset == "agency" and y.rules == read_rules(y.given, "auto")


def _prepared(
    y: "SeriesLike | Prepared",
    preset: str,
    log: bool | str | None,
    shocks: ShockSetting | None,
    seasonal: bool | str | None,
    holidays: HolidaySetting | None,
) -> Prepared:
    if not isinstance(y, Prepared):
        return prepare_series(
            y, preset, log=log, shocks=shocks, seasonal=seasonal, holidays=holidays
        )
    if any(each is not None for each in (log, seasonal, holidays)) or preset not in (
        "paper",
        y.preset,
    ):
        raise InputError(
            "This series is prepared already. Give preset, log, seasonal and holidays to "
            "prepare_series."
        )
    return y if shocks is None else y.with_shocks(shocks)


def _h_of_own_filters(filters: tuple[Filter, ...], h: int | str | None) -> int:
    own = len(filters) - 1
    if h not in (None, own):
        raise InputError(f"Your filters are for h = {own}, not {str(h)[:40]}. Leave h out.")
    return own


def _check_lengths(filters: tuple[Filter, ...], n: int) -> None:
    longest = max((len(each.weights) for each in filters), default=0)
    if longest > max(n // 2, 2 * len(filters) - 1):
        raise InputError(
            f"One of your filters has {longest} weights, too many for {n} observations. "
            "Use shorter filters or a longer series."
        )


def _enough_releases(
    vintages: pd.DataFrame | Releases,
    prepared: Prepared,
    h: int,
    degree: int,
    kernel: str,
    window: str,
    target: FinalTrend,
) -> Releases:
    releases = vintages if isinstance(vintages, Releases) else Releases(vintages)
    aligned = align(releases, prepared.given)
    replay = Replay(aligned.vintages, aligned.vintages, releases=aligned)
    with suppress(InputError):
        if replay_start(RevisionProblem(prepared.data, replay, h, degree, kernel, window, target)):
            return releases
    raise TooFewReleasesError(
        f"The releases begin with {releases.names[0]} and cover too little of this sample to "
        f"replay at h = {h}: fewer than {FEWEST_SCORED} final values follow the warm-up. "
        "Lower h, end the sample later, or leave the vintages out."
    )


def _refuse_unused(key: str, /, **given: bool) -> None:
    for setting, is_given in given.items():
        if is_given and setting not in METHODS[key].uses:
            users = [name for name, family in FAMILIES.items() if setting in family.uses]
            raise InputError(
                f"{METHODS[key].title} has no {setting} to set. Leave the {setting} out, or "
                f"choose a family that has one: {', '.join(users)}."
            )
