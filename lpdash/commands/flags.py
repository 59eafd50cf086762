"""Flags that several commands share, and messages in terms of those flags."""

import json
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from lpdash.analysis import PRESETS, LongGapError
from lpdash.errors import InputError
from lpdash.examples import example_in
from lpdash.exports.reproduce import flag
from lpdash.filters import (
    FAMILIES,
    KERNELS,
    MAX_DEGREE,
    TARGETS,
    TUNINGS,
    WINDOWS,
    Filter,
    parse_weight_table,
)
from lpdash.reading import IGNORE_DATES, OPTIONS, AmbiguityError, Reading, read_all
from lpdash.settings import CUSTOM, Settings, parse_filters

_MOST_WEIGHT_BYTES = 2**22


class Joined(Action):
    """A list with commas, which each repeat of its flag adds to."""

    def __call__(self, _: ArgumentParser, options: Namespace, text: Any, *__: Any) -> None:
        earlier = getattr(options, self.dest)
        setattr(options, self.dest, text if earlier is None else f"{earlier},{text}")


def given(options: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def settings(options: Namespace) -> Settings:
    """The settings among a command's flags, which argparse leaves as text."""
    texts = vars(options) | {"filters": None}
    parsed, own = Settings.parse(texts), getattr(options, "filters", None)
    is_custom = str(texts.get("family")).lower() == CUSTOM
    if not isinstance(own, str):
        if is_custom:
            raise InputError("--family custom needs your weights. Add --filters FILE.")
        return parsed
    if parsed.family:
        raise InputError("--filters and --family both choose the method. Leave one out.")
    return parsed.but(family=own_filters(own))


def own_filters(path: str) -> tuple[Filter, ...]:
    """From a file with a table of weights, or from the weights themselves as a link holds them."""
    if "|" in path:
        return parse_filters(path)
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MOST_WEIGHT_BYTES)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    return parse_weight_table(content.decode(json.detect_encoding(content), "replace"))


def add_file(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a text file or workbook, or an example: example:housing"
    )
    group = parser.add_argument_group("reading the file (worked out from it unless given)")
    for name, option in OPTIONS.items():
        meanings = "; ".join(f"{value}: {meaning}" for value, meaning in option.choices.items())
        group.add_argument(flag(name), metavar="X", help=f"{option.label}. {meanings}")


def add_preparation(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the preparation")
    add = group.add_argument
    add(
        "--preset",
        metavar="NAME",
        help=f"{' or '.join(PRESETS)}: agency chooses logs, adjusts for the season, sets shocks "
        "aside and smooths at least as X-11 does (default: paper, which does none of these)",
    )
    which = group.add_mutually_exclusive_group().add_argument
    which("--log", action="store_const", const="on", help="work in logs")
    which("--no-log", dest="log", action="store_const", const="off", help="never work in logs")
    which("--auto-log", dest="log", action="store_const", const="auto", help="if they suit it")
    add("--seasonal", metavar="WHEN", help="auto, on or off; stl is on, without X-13")
    add(
        "--holidays",
        action=Joined,
        metavar="LIST",
        help='auto, none, or such as "easter,lunar new year"',
    )
    add(
        "--shocks",
        action=Joined,
        metavar="LIST",
        help="auto, none, or a list such as shift:2020-03,outlier:2020-04; with auto in the list, "
        "a search finds the rest, and none:DATE rules a date out",
    )


def add_jobs(add: Callable[..., object]) -> None:
    add(
        "--jobs",
        type=int,
        metavar="N",
        help="processes to use (default: every core, on a long job)",
    )


def read_file(options: Namespace) -> Reading:
    example = example_in(options.file)
    return read_all(example.path if example else options.file, **given(options, OPTIONS))


def explained(error: InputError | str) -> str:
    """The message, with the flag that it calls for."""
    if isinstance(error, AmbiguityError):
        ways = (f"{flag(error.option)} {key} for {what}" for key, what in error.choices.items())
        return f"{error.question} Add {' or '.join(ways)}."
    if isinstance(error, LongGapError):
        return f"{str(error).removesuffix('.')} (--start {error.start})."
    text = str(error).replace("as an agency would", "as an agency would (--preset agency)")
    return text.replace(IGNORE_DATES, "add --dates ignore to number the rows")


def add_filter_settings(parser: ArgumentParser, unset_ratio: str) -> None:
    add = parser.add_argument_group("the filter").add_argument
    add("--ratio", metavar="R", help=f"δ²/σ², from 0 to inf (default: {unset_ratio})")
    add("--ic", metavar="R", help="the I/C ratio of LC or Musgrave, in place of --ratio")
    add(
        "--target",
        metavar="NAME",
        help=f'the final trend: {", ".join(TARGETS)}, or symmetric weights such as "1/4 1/2 1/4" '
        "(default: polynomial)",
    )
    add("--lam", metavar="X", help="λ for --target hp (default: 6.25, 1600 or 129600 by frequency)")
    add("--degree", metavar="N", help=f"of the polynomial, from 0 to {MAX_DEGREE}")
    add("--kernel", metavar="NAME", help=f"{', '.join(KERNELS)} (default: henderson)")
    add("--window", metavar="NAME", help=f"{' or '.join(WINDOWS)} (default: fixed)")
    for name in TUNINGS:
        add(flag(name), metavar="X", help=_tuning_help(name))


def _tuning_help(name: str) -> str:
    users: dict[str, list[str]] = {}
    for family in FAMILIES.values():
        if tuning := family.tuning.get(name):
            meaning = f"{tuning.hint} From 0 to {tuning.most:,.0f}."
            users.setdefault(meaning, []).append(family.name)
    text = " ".join(f"{', '.join(families)}: {meaning}" for meaning, families in users.items())
    return text.replace("%", "%%")
