"""What a view is: a layout, and a function from a visit to all that the page should show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dash.development.base_component import Component

from lpdash.exports import Download
from lpdash.figures.style import Json
from lpdash.web.address import Address, Parameter


@dataclass(frozen=True)
class Visit:
    """All that the server knows about a visitor. It arrives with each request, and is not kept."""

    address: Address
    narrow: bool = False
    # The uploaded series as the browser holds it; checked by whichever view reads it.
    upload: Any = None


@dataclass
class Reply:
    """What the page should show, by element id. The browser applies it (assets/page.js)."""

    # Figures. A chart that is left out is emptied, so that none can go stale.
    charts: dict[str, Json] = field(default_factory=dict)
    # Dash components, as the children of an element.
    parts: dict[str, Any] = field(default_factory=dict)
    # Text and attributes, which are set without a Dash render and so keep up with a drag.
    elements: dict[str, dict[str, Any]] = field(default_factory=dict)
    # By setting: what its controls show, where that is not simply the address's value.
    values: dict[str, str] = field(default_factory=dict)
    # By setting: why a change was turned down or adjusted.
    refusals: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def set(self, id: str, **attributes: Any) -> None:
        named = {name.replace("_", "-"): value for name, value in attributes.items()}
        self.elements.setdefault(id, {}).update(named)

    def text(self, id: str, text: str) -> None:
        self.set(id, text=text)

    def show(self, id: str, shown: object = True) -> None:
        self.set(id, hidden=not shown)

    def chart(self, id: str, figure: Json, file_name: str) -> None:
        self.charts[id] = figure
        self.set(id, data_name=file_name)


def _plain_change(address: Address, name: str, text: str | None) -> None:
    address.set(name, text)


@dataclass(frozen=True)
class View:
    path: str
    title: str
    layout: Callable[[], Component]
    update: Callable[[Visit, Reply], None]
    # Settings of this view alone, beside those that travel between views.
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    # Applies one change from a control or button. InputError turns it down.
    change: Callable[[Address, str, str | None], None] = _plain_change
    downloads: Mapping[str, Callable[[Visit], Download]] = field(default_factory=dict)
