"""A few series at a time."""

import time
from collections.abc import Iterator
from typing import Any

from lpdash.analysis import Series
from lpdash.web.form import well_formed
from lpdash.web.uploads import open_upload

Json = dict[str, Any]

EXAMPLE = "indicators"
# One request must carry every series' replay, and the server's other visitors need their turn.
MOST_SERIES = 200
_SECONDS_PER_REQUEST = 0.4


def while_there_is_time(asked: Json) -> Iterator[tuple[Series, Json]]:
    """The first series, and as many more as fit, each with its entry in the request.

    The browser sends the rest again.
    """
    with well_formed():
        batch = list(asked["series"][:MOST_SERIES])
    deadline = time.monotonic() + _SECONDS_PER_REQUEST
    for entry in batch:
        upload = open_upload(entry)
        upload.series.attrs["notices"] = upload.notices
        yield upload.series, entry
        if time.monotonic() > deadline:
            return
