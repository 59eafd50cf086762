"""`lpdash series`."""

from argparse import ArgumentParser, Namespace

from lpdash.commands import console, flags, source
from lpdash.exports.files import one_line
from lpdash.reading import describe

ABOUT = "List the series that a file holds."


def declare(parser: ArgumentParser) -> None:
    flags.add_file(parser)


def run(options: Namespace) -> None:
    reading = source.read(options)
    console.write("".join(f"{one_line(describe(y))}\n" for y in reading.values()))
    if len(reading) > 1:
        console.say(f"{len(reading):,} series. The default is {reading.default}.")
    notices = dict.fromkeys([*reading.notices(reading.default), *reading.problems.values()])
    console.say(*(f"Note: {source.explained(notice)}" for notice in notices))
