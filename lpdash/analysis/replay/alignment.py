"""Real releases, lined up with the dates of a sample: the first release that holds each date."""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.caching import cached
from lpdash.analysis.prepare.observations import Observations, filled
from lpdash.analysis.replay.releases import Releases, last_periods
from lpdash.analysis.replay.vintages import Positions, Revised, Version, Vintages
from lpdash.errors import InputError
from lpdash.filters import Floats

_SAME_VALUE = 1e-6
# A series this near the latest release is taken for a slightly different copy of it.
_NEAR = 0.05


class AlignedReleases(NamedTuple):
    """`vintages` are in the series' own base, and in logs if the series is.

    By date, `used` is the row in `releases` of the first release that holds it, and `bases` turns a
    value into that release's base. Dates before `first_released` come from the oldest release, cut
    short. `exact` is False if the series is only near the latest release.
    """

    releases: Releases
    vintages: Vintages
    used: Positions
    bases: Floats
    first_released: int
    exact: bool

    def between(self, start: int, stop: int) -> "AlignedReleases":
        return AlignedReleases(
            self.releases,
            self.vintages.between(start, stop),
            self.used[start:stop],
            self.bases[start:stop],
            max(self.first_released - start, 0),
            exact=True,
        )


def align(releases: Releases, given: Observations) -> AlignedReleases:
    """The releases up to the one of which `given` is a sample."""
    sample = given.log, tuple(given.index[[0, -1]]), given.values.tobytes()
    return AlignedReleases(releases, *_aligned(releases, sample, given=given))


@cached
def _aligned(
    releases: Releases, _sample: object, *, given: Observations
) -> tuple[Vintages, Positions, Floats, int, bool]:
    """The result leaves `releases` out, since a cache that held its owner would never be freed."""
    values, bases = releases.on(given.index), releases.linked.bases
    last, exact = _row_of(given, values, bases)
    values = values[: last + 1] * bases[last]
    ends = np.where(np.isnan(values).all(axis=1), -1, last_periods(values))
    used = np.searchsorted(np.maximum.accumulate(ends), np.arange(len(given.values)))
    versions = []
    for row in np.unique(used):
        start, end = int(np.isnan(values[row]).argmin()), int(ends[row])
        published = values[row, start : end + 1]
        if given.log and (not_positive := np.flatnonzero(published <= 0)).size:
            raise InputError(
                f"The release {releases.names[row]} has no positive value at "
                f"{given.label(start + int(not_positive[0]))}, and logs need one. Turn logs off."
            )
        published = np.log(published) if given.log else published
        versions.append(Version(end, filled(published, ~np.isnan(published))))
    return Revised.of(versions), used, bases[used] / bases[last], max(int(ends[0]), 0), exact


def _row_of(given: Observations, values: Floats, bases: Floats) -> tuple[int, bool]:
    """The latest release of which `given` is a sample, and whether it is so exactly."""
    series, own = given.given.to_numpy()[given.observed], values[:, given.observed]
    same = np.isclose(own * bases[:, None], series, rtol=_SAME_VALUE, atol=0)
    if (rows := np.flatnonzero(same.all(axis=1))).size:
        return int(rows[-1]), True
    gaps = np.abs(own[-1] - series)
    if gaps.mean() <= _NEAR * np.abs(series).mean():
        return len(values) - 1, False
    at = int(gaps.argmax())
    theirs = "none" if np.isnan(own[-1, at]) else f"{own[-1, at]:.10g}"
    date = given.frequency.label(given.index[given.observed][at])
    raise InputError(
        f"The series is not one of these releases: at {date} it has {series[at]:.10g}, and the "
        f"latest release has {theirs}. Give that release, with its dates, as the series."
    )


def given_at(
    date: int, given: Observations, releases: AlignedReleases | None, start: int = 0
) -> Observations:
    """The values from `start` to `date`, as they were known at `date`."""
    if releases is None:
        return given.between(start, date + 1)
    values = releases.vintages.known(date)[start - date - 1 :]
    return given.between(date + 1 - len(values), date + 1).as_released(values)
