"""Every release of a series: checked, linked across changes of base, and packed for travel."""

import base64
import json
import zlib
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.caching import Cache, cached_property
from lpdash.analysis.prepare.labels import Index, with_dates
from lpdash.analysis.replay.vintages import Positions
from lpdash.errors import InputError
from lpdash.filters import Floats
from lpdash.periods import Frequency, frequency_of

FEWEST_KEPT = 300
MAX_CELLS = 2_000_000
MAX_PERIODS = 5_000
MAX_PACKED = 2_000_000

_LONGEST_NAME = 40
_FEWEST_SHARED = 6
_EVEN_MOVE = 3
_CLEAR_MOVE = 0.02
_LINKING_YEARS = 10


class TooFewReleasesError(InputError):
    """The releases cover too few dates to replay at this h and on this sample.

    Examples
    --------
    >>> import lpdash
    >>> y = lpdash.read_example("gdp")
    >>> try:
    ...     lpdash.analyze(y, vintages=pd.DataFrame({"old": y[:-1], "new": y}))
    ... except TooFewReleasesError:
    ...     analysis = lpdash.analyze(y)
    """


class Linked(NamedTuple):
    """A row for each release, all in the last one's base; `bases` turns a row back into its own."""

    values: Floats
    bases: Floats


class Releases:
    """A table of vintages, checked once, to analyse many times.

    `analyze` and `backtest` take one wherever they take the table itself. It remembers the work
    that does not depend on h or the method, so a second analysis is quicker than the first.

    Parameters
    ----------
    table : DataFrame
        Periods down and a column for each release, oldest first, as `read_vintages` gives it.

    Attributes
    ----------
    periods : Index
    names : tuple of str
        The label of each release that is kept.
    values : ndarray
        A row for each of those releases, as published.
    dropped : int
        How many of the oldest releases were left out, to stay within 2,000,000 cells.

    References
    ----------
    docs/vintages.md

    Examples
    --------
    >>> table = pd.DataFrame({"May": [10, 11, None], "June": [10, 12, 13]})
    >>> Releases.unpack(Releases(table).pack())
    <Releases: 2 from May to June, of 3 periods>
    """

    def __init__(self, table: pd.DataFrame) -> None:
        if not isinstance(table, pd.DataFrame) or table.index.nlevels > 1:
            raise InputError(
                "Give the vintages as a DataFrame with periods down and a column for each "
                "release, as read_vintages returns them."
            )
        table = _in_order(table.dropna(how="all").dropna(how="all", axis="columns"))
        if table.shape[1] < 2:
            raise InputError("The vintages hold fewer than two releases. Leave them out.")
        if len(table) > MAX_PERIODS:
            raise InputError(
                f"The vintages cover {len(table):,} periods, and the limit is {MAX_PERIODS:,}. "
                "Remove the oldest periods."
            )
        self.cache = Cache()
        self.dropped = max(table.shape[1] - MAX_CELLS // len(table), 0)
        self.periods: Index = table.index
        self.names = _names(table.columns)[self.dropped :]
        self.values = _numbers(table.iloc[:, self.dropped :])
        if np.sign(np.diff(last_periods(self.values))).sum() < 0:
            raise InputError(
                "The releases run from the newest to the oldest. Reverse the order of the columns."
            )

    def __repr__(self) -> str:
        first, last = self.names[0], self.names[-1]
        return (
            f"<Releases: {len(self.names)} from {first} to {last}, of {len(self.periods)} periods>"
        )

    @cached_property
    def linked(self) -> Linked:
        """A value that a release leaves out stands as it was last published."""
        values, steps = self.values.copy(), np.ones(len(self.values))
        frequency = frequency_of(self.periods)
        for k in range(1, len(values)):
            steps[k] = change_of_base(values[k - 1], values[k], frequency)
            np.copyto(values[k], steps[k] * values[k - 1], where=np.isnan(values[k]))
        bases = np.cumprod(steps, dtype=np.float64)
        bases /= bases[-1]
        return Linked(values / bases[:, None], bases)

    def on(self, index: Index) -> Floats:
        """The linked values at these periods, a row for each release; NaN where it has none."""
        places = self.periods.get_indexer(_as_dates(index))
        return np.where(places < 0, np.nan, self.linked.values[:, places])

    def pack(self) -> str:
        """The releases as at most 2,000,000 characters of text, from which `unpack` restores them.

        Only the cells that differ from the release before are written. If that is still too
        long, the oldest releases are left out, but the last 300 never are.
        """
        kept = len(self.names)
        while len(text := self._packed(kept)) > MAX_PACKED:
            if kept <= FEWEST_KEPT:
                raise InputError(
                    f"The last {kept} releases revise too many values for the page to keep. "
                    "Remove the oldest periods from the file, or use the command line."
                )
            kept = max(int(0.95 * kept * MAX_PACKED / len(text)), FEWEST_KEPT)
        return text

    @classmethod
    def unpack(cls, text: str) -> "Releases":
        """The releases that `pack` wrote. Anything else raises `InputError`."""
        try:
            table, dropped = _unpacked(text)
            releases = cls(table)
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError, zlib.error):
            raise InputError("The kept releases are damaged. Choose the file again.") from None
        releases.dropped += dropped
        return releases

    def _packed(self, kept: int) -> str:
        values, periods = self.values[-kept:], self.periods
        before = np.vstack([np.full(len(periods), np.nan), values[:-1]])
        changed = (values != before) & ~(np.isnan(values) & np.isnan(before))
        dated = isinstance(periods, pd.DatetimeIndex)
        header = {
            "periods": (periods.astype(str) if dated else periods).tolist(),
            "dated": dated,
            "names": self.names[-kept:],
            "dropped": self.dropped + len(self.names) - kept,
        }
        cells = np.packbits(changed).tobytes() + values[changed].astype("<f8").tobytes()
        return base64.b64encode(zlib.compress(json.dumps(header).encode() + b"\n" + cells)).decode()


