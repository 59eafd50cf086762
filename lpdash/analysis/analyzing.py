"""The two ways in: analyse a series, or replay every method on it."""

from lpdash.analysis.backtesting import Backtest
from lpdash.analysis.bandwidth import Bandwidth
from lpdash.analysis.history import History
from lpdash.analysis.methods import METHODS, Replays
from lpdash.analysis.observations import SeriesLike, observe
from lpdash.analysis.result import Analysis
from lpdash.analysis.scoring import FEWEST_SCORED, excluded_dates
from lpdash.analysis.selection import Choice
from lpdash.errors import InputError
from lpdash.filters import FAMILIES, KERNELS, MAX_DEGREE, WINDOWS
from lpdash.filters.settings import choice, whole_number

_DEGREE = 3


def analyze(
    y: SeriesLike,
    h: int | str | None = None,
    family: str | None = None,
    ratio: float | None = None,
    log: bool = False,
    *,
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

    >>> import numpy as np
    >>> line = analyze(np.arange(100.0), h=6, family="QL")
    >>> float(line.frame["trend"].iloc[-1].round(6))
    99.0
    """
    key = "auto" if family is None else choice("method", family, METHODS)
    kernel, window = choice("kernel", kernel, KERNELS), choice("window", window, WINDOWS)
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
    # A family with its own final trend keeps its degree to itself.
    shared_degree = _DEGREE if degree is None or METHODS[key].own_target else degree
    if h is None and key in FAMILIES:
        h = FAMILIES[key].only_h
    data = observe(y, bool(log))
    bandwidth = Bandwidth(data, h, shared_degree, kernel)
    history = History(data, bandwidth.h, shared_degree, kernel, window)
    chosen = Choice(key, ratio, degree, tuning)
    return Analysis(Replays(history), bandwidth, chosen, excluded_dates(history, exclude))


def backtest(
    y: SeriesLike,
    h: int | str | None = 6,
    log: bool = False,
    *,
    degree: int | None = None,
    kernel: str = "henderson",
    window: str = "fixed",
    exclude: object = None,
) -> Backtest:
    """Every method replayed on `y`, each date with only what was known then.

    The arguments are those of `analyze`.
    """
    analysis = analyze(y, h, log=log, degree=degree, kernel=kernel, window=window, exclude=exclude)
    if analysis.backtest is None:
        raise InputError(
            f"The series is too short to replay at h = {analysis.h}: fewer than {FEWEST_SCORED} "
            "final values follow the warm-up. Lower h or use a longer series."
        )
    return analysis.backtest


def _refuse_unused(key: str, /, **given: bool) -> None:
    for setting, is_given in given.items():
        if is_given and setting not in METHODS[key].uses:
            users = [name for name, family in FAMILIES.items() if setting in family.uses]
            if not users:
                raise InputError(f"There is no setting named {setting}. Leave it out.")
            raise InputError(
                f"{METHODS[key].title} has no {setting} to set. Leave the {setting} out, or "
                f"choose a family that has one: {', '.join(users)}."
            )
