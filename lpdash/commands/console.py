"""Results go to standard output or a file, and remarks to standard error, on any console."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lpdash.errors import InputError

_IN_ASCII = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "δ": "delta",
    "λ": "lambda",
    "σ": "sigma",
    "²": "^2",
    "∞": "inf",
    "×": "x",
    "−": "-",
    "–": "-",
    "·": "|",
    "’": "'",
    "↗": "^",
    "↘": "v",
}


class Output:
    """`suffix` is that of the file to save, or empty for none. It is checked before any work."""

    def __init__(self, options: Namespace, suffixes: Sequence[str]) -> None:
        self.as_json: bool = options.json
        self._path = Path(str(options.output or ""))
        self.suffix = self._path.suffix.lower()
        if options.output is not None and self.suffix not in suffixes:
            raise InputError(
                f"Cannot save this result as {options.output!r}. "
                f"End the name in one of {', '.join(suffixes)}."
            )
        if self.suffix:
            self._check_path(options)

    def _check_path(self, options: Namespace) -> None:
        with suppress(OSError):
            if not (folder := self._path.parent).is_dir():
                raise InputError(f"There is no folder {folder} to save in. Check the path.")
        # `trend` takes one file of weights, and `choose` several.
        weights = [getattr(options, "filters", None), *(getattr(options, "own", None) or ())]
        inputs = {options.file: "the data"} | dict.fromkeys(filter(None, weights), "your weights")
        for path, what in inputs.items():
            with suppress(OSError):
                if self._path.samefile(path):
                    raise InputError(
                        f"Saving to {self._path} would replace {what}. Use another name."
                    )

    def save(self, content: bytes) -> None:
        from lpdash.exports.files import save  # As in `say`.

        save(self._path, content)


def prepare() -> None:
    """Spell out whatever the console's encoding lacks, in place of failing on it."""
    codecs.register_error("lpdash", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lpdash")


def say(*lines: str) -> None:
    """Remarks for the user. A name from a file cannot add a line or steer the terminal."""
    # Imported here because this module must load without pandas, before any Ctrl-C.
    from lpdash.exports.files import one_line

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
