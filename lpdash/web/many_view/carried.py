"""Results that the browser carries from one request to the next, as text that it never opens.

Nothing in them is taken on trust: `well_formed` turns down whatever does not unpack.
"""

import base64
import json
import zlib
from typing import Any

import numpy as np
import pandas as pd

from lpdash.exports.rows import SummaryRow
from lpdash.filters import Filter
from lpdash.many.job import Job, SeriesTrend
from lpdash.many.ranking import Choice, Ranking
from lpdash.many.windows import MOST_DATES, SeriesWindows, depth
from lpdash.periods import Frequency
from lpdash.web.uploads import checked_text

_MOST_TEXT = 2**24


def _packed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content, 4)).decode()


def _unpacked(text: str, most: int) -> bytes:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(text, validate=True), most)
    except zlib.error:
        raise ValueError from None
    if not inflater.eof:
        raise ValueError
    return content


def dumps(value: Any) -> str:
    return _packed(json.dumps(value).encode())


def loads(text: str) -> Any:
    return json.loads(_unpacked(text, _MOST_TEXT))


def pack_replay(replay: SeriesWindows) -> list[Any]:
    """Each row mostly repeats the one before, so the tables compress well."""
    dates = np.diff([replay.usable, replay.scored, replay.periods, replay.years], prepend=0)
    tables = [
        _packed(each.astype("<f8").tobytes()) for each in (replay.windows, replay.shifts, dates.T)
    ]
    return [*tables, replay.first_known, replay.rounding, replay.span, replay.seasonal]


def unpack_replay(carried: list[Any], job: Job) -> SeriesWindows:
    *tables, first_known, rounding, (first, last), seasonal = carried
    windows, shifts, steps = (
        np.frombuffer(_unpacked(text, 8 * width * MOST_DATES + 1), "<f8").reshape(-1, width)
        for text, width in zip(tables, (job.window_length, depth(job.h), 4), strict=True)
    )
    is_sound = (
        len(windows) == len(shifts) == len(steps) > max(first_known, 2 * job.h)
        and np.abs(np.hstack([windows, shifts])).max() < 1e102
        and np.abs(steps).max() < 1e7
    )
    if not is_sound:
        raise ValueError
    usable, scored, periods, years = steps.T.cumsum(axis=1).astype(np.int64)
    if (np.diff(years) < 0).any() or scored[-job.h :].any():
        raise ValueError
    about = int(first_known), float(rounding), (str(first), str(last)), bool(seasonal)
    return SeriesWindows(windows, shifts, usable > 0, scored > 0, periods, years, *about)


def pack_ranking(ranking: Ranking) -> str:
    choices = {
        name: [[[f.weights.tolist(), f.constant] for f in each.filters], each.ratio]
        for name, each in ranking.choices.items()
    }
    tables = [table.to_dict("split") for table in (ranking.table, ranking.relative)]
    about = ranking.h, ranking.frequency, ranking.span, ranking.seasonal, ranking.rough_year
    return dumps([*tables, choices, *about])


def unpack_ranking(text: str) -> Ranking:
    table, relative, choices, h, frequency, (first, last), seasonal, rough = loads(text)
    return Ranking(
        pd.DataFrame(**table),
        pd.DataFrame(**relative),
        {
            name: Choice(tuple(Filter(w, q, float(c)) for q, (w, c) in enumerate(filters)), ratio)
            for name, (filters, ratio) in choices.items()
        },
        int(h),
        Frequency(frequency),
        (str(first), str(last)),
        int(seasonal),
        (int(rough[0]), float(rough[1])) if rough else None,
    )


def summary_row(cells: list[Any]) -> SummaryRow:
    row = SummaryRow(*cells)
    return row._replace(notices=tuple(map(str, row.notices)))


def problem_row(name: Any, carried: dict[str, Any]) -> SummaryRow:
    return SummaryRow(checked_text(name), problem=checked_text(carried["problem"]))


def pack_outcome(outcome: SeriesTrend) -> str:
    trend = outcome.trend
    if trend is None:
        return dumps([outcome.row, None, None, None])
    is_dated = isinstance(trend.index, pd.DatetimeIndex)
    index = trend.index.to_numpy().astype("datetime64[D]") if is_dated else trend.index.to_numpy()
    steps = np.diff(index.astype(np.int64), prepend=0)
    return dumps([outcome.row, trend.tolist(), [is_dated, steps.tolist()], outcome.document])


def unpack_outcome(text: str) -> SeriesTrend:
    cells, values, dates, document = loads(text)
    row = summary_row(cells)
    if values is None:
        return SeriesTrend(row)
    is_dated, steps = dates
    index = np.cumsum(steps, dtype=np.int64)
    days = index.astype("datetime64[D]").astype("datetime64[us]")
    trend = pd.Series(values, pd.Index(days if is_dated else index), dtype=float)
    return SeriesTrend(row, trend, dict(document))
