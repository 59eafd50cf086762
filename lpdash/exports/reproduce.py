"""A recipe as Python and as a shell command."""

import json
import math
import re
import shlex
from collections.abc import Mapping
from numbers import Integral, Real

from lpdash.examples import EXAMPLE_PREFIX
from lpdash.filters import Filter
from lpdash.recipe import Recipe
from lpdash.settings import Settings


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
    replayed = ", vintages=releases" if recipe.vintages else ""
    call = f"update({_literal(recipe.previous)}, y" if recipe.previous else "analyze(y"
    lines.append(f"result = lpdash.{call}{_keywords(recipe.settings)}{replayed})")
    return "\n".join([*lines, "print(result.summary)", "print(result.frame.tail())"])


def command(recipe: Recipe) -> str:
    """A command for a POSIX shell. With ordinary names it suits Windows' shells too."""
    options = {
        "series": recipe.series,
        **recipe.reading,
        **_span(recipe),
        **_flag_values(recipe.settings),
        "previous": recipe.previous,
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


def _flag_values(settings: Settings) -> dict[str, object]:
    """The settings' texts, but with switches spelt as the command line's help spells them."""
    values: dict[str, object] = {**settings.texts()}
    if "log" in values:
        values["log"] = settings.log is True
        values["no_log"] = settings.log is False and "preset" in settings
        values["auto_log"] = settings.log == "auto"
    if isinstance(settings.seasonal, bool):
        values["seasonal"] = "on" if settings.seasonal else "off"
    if "filters" in values:
        del values["family"]
    return values


def _span(recipe: Recipe) -> dict[str, str]:
    return {name: end for name, end in [("start", recipe.start), ("end", recipe.end)] if end}


def _keywords(values: Mapping[str, object]) -> str:
    return "".join(f", {name}={_literal(value)}" for name, value in values.items())


def _literal(value: object) -> str:
    if value is None or isinstance(value, bool | Integral):
        return str(value)
    if isinstance(value, Real):
        return repr(float(value)) if math.isfinite(value) else f'float("{value}")'
    if isinstance(value, Filter):
        constant = f", {_literal(value.constant)}" if value.constant else ""
        return f"lpdash.Filter({_literal(value.weights.tolist())}, {value.q}{constant})"
    if isinstance(value, tuple | list):
        items = ", ".join(map(_literal, value))
        is_pair = len(value) == 2 and all(isinstance(each, str | None) for each in value)
        return f"({items})" if is_pair else f"[{items}]"
    text = str(value)
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else repr(text)


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w./:+-]+", text, re.ASCII):
        return text
    # Double quotes are the only ones that every shell knows, but they expand these characters.
    if text.isprintable() and not re.search(r'["$`\\!%“”„]', text):
        return f'"{text}"'
    return shlex.quote(text)
