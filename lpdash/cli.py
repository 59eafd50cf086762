"""The `lpdash` command: run one, and turn however it ends into an exit status."""

import sys
from collections.abc import Sequence

from lpdash.commands import console
from lpdash.errors import InputError

_BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE has ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    console.prepare()
    try:
        # Imported here because loading pandas is slow, and so a likely moment for Ctrl-C.
        from lpdash.commands.parser import run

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
