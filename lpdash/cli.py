"""The `lpdash` command: run one, and turn however it ends into an exit status."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lpdash.commands import console
from lpdash.errors import InputError

_BAD_INPUT = 2
# What a shell reports for a program that SIGINT, SIGPIPE or SIGTERM has ended.
_INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 130, 141, 143


def main(arguments: Sequence[str] | None = None) -> int:
    console.prepare()
    try:
        # Imported here because loading pandas is slow, and so a likely moment for Ctrl-C.
        from lpdash.commands.parser import run

        with _tidy_on_sigterm():
            run(sys.argv[1:] if arguments is None else arguments)
    except InputError as error:
        console.say(f"lpdash: {error}")
        return _BAD_INPUT
    except BrokenPipeError:
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    finally:
        console.release()
    return 0


@contextmanager
def _tidy_on_sigterm() -> Iterator[None]:
    """By default SIGTERM ends Python at once, with no chance to stop workers or remove a file."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
