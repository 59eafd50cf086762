"""A recipe as Python and as a shell command."""

import json
import math
import re
import shlex
from collections.abc import Mapping
from numbers import Integral, Real

from lpdash.examples import EXAMPLE_PREFIX
from lpdash.exports.recipe import Recipe


def snippet(recipe: Recipe) -> str:
    """Python that leaves the analysis in `result`, when run in the folder that holds the file."""
    reader = "read_example" if recipe.is_example else "read_series"
    source = recipe.file.removeprefix(EXAMPLE_PREFIX)
    rest = f"{_literal(recipe.series)}{_keywords(recipe.reading)}"
    lines = ["import lpdash", "", f"y = lpdash.{reader}({_literal(source)}, {rest})"]
    if span := _span(recipe):
        lines.append(f"y = lpdash.sample(y{_keywords(span)})")
    if recipe.vintages:
        path = _literal(source)
        if recipe.is_example:
            lines.insert(1, "from lpdash.examples import examples")
            path = f"examples()[{path}].path"
        lines.append(f"releases = lpdash.read_vintages({path}, {rest})")
    replayed = ", vintages=releases" * recipe.vintages
    lines.append(f"result = lpdash.analyze(y{_keywords(recipe.settings)}{replayed})")
    return "\n".join([*lines, "print(result.summary)", "print(result.frame.tail())"])


def command(recipe: Recipe) -> str:
    """A command for a POSIX shell. With ordinary names it suits Windows' shells too."""
    options = {
        "series": recipe.series,
        **recipe.reading,
        **_span(recipe),
        **recipe.settings,
        **_preparation_flags(recipe),
        "exclude": recipe.excluded,
        "vintages": recipe.vintages,
        "noise_band": recipe.noise_band,
        **({} if recipe.is_example else {"unit": recipe.unit, "credit": recipe.credit}),
    }
    file = f"./{recipe.file}" if recipe.file.startswith("-") else recipe.file
    words = ["lpdash", "trend", _quoted(file)]
    for name, value in options.items():
        if value is True:
            words.append(flag(name))
        elif value is not None and value is not False and (text := str(value)):
            # Without "=", a value that starts with a dash would be taken for another flag.
            words.append(f"{flag(name)}{'=' if text.startswith('-') else ' '}{_quoted(text)}")
    return " ".join(words)


def flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def _preparation_flags(recipe: Recipe) -> dict[str, object]:
    """The settings whose values the command line spells in its own way."""
    log, seasonal = recipe.settings.get("log"), recipe.settings.get("seasonal")
    return {
        "log": log is True,
        "no_log": log is False and "preset" in recipe.settings,
        "auto_log": log == "auto",
        "seasonal": {True: "on", False: "off"}[seasonal]
        if isinstance(seasonal, bool)
        else seasonal,
        "shocks": recipe.shocks,
    }


def _span(recipe: Recipe) -> dict[str, str]:
    return {name: end for name, end in [("start", recipe.start), ("end", recipe.end)] if end}


def _keywords(values: Mapping[str, object]) -> str:
    return "".join(f", {name}={_literal(value)}" for name, value in values.items())


def _literal(value: object) -> str:
    if value is None or isinstance(value, bool | Integral):
        return str(value)
    if isinstance(value, Real):
        return repr(float(value)) if math.isfinite(value) else f'float("{value}")'
    if isinstance(value, tuple | list):
        items = ", ".join(map(_literal, value))
        return f"({items})" if isinstance(value, tuple) and len(value) > 1 else f"[{items}]"
    text = str(value)
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else repr(text)


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w./:+-]+", text, re.ASCII):
        return text
    # Double quotes are the only ones that every shell knows, but they expand these characters.
    if text.isprintable() and not re.search(r'["$`\\!%“”„]', text):
        return f'"{text}"'
    return shlex.quote(text)