def change_of_base(old: Floats, new: Floats, frequency: Frequency) -> float:
    """The factor by which `new` was rebased, or 1 if it was only revised.

    A revision moves recent values, or moves values unevenly; a new base moves them all alike.
    With r = new / old on the shared periods, values moved alike if

        |median(r) − 1| > 3 median|r − median(r)|

    It is a new base if two of these hold: all periods moved alike; the last ten years did; those
    years moved by over 2%. The factor is their median r, as chained series drift further back.
    """
    shared = np.abs(np.sign(old) + np.sign(new)) == 2
    ratios = new[shared] / old[shared]
    if len(ratios) < _FEWEST_SHARED or 2 * np.count_nonzero(ratios == 1) >= len(ratios):
        return 1.0
    recent = ratios[-_LINKING_YEARS * (frequency.per_year or 12) :]
    factor = float(np.median(recent))
    signs = _moved_evenly(ratios), _moved_evenly(recent), abs(factor - 1) > _CLEAR_MOVE
    return factor if sum(signs) >= 2 else 1.0


def _moved_evenly(ratios: Floats) -> bool:
    middle = np.median(ratios)
    return bool(abs(middle - 1) > _EVEN_MOVE * np.median(np.abs(ratios - middle)))


def _as_dates(index: Index) -> Index:
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    rows = with_dates(pd.Series(np.arange(len(table)), table.index))
    table = table.iloc[np.asarray(rows, np.intp)].set_axis(_as_dates(rows.index))
    if table.index.has_duplicates or table.index.hasnans:
        raise InputError("The vintages need one row for each period, and a period for each row.")
    if isinstance(table.columns, pd.DatetimeIndex | pd.PeriodIndex):
        table = table.sort_index(axis="columns", kind="stable")
    return table.sort_index() if table.index.dtype.kind in "iufM" else table


def _names(columns: Index) -> tuple[str, ...]:
    if isinstance(columns, pd.DatetimeIndex):
        columns = columns.strftime("%Y-%m" if (columns.day == 1).all() else "%Y-%m-%d")
    # JSON can carry half a surrogate pair, which no file could be written with.
    return tuple(str(name)[:_LONGEST_NAME].encode(errors="replace").decode() for name in columns)


def _numbers(table: pd.DataFrame) -> Floats:
    try:
        values = np.array(table.to_numpy(float, na_value=np.nan).T, order="C")
    except (TypeError, ValueError):
        raise InputError(
            "The vintages hold text where a number belongs. Correct it, or leave it empty."
        ) from None
    sizes = np.abs(values)
    if (wild := (sizes > 1e100) | ((sizes > 0) & (sizes < 1e-100))).any():
        release, period = np.argwhere(wild)[0]
        raise InputError(
            f"The release {_names(table.columns)[release]} gives {values[release, period]:g} for "
            f"{frequency_of(table.index).label(table.index[period])}. "
            "Correct it, or leave it empty."
        )
    return values


def last_periods(values: Floats) -> Positions:
    """For each row, the position of its last value."""
    return np.asarray(values.shape[1] - 1 - np.isnan(values)[:, ::-1].argmin(axis=1))


def _unpacked(text: Any) -> tuple[pd.DataFrame, int]:
    if len(text) > MAX_PACKED:
        raise ValueError
    inflater = zlib.decompressobj()
    content = inflater.decompress(base64.b64decode(text, validate=True), 9 * MAX_CELLS)
    line, _, cells = content.partition(b"\n")
    if not inflater.eof or len(line) > MAX_PACKED:
        raise ValueError
    header = json.loads(line)
    periods, names, dropped = header["periods"], header["names"], int(header["dropped"])
    size = len(names) * len(periods)
    if not 0 < size <= MAX_CELLS or dropped < 0:
        raise ValueError
    bits = np.frombuffer(cells, np.uint8, -(-size // 8))
    changed = np.unpackbits(bits, count=size).astype(bool).reshape(len(names), -1)
    values = np.full(changed.shape, np.nan)
    values[changed] = np.frombuffer(cells, "<f8", offset=len(bits))
    for k in range(1, len(values)):
        np.copyto(values[k], values[k - 1], where=~changed[k])
    index = pd.DatetimeIndex(periods) if header["dated"] else pd.Index(periods)
    return pd.DataFrame(values.T, index, list(map(str, names))), dropped
