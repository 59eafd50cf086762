"""A whole file on the command line: what `lpdash choose` and `lpdash trend --all` share."""

import sys
from collections.abc import Callable, Iterator, Sequence

from tqdm import tqdm

from lpdash.commands import console, flags
from lpdash.commands.console import Output
from lpdash.exports.files import csv_text
from lpdash.exports.saving import check_room
from lpdash.many import ManyAnalysis, Release, files, running, wording
from lpdash.many.job import Job
from lpdash.many.parallel import Workers
from lpdash.reading import Reading
from lpdash.recipe import Recipe
from lpdash.updating import read_export

_MOVES_NAMED = 3
# The words of a notice, and the flag that they call for.
_FLAGS = {
    "name it as the total": "--total",
    "name the total again": "--total",
    "the series that you publish": "--series",
    "or to keep them": "--zeros missing, or --zeros keep",
    "rank the filters afresh": "lpdash choose",
}


def add_total(add: Callable[..., object]) -> None:
    add(
        "--total",
        metavar="NAME",
        help="the series that is the sum of the others: its trend is then the sum of theirs",
    )


def summarise(
    reading: Reading,
    recipe: Recipe,
    output: Output,
    jobs: int | None = None,
    parts: Sequence[str] = (),
    total: str | None = None,
) -> None:
    """`lpdash trend --all`."""
    previous = read_export(recipe.previous) if recipe.previous else None
    publish(Job(recipe, previous=previous, parts=tuple(parts), total=total), reading, output, jobs)


def publish(job: Job, reading: Reading, output: Output, jobs: int | None) -> None:
    if output.suffix == ".xlsx":
        tasks = running.paired(job, reading)
        check_room(len(tasks), max((task.known_h for task in tasks), default=0))
    with Workers(jobs=jobs) as workers, progress_bar(0, " series") as bar:

        def advance(step: str, done: int, total: int) -> None:
            bar.set_description(step, refresh=False)
            bar.total = total
            bar.update(done - bar.n)

        release = running.run(job, reading, workers, advance, flags.explained)
    console.say(*_remarks(release))
    if output.suffix:
        output.save(files.WRITERS[output.suffix](release).content)
    if output.as_json:
        console.write(files.result_json(release))
    elif not output.suffix:
        console.write(csv_text(files.main_rows(release)))


def progress_bar(total: int, unit: str) -> tqdm:
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return tqdm(total=total, unit=unit, leave=False, delay=0.3, disable=not on_terminal)


def _remarks(release: Release) -> Iterator[str]:
    yield from (f"Skipped {name}: {problem}" for name, problem in release.problems.items())
    noted = sum(bool(row.notices) for row in release.rows)
    yield f"Analysed {len(release.analysed):,} of {len(release.rows):,} series." + (
        f" See the notices of {noted:,}." if noted else ""
    )
    if isinstance(release, ManyAnalysis):
        yield from filter(None, [release.answer, release.detail])
        yield f"Scored on {wording.scope(release.scores)}"
    if moved := [f"  {e.row.series}: {e.move.why}" for e in release.by_move if e.move.why]:
        yield from ["The largest moves, for each series' usual change:", *moved[:_MOVES_NAMED]]
    for notice in map(flags.explained, release.notices):
        for words, flag in _FLAGS.items():
            notice = notice.replace(words, f"{words} ({flag})")
        yield f"Note: {notice}"
