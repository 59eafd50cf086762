"""The two ways in: analyse a series, or replay every method on it."""

from inspect import signature

from lpdash.analysis.backtesting import Backtest
from lpdash.analysis.bandwidth import Bandwidth
from lpdash.analysis.history import History
from lpdash.analysis.methods import METHODS
from lpdash.analysis.observations import SeriesLike
from lpdash.analysis.prepare import Prepared, ShockSetting, prepare_series
from lpdash.analysis.result import Analysis
from lpdash.analysis.scoring import FEWEST_SCORED, excluded_dates
from lpdash.analysis.selection import Choice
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
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    exclude: object = None,
    **tuning: float | None,
) -> Analysis:
    """The trend of `y` through to both ends, with the evidence for how it was estimated.

    `y` is a Series or an array, oldest first, with NaN at gaps. `h` is a number, None for
    cross-validation or "x11" for X-11's rule. `family` is a key of `METHODS`: None or "auto"
    for the recommendation, "paper" for the in-sample winner. `ratio` is δ²/σ² for LC, QL or CQ,
    and is fitted if left out. `degree`, `kernel`, `window` and `tuning` (``timeliness=``,
    ``smoothness=``) are as in `design`; one that the method does not use is refused. `exclude`
    is a period, or a first and a last, to leave out of the scores.

    `preset`, `log`, `shocks` and `seasonal` are as in `prepare_series`, whose result may stand in
    for `y`. With ``preset="agency"``, `h` left out is "auto": the longer of the two rules.

    >>> import numpy as np
    >>> line = analyze(np.arange(100.0), h=6, family="QL")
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
    history = History(prepared.data, bandwidth.h, shared_degree, kernel, window)
    chosen = Choice(key, ratio, degree, tuning)
    return Analysis(prepared, history, bandwidth, chosen, excluded_dates(history, exclude))


_KEYWORDS = [name for name in signature(analyze).parameters if name != "tuning"]


def backtest(
    y: "SeriesLike | Prepared",
    h: int | str | None = 6,
    log: bool | str | None = None,
    *,
    preset: str = "paper",
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    exclude: object = None,
) -> Backtest:
    """Every method replayed on `y`, each date with only what was known then.

    The arguments are those of `analyze`.
    """
    analysis = analyze(
        y,
        h,
        log=log,
        preset=preset,
        shocks=shocks,
        seasonal=seasonal,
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


def _refuse_unused(key: str, /, **given: bool) -> None:
    for setting, is_given in given.items():
        if is_given and setting not in METHODS[key].uses:
            users = [name for name, family in FAMILIES.items() if setting in family.uses]
            raise InputError(
                f"{METHODS[key].title} has no {setting} to set. Leave the {setting} out, or "
                f"choose a family that has one: {', '.join(users)}."
            )
