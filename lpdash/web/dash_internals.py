"""The server's uses of Dash's undocumented Python. The browser's are in assets/0-dash.js.

pyproject.toml allows only the minor version of Dash that these are tested with.
"""

from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from dash import Dash
from dash.development.base_component import Component

# Left to itself, Dash would ask for these only once the first view had arrived.
EARLY_SCRIPTS = [
    ("plotly", "package_data/plotly.min.js"),
    ("dash", "dcc/async-graph.js"),
    ("dash", "dcc/async-slider.js"),
    ("dash", "dcc/async-datepicker.js"),  # The slider's code needs it.
]


class Native(Component):
    """A component of assets/components.js, declared as Dash's generated classes are."""

    _namespace = "lpdash_components"

    def __init__(self, type: str, **props: Any) -> None:
        self._type, self._prop_names, self._valid_wildcard_attributes = type, [*props], []
        super().__init__(**props)  # type: ignore[no-untyped-call]


def set_properties(component: Component, properties: dict[str, Any]) -> None:
    for name, value in properties.items():
        setattr(component, name, value)
        if isinstance(component, Native) and name not in component._prop_names:
            component._prop_names.append(name)


def descendants(node: Any) -> Iterator[Component]:
    if isinstance(node, list):
        for child in node:
            yield from descendants(child)
    elif isinstance(node, Component):
        yield node
        yield from descendants(getattr(node, "children", None))


def load_scripts_early(app: Dash) -> None:
    for package, path in EARLY_SCRIPTS:
        if files(package).joinpath(path).is_file():
            script = {"namespace": package, "relative_package_path": path}
            app.scripts.append_script(script | {"attributes": {"async": "async"}})
