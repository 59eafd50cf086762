"""What each control and button of the Filters view does to the address."""

from lpdash.errors import InputError
from lpdash.web.address import Address, as_text
from lpdash.web.chosen import Chosen
from lpdash.web.settings import change_filter, require_q_within


def change(address: Address, name: str, text: str | None) -> None:
    pins = address["pins"]
    if name == "pin":
        pin = Chosen.of(address)
        if str(pin) in map(str, pins):
            raise InputError("This filter is already pinned. Move a slider, then pin the next.")
        address.set("pins", as_text((*pins, pin)))
        return
    if name == "unpin":
        address.set(
            "pins", as_text(tuple(pin for place, pin in enumerate(pins) if str(place) != text))
        )
        return

    change_filter(address, name, text)
    chosen = Chosen.of(address)
    if name == "q":
        require_q_within(address["q"], chosen.h)
    elif name in ("h", "family") and address["q"] > chosen.h:
        address.set("q", str(chosen.h))
    # These mean nothing without their family, so it goes along with them to the Series view.
    if name in ("ratio", *dict(chosen.tuning)) and name in address:
        address.set("family", chosen.family)
