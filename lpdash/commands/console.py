"""Results go to standard output and remarks to standard error, on any console."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from contextlib import suppress

from lpdash.errors import InputError
from lpdash.exports.files import one_line

_IN_ASCII = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "δ": "delta",
    "σ": "sigma",
    "²": "^2",
    "∞": "inf",
    "×": "x",
    "−": "-",
    "–": "-",
}


def prepare() -> None:
    """Spell out whatever the console's encoding lacks, in place of failing on it."""
    codecs.register_error("lpdash", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lpdash")


def say(*lines: str) -> None:
    """Remarks for the user. A name from a file cannot add a line or steer the terminal."""
    with suppress(OSError):
        if sys.stderr:
            sys.stderr.writelines(f"{one_line(line)}\n" for line in lines)


def write(text: str) -> None:
    """A result. It is always UTF-8 in a file or a pipe, so that no name loses a letter."""
    if sys.stdout is None:
        raise BrokenPipeError
    try:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8", errors="lpdash")
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            raise BrokenPipeError from None
        raise InputError(f"Cannot write the result: {error.strerror}. Send it elsewhere.") from None


def release() -> None:
    """Drop what a dead stream still holds, which Python would complain of as it exits."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _IN_ASCII.get(letter) or plain or "?", error.start + 1
