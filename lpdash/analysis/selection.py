"""From the caller's choice of method to the estimators that carry it out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lpdash.analysis.estimators import Estimator, apply_at
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.methods import BENCHMARK, FIXED_FILTERS, METHODS, Replays, of_family
from lpdash.analysis.ratios import Fit, Refitted
from lpdash.errors import match_option
from lpdash.filters import FAMILIES, Floats, musgrave_ratio


class Fits(dict[str, Fit]):
    """Takes a name in any case, as `family` does."""

    def __missing__(self, name: str) -> Fit:
        for key, fit in self.items():
            if key.lower() == str(name).lower():
                return fit
        raise KeyError(f"There is no fit for {name!r}. Choose from {', '.join(self)}.")


@dataclass(frozen=True)
class Choice:
    """A key of METHODS, with the settings that apply to that method alone."""

    key: str
    ratio: float | None = None
    degree: int | None = None
    tuning: Mapping[str, float | None] = field(default_factory=dict)


class Selection:
    """`replayed` knows only the past at each date; `in_use` holds today's fitted ratio fixed.

    They agree at the last date, and are one and the same when there is no ratio to fit.
    """

    def __init__(self, replays: Replays, chosen: Choice) -> None:
        self._replays, self._history, self._chosen = replays, replays.history, chosen
        self.method = self._resolved(chosen.key)
        self.ratio = chosen.ratio
        if chosen.key in FAMILIES:
            self.replayed = self._of_family(chosen.key, chosen.ratio)
        else:
            self.replayed = replays["paper" if self.method in FAMILIES else self.method]
        self.in_use = self.replayed
        fitted = self.replayed if chosen.key in FAMILIES else replays[self.method]
        if isinstance(fitted, Refitted):
            self.ratio = fitted.fit.ratio
        if self.method in FAMILIES and (fitted is not self.replayed or self.ratio != chosen.ratio):
            self.in_use = self._of_family(self.method, self.ratio)
        if self.method == BENCHMARK:
            self.ratio = self.fits[BENCHMARK].ratio
        # Settings with no solution are refused now, not when a chart first needs them.
        self.in_use.filter(self._history.n - 1, 0)

    @cached_property
    def fits(self) -> dict[str, Fit]:
        history, fits = self._history, Fits()
        for key, method in self._replays.possible(FIXED_FILTERS).items():
            if isinstance(method, Refitted):
                fits[key] = method.fit
                continue
            revisions = method.revision[history.revised]
            ratio = musgrave_ratio(history.h, history.quarterly) if key == BENCHMARK else None
            fits[key] = Fit(ratio, float(revisions @ revisions) / (len(revisions) - 1))
        return fits

    @cached_property
    def paper_choice(self) -> str:
        return next(iter(self._replays.paper.shares(self._history.n - 1)))

    @property
    def recommended(self) -> str:
        return "auto" if self._history.n > self._history.warm_up else self.paper_choice

    def named(self, method: str | None) -> Estimator:
        """A method as `analyze` would use it if it were chosen; None is the one in use."""
        key = self.method if method is None else match_option("method", method, METHODS)
        return self.in_use if key == self.method else Selection(self._replays, Choice(key)).in_use

    def trend(self, date: int) -> Floats:
        """The whole trend as it was estimated at `date`."""
        history, h = self._history, self._history.h
        method = self.replayed
        if self.method == "auto" and date < history.warm_up:
            method = self._replays.paper
        trend = method.final[: date + 1].copy()
        trend[-h:] = method.estimates(slice(date, date + 1), range(h))[0, ::-1]
        # What is learnt about the end of a series does not hold at its start, but weights do.
        mirrored = method if self.method in (*FAMILIES, BENCHMARK) else self._replays.paper
        filters = [mirrored.filter(date, q) for q in range(h)]
        backward = np.flip(history.values[: 2 * h + 1])
        trend[:h] = apply_at(backward, slice(2 * h, 2 * h + 1), filters)[0]
        return trend

    def _resolved(self, key: str) -> str:
        if key == "auto":
            return self.recommended
        return self.paper_choice if key == "paper" else key

    def _of_family(self, name: str, ratio: float | None) -> Estimator:
        return of_family(self._history, name, ratio, self._chosen.degree, **self._chosen.tuning)
