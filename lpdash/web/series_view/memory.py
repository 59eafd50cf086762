"""A series' preparation and sample stay with that series, and come back with it."""

from lpdash.web.form import UPLOAD, WHOLE_FILE, Draft, SeriesMemory
from lpdash.web.settings import own_settings

_MOST_SAVED = 100


def switch_series(draft: Draft, identity: str) -> None:
    """Takes the last series' own settings out of the address, and puts back this one's."""
    address, saved = draft.address, draft.series["saved"]
    if identity != draft.series["current"]:
        for name in (*own_settings(address), "point"):
            address.set(name, None)
        # These count periods, and each final trend has its own for the next series' frequency.
        if "target" in address and draft.series["current"] != WHOLE_FILE:
            address.set("lam", None)
            address.set("h", None)
        address.load(saved.get(identity, ""))
    draft.series = SeriesMemory(current=identity, saved=saved)


def switch_preset(draft: Draft) -> None:
    """Each preset has its own list of shocks, so that a look at the paper's method loses none."""
    draft.address.set("shocks", None)
    draft.address.set("point", None)
    draft.address.load(draft.series["saved"].get(_shocks_key(draft, draft.series["current"]), ""))


def notice_arrival(draft: Draft, identity: str) -> None:
    """Switches where the address cannot show that its settings were not made for this series.

    An address never says which upload it was for, so a new file or Back may bring another. And the
    way back from Many series carries no preparation at all.
    """
    before, address = draft.series["current"], draft.address
    is_another_upload = all(each.startswith(f"{UPLOAD}:") for each in (before, identity))
    is_unprepared = before == WHOLE_FILE and not any(n in address for n in own_settings(address))
    if is_another_upload or is_unprepared:
        switch_series(draft, identity)


def remember_series(draft: Draft, identity: str) -> None:
    if identity == UPLOAD and draft.series["current"].startswith(f"{UPLOAD}:"):
        return  # The tab has lost its series. The next file will show whether it is the same.
    address, saved = draft.address, dict(draft.series["saved"])
    groups = {identity: own_settings(address), _shocks_key(draft, identity): ("shocks",)}
    for key, names in groups.items():
        saved.pop(key, None)
        if query := address.query(names):
            saved[key] = query
    draft.series = SeriesMemory(current=identity, saved=dict([*saved.items()][-_MOST_SAVED:]))


def _shocks_key(draft: Draft, identity: str) -> str:
    return f"{draft.address['preset']} {identity}"
