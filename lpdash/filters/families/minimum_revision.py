"""LC, QL and CQ: the filters that expect the least revision (Proietti and Luati 2008, eq. 8).

Near the date of the estimate, let the series be a polynomial of degree k, whose last coefficient
is δ, plus white noise of variance σ². LC, QL and CQ have k = 1, 2 and 3. With w the symmetric
filter, v zero beyond lag q and ``m_r(v) = Σ j^r v_j``, the mean square revision over σ² is least at

    minimise    Σ (v_j - w_j)²  +  ratio · (m_k(v) - m_k(w))²,      ratio = δ²/σ²
    subject to  m_r(v) = m_r(w)  for r = 0 .. k - 1

The first term is the revision's variance and the second its squared bias. The solution runs along
a straight line as the ratio grows, so a new ratio costs one blend:

    v(ratio) = v₀ + λ (v∞ - v₀),      λ = ratio·s / (1 + ratio·s)

v₀ is the filter nearest to w that meets the constraints, and v∞ also meets the one for r = k.
s is the squared length, on the window, of the part of j^k that the lower powers cannot explain.
"""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from lpdash.errors import InputError
from lpdash.filters.filter import Filter, Floats, read_only
from lpdash.filters.penalties import penalised_steps, penalty_root
from lpdash.filters.settings import Family, Settings, Tuning

# k: how many moments each family must match exactly. The next one is only penalised.
ORDERS = {"LC": 1, "QL": 2, "CQ": 3}

# X-11's I/C ratio by filter length.
_MONTHLY_IC = {9: 1.0, 13: 3.5, 23: 4.5}
_QUARTERLY_IC = {5: 0.001, 7: 4.5}


@dataclass(frozen=True, eq=False)
class RatioLine:
    """All the filters of LC, QL or CQ: ``low + λ (high - low)``, ``λ = ratio·s / (1 + ratio·s)``.

    Attributes
    ----------
    low, high : Filter
        The filters at ratio 0 and at ratio ∞.
    s : float
        The filter is halfway at ratio ``1 / s``. It is 0 where the window is so short that the
        constraints alone fix the filter.

    Examples
    --------
    >>> from lpdash.filters import ratio_line
    >>> line = ratio_line("LC", h=6)
    >>> line.s, line.share(1 / 28)
    (28.0, 0.5)
    """

    low: Filter
    high: Filter
    s: float

    def share(self, ratio: float) -> float:
        """λ, from 0 at ratio 0 to 1 at ratio ∞."""
        product = ratio * self.s if self.s else 0.0
        return 1.0 if math.isinf(product) else product / (1 + product)

    def ratio(self, share: float) -> float:
        """The ratio at which λ equals `share`."""
        if share <= 0 or not self.s:
            return 0.0
        return math.inf if share >= 1 else share / (1 - share) / self.s

    def at(self, ratio: float) -> Filter:
        """The filter at a ratio δ²/σ²."""
        share = self.share(ratio)
        return Filter((1 - share) * self.low.weights + share * self.high.weights, self.low.q)


def musgrave_ratio(h: int, quarterly: bool = False) -> float:
    """The ratio δ²/σ² that makes LC the end filter of X-11, ``4 / (πR²)``.

    Parameters
    ----------
    h : int
        The filter has 2h + 1 terms. X-11 fixes the I/C ratio R for a few lengths; any other takes
        the nearest, or the longer of two equally near.
    quarterly : bool
        Use X-11's quarterly lengths, 5 and 7, in place of the monthly 9, 13 and 23. By default
        X-13 does not use this ratio for 7 terms, but ends on its 5-term filters.

    Returns
    -------
    float

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> round(musgrave_ratio(6), 4)
    0.1039
    """
    table = _QUARTERLY_IC if quarterly else _MONTHLY_IC
    nearest = min(table, key=lambda length: (abs(length - 2 * h - 1), -length))
    return ratio_from_ic(table[nearest])


def ratio_from_ic(ic: float) -> float:
    """The LC ratio that an I/C ratio R stands for, ``4 / (πR²)``."""
    square = ic * ic
    return 4 / (math.pi * square) if square else math.inf


def ic_ratio(ratio: float) -> float:
    """The I/C ratio that an LC ratio stands for, ``R = 2 / √(π ratio)``."""
    return 2 / math.sqrt(math.pi * ratio) if ratio else math.inf


def default_ratio(name: str, h: int) -> float:
    """Musgrave's ratio for LC; for QL and CQ, about halfway along the real-time line."""
    if name == "LC":
        return musgrave_ratio(h)
    order = ORDERS[name]
    return float(f"{1 / _squared_length(order, max(h, order) + 1.0):.2g}")


def _squared_length(order: int, points: float | Floats) -> float | Floats:
    """``|P_r|² = n b_1 … b_r``, of Gram's polynomial of degree r on n equally spaced points."""
    return points * math.prod(_recurrence(r, points) for r in range(1, order + 1))


