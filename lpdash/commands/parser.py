"""From the words on the command line to the command that they name."""

from argparse import ArgumentParser
from collections.abc import Sequence
from typing import NoReturn

from lpdash import __version__
from lpdash.commands import series, serve, trend, weights
from lpdash.commands.source import explained
from lpdash.errors import InputError

_COMMANDS = {"serve": serve, "trend": trend, "series": series, "weights": weights}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See {self.prog} --help.")


def run(arguments: Sequence[str]) -> None:
    first = arguments[0] if arguments else "-"
    if first.startswith("-") and first not in ("-h", "--help", "--version"):
        arguments = ["serve", *arguments]
    options, unknown = build_parser().parse_known_args(arguments)
    if unknown:
        raise InputError(
            f"The {options.command} command does not take {' '.join(unknown)}. "
            f"See lpdash {options.command} --help."
        )
    try:
        _COMMANDS[options.command].run(options)
    except InputError as error:
        raise InputError(explained(error)) from error


def build_parser() -> ArgumentParser:
    # An abbreviation would stop working as soon as a later flag began the same way.
    parser = _Parser(
        "lpdash",
        description="Explore, compare and choose real-time trend filters.",
        epilog="With no command, lpdash serves the dashboard. Each command has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lpdash {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in _COMMANDS.items():
        about = module.ABOUT
        module.declare(commands.add_parser(name, help=about, description=about, allow_abbrev=False))
    return parser
