"""The steps of a choice: replay each series, rank the filters, and summarise each series."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from lpdash.analysis import Series
from lpdash.examples import examples
from lpdash.exports.files import Download
from lpdash.exports.rows import SummaryRow
from lpdash.many import ManyAnalysis, files
from lpdash.many.job import Job, Replayed, SeriesTrend
from lpdash.many.result import scored_row
from lpdash.periods import Frequency
from lpdash.settings import Settings
from lpdash.web.form import well_formed
from lpdash.web.many_view import answer, carried
from lpdash.web.many_view.batches import EXAMPLE, MOST_SERIES, Json, while_there_is_time
from lpdash.web.series_view.cache import MINUTES, ExpiringCache
from lpdash.web.uploads import checked_text

# At most: that is for a seasonal series, and others take a quarter of it.
_BYTES_PER_VALUE = 1400
_WRITERS = {"workbook": files.workbook, "report": files.report, "weights": files.weights_csv}

# Apart from the Series view's, so that a large file cannot push out other visitors' series.
_CACHE = ExpiringCache(256 * 2**20, 60 * MINUTES)
# The example is nobody's secret, so its results are kept for the next visitor, for a week.
_EXAMPLE_CACHE = ExpiringCache(32 * 2**20, 7 * 24 * 3600)

T = TypeVar("T")


def _kept(job: Job, y: Series, settings: Settings | None, compute: Callable[[], T]) -> T:
    """Found by a digest of the data, so only a visitor who holds them can reach an entry."""
    digest = hashlib.sha256(y.to_numpy().tobytes() + y.index.to_numpy().tobytes()).digest()
    recipe = job.recipe
    asked = recipe.preparation, recipe.settings, job.h, job.window_length, settings
    key = digest, str(y.index.dtype), y.name, y.attrs["notices"], asked
    public = examples()[EXAMPLE].read()
    is_public = y.name in public and y.equals(public[str(y.name)])
    size = len(y) * (_BYTES_PER_VALUE if settings is None else 200)
    return (_EXAMPLE_CACHE if is_public else _CACHE).get(key, size, compute)


class _NotKeptError(Exception):
    """This worker has not replayed the series."""


def _replayed(job: Job, y: Series, *, only_if_kept: bool = False) -> Replayed | str:
    def compute() -> Replayed | str:
        if only_if_kept:
            raise _NotKeptError
        return job.replay(y)

    return _kept(job, y, None, compute)


def _outcome(job: Job, y: Series, settings: Settings, only_if_kept: bool) -> SeriesTrend:
    replayed = _replayed(job, y, only_if_kept=only_if_kept)
    if isinstance(replayed, str):
        return SeriesTrend(SummaryRow(str(y.name), problem=replayed))
    return job.outcome(settings, replayed.member)


def replay(job: Job, asked: Json) -> Json:
    """For each series, its replay, or the reason that it has none."""
    found = (_replayed(job, y) for y, _ in while_there_is_time(asked))
    return {"done": [r if isinstance(r, str) else carried.pack_replay(r.replay) for r in found]}


def rank(job: Job, asked: Json) -> Json:
    with well_formed():
        frequency = Frequency(asked["frequency"] or Frequency.UNDATED)
        if not 0 < len(asked["replays"]) <= MOST_SERIES:
            raise ValueError
        replays = {
            checked_text(name): checked_text(each)
            if isinstance(each, str)
            else carried.unpack_replay(each, job)
            for name, each in asked["replays"]
        }
    ranking = job.rank(replays, frequency)
    return {
        "columns": answer.COLUMNS,
        "ranking": carried.pack_ranking(ranking),
        "children": answer.show_ranking(job, ranking),
        "figure": answer.show_chart(ranking),
        "link": answer.series_link(job, ranking),
    }


def summarise(job: Job, asked: Json) -> Json:
    """For each series, its row of the table, and its outcome for the downloads.

    A series that `may_wait` gets None from a worker that would have to replay it again. The next
    request may reach the worker that did.
    """
    with well_formed():
        ranking = carried.unpack_ranking(asked["ranking"])
        settings = job.settings_for(ranking, ranking.best)
    done: list[Json | None] = []
    for y, entry in while_there_is_time(asked):
        compute = partial(_outcome, job, y, settings, entry.get("may_wait") is True)
        try:
            outcome = _kept(job, y, settings, compute)
        except _NotKeptError:
            done.append(None)
            continue
        row = answer.show_row(scored_row(outcome.row, ranking))
        done.append({"row": row, "outcome": carried.pack_outcome(outcome)})
    return {"done": done}


def download(job: Job, asked: Json) -> Download:
    """`outcomes` has a pair for each series: its name, and its outcome or {"problem": reason}."""
    with well_formed():
        write = _WRITERS[asked["kind"]]
        outcomes = [
            SeriesTrend(carried.problem_row(name, each))
            if isinstance(each, dict)
            else carried.unpack_outcome(each)
            for name, each in asked["outcomes"][:MOST_SERIES]
        ]
        many = ManyAnalysis(job, carried.unpack_ranking(asked["ranking"]), outcomes)
    return write(many)
