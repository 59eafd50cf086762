"""A series' sample and shocks stay with that series, and come back with it."""

from lpdash.settings import FILTER_SETTINGS
from lpdash.web.address import Address
from lpdash.web.form import UPLOAD, Draft, SeriesMemory

_SAMPLE = ("start", "end", "exclude", "asof", "next", "previous")
# An update writes last month's choices into these, which then belong to that series too.
KEPT = ("rule", "log", "seasonal", "holidays", "h", "family", "filters", *FILTER_SETTINGS)
_MOST_SAVED = 100


def _groups(current: str, address: Address) -> dict[str, tuple[str, ...]]:
    """By key: the settings saved under it. Shocks are also kept apart for each preset."""
    own = (*_SAMPLE, *KEPT) if address["previous"] else _SAMPLE
    return {current.partition(" ")[2]: own, current: ("shocks",)}


def switch_series(draft: Draft, identity: str) -> None:
    """After a change of series or preset: put back the settings that this one last had."""
    address, memory = draft.address, draft.series
    current = f"{address['preset']} {identity}"
    for key, names in _groups(current, address).items():
        if key not in _groups(memory["current"], address):
            for name in (*names, "point"):
                address.set(name, None)
            address.load(memory["saved"].get(key, ""))
    draft.series = SeriesMemory(current=current, saved=memory["saved"])


def notice_new_upload(draft: Draft, identity: str) -> None:
    """An address never says which upload it was for, so a new file or Back may need a switch."""
    before = draft.series["current"].partition(" ")[2]
    if before != identity and all(each.startswith(f"{UPLOAD}:") for each in (before, identity)):
        switch_series(draft, identity)


def remember_series(draft: Draft, identity: str) -> None:
    if identity == UPLOAD and f" {UPLOAD}:" in draft.series["current"]:
        return  # The tab has lost its series. The next file will show whether it is the same.
    current, saved = f"{draft.address['preset']} {identity}", dict(draft.series["saved"])
    for key, names in _groups(current, draft.address).items():
        saved.pop(key, None)
        if query := draft.address.query(names):
            saved[key] = query
    draft.series = SeriesMemory(current=current, saved=dict([*saved.items()][-_MOST_SAVED:]))
