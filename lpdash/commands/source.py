"""The file that a command was given, and what went wrong with it in the command line's terms."""

from argparse import Namespace

from lpdash.analysis import LongGapError
from lpdash.commands.flags import given
from lpdash.errors import InputError
from lpdash.exports.reproduce import flag
from lpdash.exports.sources import example_in
from lpdash.reading import OPTIONS, AmbiguityError, Reading, read_all
from lpdash.reading.dates.spacing import IGNORE_DATES


def read(options: Namespace) -> Reading:
    example = example_in(options.file)
    return read_all(example.path if example else options.file, **given(options, OPTIONS))


def explained(error: InputError | str) -> str:
    """The message, with the flag that it calls for."""
    if isinstance(error, AmbiguityError):
        ways = (f"{flag(error.option)} {key} for {what}" for key, what in error.choices.items())
        return f"{error.question} Add {' or '.join(ways)}."
    if isinstance(error, LongGapError):
        return f"{str(error).removesuffix('.')} (--start {error.start})."
    return str(error).replace(IGNORE_DATES, "add --dates ignore to take the rows as they come")
