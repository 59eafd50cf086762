"""The file and its series, as the Many series view shows them before any result."""

from typing import Any

from dash import html

from lpdash.examples import examples
from lpdash.many.panel import every_name
from lpdash.many.totals import NO_TOTAL
from lpdash.reading import Reading
from lpdash.web.controls import Changes, as_changes, button, listed_options
from lpdash.web.many_view.asking import EXAMPLE, MOST_SERIES, Request, Selection

# Each is the id of a component, and the values of some of its properties.
Updates = list[tuple[Any, dict[str, Any]]]


def show(asked: Request, reading: Reading, selection: Selection) -> Updates:
    example = examples()[EXAMPLE]
    about = [*(() if asked.file else [example.credit]), *shared_notices(reading)]
    if selection.copies:
        about.append(
            f"Raw and trend copies of adjusted series are not ticked ({len(selection.copies):,})."
        )
    back = edit_button("Back to the example", {"data": None}, "inline") if asked.file else None
    heading = html.P([html.B(asked.file.file if asked.file else example.title), " ", back])
    chosen = asked.address["frequency"]
    frequencies = [
        edit_button(
            f"The {count:,} {each} series",
            {"frequency": each},
            "chip primary" if each == chosen else "chip",
            aria_pressed=str(each == chosen).lower(),
        )
        for each, count in selection.frequencies.items()
    ]
    return [
        ("many-source", {"children": [heading, html.P(" ".join(about), className="hint")]}),
        ("many-series", {"names": selection.names, "ticked": selection.ticked}),
        ("many-total", {"options": listed_options(_totals(asked, selection))}),
        ("many-frequencies", {"children": frequencies or None}),
    ]


def shared_notices(reading: Reading) -> list[str]:
    """A notice on every series is about the file, and is shown once."""
    first, *others = [reading.notices(n) for n in every_name(reading) if n in reading] or [()]
    return [notice for notice in first if all(notice in each for each in others)]


def edit_button(label: str, changes: Changes, look: str = "", **more: Any) -> Any:
    """A button that changes the settings. assets/many.js hears it."""
    return button(label, look, data_many_edit=as_changes(changes), **more)


def _totals(asked: Request, selection: Selection) -> dict[str, str]:
    options = {"": "As last month", NO_TOTAL: "No total"} if asked.previous else {"": "No total"}
    names = filter(None, [*selection.ticked[:MOST_SERIES], asked.address["total"]])
    return options | {name: name for name in names if name not in options}