def _recurrence(r: int, points: float | Floats) -> float | Floats:
    """b_r in ``P_(r+1)(x) = x P_r(x) - b_r P_(r-1)(x)``, with x counted from the middle point."""
    return r * r * (points**2 - r * r) / (4 * (4 * r * r - 1))


@lru_cache(maxsize=32)
def _ends_for_every_q(order: int, final: Filter, window: str) -> tuple[Floats, Floats, Floats]:
    """v0, v∞ and s, a row for each q, on lags from the oldest that any q reads to h.

    The polynomials P_r that are orthogonal on a window are known (Gram's), so nothing is solved.
    Along each one, the filter takes on the moment that the missing weights had:

        v₀ = w + Σ_(r < k) c_r P_r,    v∞ = v₀ + c_k P_k,    s = |P_k|²
        c_r = Σ_(j > q) w_j P_r(j) / |P_r|²
    """
    h = final.q
    q = np.arange(h + 1.0)[:, None]
    past = 2 * h - q if window == "nearest" else np.full_like(q, h)
    lags = np.arange(-past[0, 0], h + 1)
    symmetric = np.zeros(len(lags))
    symmetric[-2 * h - 1 :] = final.weights
    missing = symmetric * (lags > q)
    points, centred = past + q + 1, lags - (q - past) / 2

    previous, polynomial = np.zeros_like(centred), np.ones_like(centred)
    low = high = symmetric + missing.sum(axis=1, keepdims=True) / points
    for r in range(1, order + 1):
        following = centred * polynomial - _recurrence(r - 1, points) * previous
        previous, polynomial = polynomial, following
        length = np.asarray(_squared_length(r, points))
        moment = np.einsum("ij,ij->i", missing, polynomial)[:, None]
        step = np.divide(moment, length, out=np.zeros_like(moment), where=length > 0)
        low, high = high, high + step * polynomial
    return read_only(low), read_only(high), read_only(length[:, 0])


def _penalised_line(order: int, settings: Settings) -> RatioLine:
    """The line when ``α ∫ (Σ v_j sin jω)² dω`` over the passband is added to the objective."""
    h, q, past = settings.h, settings.q, settings.past
    symmetric = settings.symmetric
    exponents = np.arange(min(order, past + q) + 1)
    free, steps, lengths = penalised_steps(
        penalty_root(past, 2 * h - past, 1.0, 0.0, settings.tuned("timeliness")),
        np.pad(symmetric.weights[: h + q + 1], (past - h, 0)),
        (np.arange(-past, q + 1)[:, None] / h) ** exponents,
        symmetric.weights @ (symmetric.lags[:, None] / h) ** exponents,
    )
    return RatioLine(
        Filter(free + steps[:, :order].sum(axis=1), q),
        Filter(free + steps.sum(axis=1), q),
        float(lengths[order:].sum()) * h ** (2 * order),
    )


@lru_cache(maxsize=2048)
def line(name: str, settings: Settings) -> RatioLine:
    """The family's line for `settings`, which carry no ratio."""
    order, h, q, past = ORDERS[name], settings.h, settings.q, settings.past
    low, high, s = _ends_for_every_q(order, settings.symmetric, settings.window)
    if past + q + 1 < order:
        raise InputError(
            f"{name} needs {order} observations, and this window holds {past + q + 1}. "
            "Raise h or q, or choose LC."
        )
    if settings.tuned("timeliness") and q < h:
        return _penalised_line(order, settings)
    centre = low.shape[1] - h - 1
    window = slice(centre - past, centre + q + 1)
    return RatioLine(Filter(low[q, window], q), Filter(high[q, window], q), float(s[q]))


def _build(name: str, settings: Settings) -> Filter:
    ratio = default_ratio(name, settings.h) if settings.ratio is None else settings.ratio
    return line(name, settings._replace(ratio=None)).at(ratio)


def _family(name: str, title: str, summary: str) -> Family:
    timeliness = Tuning("Timeliness penalty, α", "Buys a shorter delay with more noise.", 1e6)
    return Family(
        name,
        title,
        summary,
        build=partial(_build, name),
        reads=("degree", "ratio", "kernel", "window"),
        tuning={"timeliness": timeliness},
        in_paper=True,
        takes_ic=name == "LC",
        any_target=True,
    )


LC = _family("LC", "Linear-constant", "Keeps a level exactly and allows for a slope. The calmest.")
QL = _family("QL", "Quadratic-linear", "Keeps a straight line exactly and allows for a bend.")
CQ = _family("CQ", "Cubic-quadratic", "Keeps a parabola exactly and allows for an S-bend.")

MUSGRAVE = Family(
    name="Musgrave",
    title="X-11's end filter",
    summary="LC on Henderson's filter, at the ratio that X-11 lists for each length.",
    build=partial(_build, "LC"),
    in_paper=True,
    takes_ic=True,
    any_target=True,
)
