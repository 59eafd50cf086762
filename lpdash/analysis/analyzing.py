"""The two ways in: analyse a series, or replay every method on it."""

from contextlib import suppress
from dataclasses import replace
from inspect import signature

import pandas as pd

from lpdash.analysis.estimate.bandwidth import Bandwidth
from lpdash.analysis.estimate.history import History
from lpdash.analysis.estimate.methods import METHODS
from lpdash.analysis.estimate.releases import Matched, Releases, TooFewReleasesError
from lpdash.analysis.estimate.trend import Request
from lpdash.analysis.evaluate.backtest import Backtest
from lpdash.analysis.evaluate.findings import history_of
from lpdash.analysis.evaluate.scoring import FEWEST_SCORED, excluded_dates, replay_start
from lpdash.analysis.prepare import Prepared, ShockSetting, prepare_series
from lpdash.analysis.prepare.observations import SeriesLike
from lpdash.analysis.result import Analysis
from lpdash.errors import InputError, match_option, refuse_unknown, whole_number
from lpdash.filters import FAMILIES, KERNELS, MAX_DEGREE, TUNINGS, WINDOWS

_DEGREE = 3


def analyze(
    y: "SeriesLike | Prepared",
    h: int | str | None = None,
    family: str | None = None,
    ratio: float | None = None,
    log: bool | str | None = None,
    *,
    preset: str = "paper",
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
    vintages: pd.DataFrame | Releases | None = None,
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    exclude: object = None,
    **tuning: float | None,
) -> Analysis:
    """The trend of a series through to both ends, with the evidence for how it was estimated.

    Parameters
    ----------
    y : Series, array_like or Prepared
        Oldest first, with NaN at gaps.
    h : int, "cv", "x11" or "auto", optional
        The final trend reads h observations on each side. The rules are cross-validation, X-11's,
        and the longer of those two. Left out, it is "cv", or "auto" with ``preset="agency"``.
    family : str, optional
        A key of `METHODS`: by default "auto", the recommendation; "paper" for the in-sample winner.
    ratio : float, optional
        δ²/σ² for LC, QL or CQ, from 0 to inf. Left out, it is fitted.
    log : bool or "auto", optional
        Whether to work in logs.
    preset : {"paper", "agency"}
        "agency" makes "auto" the default of `h`, `log`, `shocks` and `seasonal`.
    shocks : "auto", False or list of (kind, date), optional
        The outliers and level shifts to set aside.
    seasonal : "auto", bool or "stl", optional
        Whether to take a season out, as in `prepare_series`.
    vintages : DataFrame or Releases, optional
        Every release of the series, as `read_vintages` gives them. `y` is then the latest release,
        or a sample of it, and the methods learn from and are judged on its real revisions.
    degree, kernel, window, **tuning
        As in `design`. One that the method does not use is refused.
    exclude : period, or a pair of the first and the last, optional
        Dates to leave out of the scores.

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
    key = "auto" if family is None else match_option("method", family, METHODS)
    kernel, window = (
        match_option("kernel", kernel, KERNELS),
        match_option("window", window, WINDOWS),
    )
    if degree is not None:
        degree = whole_number("The degree", degree, 0, MAX_DEGREE)
    _refuse_unused(
        key,
        ratio=ratio is not None,
        degree=degree not in (None, _DEGREE),
        kernel=kernel != "henderson",
        window=window != "fixed",
        **{name: value not in (None, 0) for name, value in tuning.items()},
    )
    own_degree = key in FAMILIES and FAMILIES[key].own_degree
    shared_degree = _DEGREE if degree is None or own_degree else degree
    if h is None and key in FAMILIES:
        h = FAMILIES[key].only_h
    prepared = _prepared(y, preset, log, shocks, seasonal)
    if h is None and prepared.preset == "agency":
        h = "auto"
    bandwidth = Bandwidth(prepared, None if h is False else h, shared_degree, kernel)
    history = history_of(prepared, bandwidth.h, shared_degree, kernel, window)
    matched = None if vintages is None else _matched(vintages, prepared, history)
    request, excluded = Request(key, ratio, degree, tuning), excluded_dates(history, exclude)
    return Analysis(prepared, history, bandwidth, request, excluded, matched)


_KEYWORDS = [name for name in signature(analyze).parameters if name != "tuning"]


def backtest(
    y: "SeriesLike | Prepared",
    h: int | str | None = 6,
    log: bool | str | None = None,
    *,
    preset: str = "paper",
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
    vintages: pd.DataFrame | Releases | None = None,
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    exclude: object = None,
) -> Backtest:
    """Every method replayed on `y`, each date with only what was known then.

    Parameters
    ----------
    y : Series, array_like or Prepared
        Oldest first, with NaN at gaps.
    h, log, preset, shocks, seasonal, vintages, degree, kernel, window, exclude
        As in `analyze`, but h is 6 unless it is given.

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
    analysis = analyze(
        y,
        h,
        log=log,
        preset=preset,
        shocks=shocks,
        seasonal=seasonal,
        vintages=vintages,
        degree=degree,
        kernel=kernel,
        window=window,
        exclude=exclude,
    )
    if analysis.backtest is None:
        raise InputError(
            f"The series is too short to replay at h = {analysis.h}: fewer than {FEWEST_SCORED} "
            "final values follow the warm-up. Lower h or use a longer series."
        )
    return analysis.backtest


def _prepared(
    y: "SeriesLike | Prepared",
    preset: str,
    log: bool | str | None,
    shocks: ShockSetting | None,
    seasonal: bool | str | None,
) -> Prepared:
    if not isinstance(y, Prepared):
        return prepare_series(y, preset, log=log, shocks=shocks, seasonal=seasonal)
    if log is not None or seasonal is not None or preset not in ("paper", y.preset):
        raise InputError(
            "This series is prepared already. Give preset, log and seasonal to prepare_series."
        )
    return y if shocks is None else y.with_shocks(shocks)


def _matched(vintages: pd.DataFrame | Releases, prepared: Prepared, history: History) -> Matched:
    releases = vintages if isinstance(vintages, Releases) else Releases(vintages)
    matched = releases.match(prepared.given, prepared.data)
    with suppress(InputError):
        if replay_start(replace(history, vintages=matched.vintages)) is not None:
            return matched
    raise TooFewReleasesError(
        f"The releases begin with {releases.names[0]} and cover too little of this sample to "
        f"replay at h = {history.h}: fewer than {FEWEST_SCORED} final values follow the warm-up. "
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
