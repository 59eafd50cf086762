"""From the words on the command line to the command that they name."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import NoReturn

from lpdash import __version__
from lpdash.commands import choose, console, flags, trend, weights
from lpdash.errors import InputError
from lpdash.exports.files import one_line
from lpdash.reading import describe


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
        options.run(options)
    except InputError as error:
        raise InputError(flags.explained(error)) from error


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
    for name, about, declare, action in [
        ("serve", "Serve the dashboard.", _declare_serve, _serve),
        ("trend", trend.ABOUT, trend.declare, trend.run),
        ("choose", choose.ABOUT, choose.declare, choose.run),
        ("series", "List the series that a file holds.", flags.add_file, _list_series),
        ("weights", weights.ABOUT, weights.declare, weights.run),
    ]:
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.set_defaults(run=action)
        declare(command)
    return parser


def _declare_serve(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--host", metavar="H", help="the address to listen on (default: 127.0.0.1)")
    add("--port", type=int, metavar="P", help="0 takes any free port (default: 8050)")
    add("--workers", type=int, metavar="N", help="how many processes answer requests")
    add("--debug", action="store_true", help="one process, no caching, and errors logged in full")


def _serve(options: Namespace) -> None:
    from lpdash.web.serving import serve

    serve(host=options.host, port=options.port, workers=options.workers, debug=options.debug)


def _list_series(options: Namespace) -> None:
    reading = flags.read_file(options)
    console.write("".join(f"{one_line(describe(y))}\n" for y in reading.values()))
    if len(reading) > 1:
        console.say(f"{len(reading):,} series. The default is {reading.default}.")
    notices = dict.fromkeys([*reading.notices(reading.default), *reading.problems.values()])
    console.say(*(f"Note: {flags.explained(notice)}" for notice in notices))
