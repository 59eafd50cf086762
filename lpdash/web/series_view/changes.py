"""What each control and button of the Series view does to the address."""

from lpdash.web.address import Address
from lpdash.web.chosen import TUNINGS
from lpdash.web.series_view.source import UPLOAD
from lpdash.web.settings import change_filter

OVERRIDES = ("family", "h", "rule", "ratio", "degree", "kernel", "window", *TUNINGS)
_OF_ONE_SERIES = ("column", "start", "end", "exclude", "asof")


def change(address: Address, name: str, text: str | None) -> None:
    cleared: tuple[str, ...] = ()
    if name == "upload":
        # A link made with an upload keeps its sample for the file that then arrives.
        if text == "new" or address["data"] != UPLOAD:
            cleared = _OF_ONE_SERIES
        name, text = "data", UPLOAD
    elif name == "data":
        cleared = _OF_ONE_SERIES
    elif name == "family":
        # Each family has its own scale for the ratio, so the next one starts from its best.
        cleared = ("ratio",)
        text = None if text == "auto" else text
    elif name == "rule":
        cleared = ("h",)
    for setting in cleared:
        address.set(setting, None)
    change_filter(address, name, text)
