"""An uploaded file is read once, and the series goes back to the browser, which keeps it."""

import base64
import json
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from werkzeug.exceptions import BadRequest

from lpdash.analysis import LongGapError, Releases, Series, sample
from lpdash.analysis.prepare.observations import MIN_OBSERVATIONS, observe
from lpdash.errors import InputError
from lpdash.figures.encoding import packed
from lpdash.periods import MAX_OBSERVATIONS
from lpdash.reading import OPTIONS, Reading, read_bytes
from lpdash.web.form import MALFORMED

NOT_REPLAYED = "This is one release, replayed as if it were never revised."
_LONGEST_TEXT = 1000
_MOST_NOTICES = 20
_MOST_TRIED = 50  # Series of a file, or pieces of a series.
_ONLY_PIECES = (
    "Long gaps cut the series into pieces, and each is constant or has fewer than the "
    f"{MIN_OBSERVATIONS} values that a trend needs. Fill the gaps, or choose another."
)
_DAY_RANGE = np.array(["0001-01-01", "9999-12-31"], "datetime64[D]").astype(int)
_DAMAGED = "The series that the browser kept is damaged. Choose the file again."


@dataclass(frozen=True)
class Upload:
    file: str
    series: Series
    notices: tuple[str, ...] = ()
    options: dict[str, str] = field(default_factory=dict)
    # From a file of vintages: its releases, packed.
    releases: str = ""
    unit: str = ""
    # What those are releases of.
    variable: str = ""


@dataclass(frozen=True)
class Asked:
    """How to read a file: its name, the series' place in it, and the reader's options."""

    file: str
    place: int | None
    options: dict[str, str]

    @classmethod
    def parse(cls, header: str) -> "Asked":
        """From percent-encoded JSON."""
        try:
            asked = json.loads(unquote(header))
            place = asked["place"] if isinstance(asked.get("place"), int) else None
            return cls(
                checked_text(asked["file"]), place, checked_options(asked.get("options", {}))
            )
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise BadRequest(MALFORMED) from None

    def read(self, content: bytes) -> Reading:
        return read_bytes(
            content, fallback_name=PurePath(self.file).stem or "series", **self.options
        )


def chosen_series(reading: Reading, place: int | None) -> str:
    """The one at `place`, or else the file's default unless only another can give a trend."""
    names = listed_series(reading)
    if place is not None and 0 <= place < len(names):
        return names[place]
    if _why_no_trend(reading[reading.default]) is None:
        return reading.default
    longest = sorted(reading, key=lambda name: -reading[name].count())[:_MOST_TRIED]
    return next((name for name in longest if not _why_no_trend(reading[name])), reading.default)


def _why_no_trend(series: Series) -> str | None:
    """None if some sample of the series could give a trend."""
    rest = series
    for _ in range(_MOST_TRIED):
        try:
            observe(rest)
        except LongGapError as gap:
            piece = sample(rest, gap.start)
            if _why_no_trend(piece):
                rest = rest.iloc[: -len(piece)]
                continue
        except InputError as error:
            return str(error) if rest is series else _ONLY_PIECES
        break
    return None


def upload_reply(reading: Reading, name: str, asked: Asked) -> dict[str, Any]:
    series = reading[name]
    if problem := _why_no_trend(series):
        raise InputError(problem)
    releases, notices = packed_releases(reading, name)
    upload = packed_upload(asked.file, series, notices, asked.options) | {"releases": releases}
    upload["variable"] = variable_of(reading, name)
    contents = {"name": name, "names": listed_series(reading), "preview": reading.preview(name)}
    contents["noun"] = "releases" if len(reading.variables) == 1 else "series"
    return {"upload": upload, "contents": contents}


def packed_upload(
    file: str, series: Series, notices: tuple[str, ...], options: dict[str, str]
) -> dict[str, Any]:
    """A series as the browser keeps it, and as `open_upload` takes it back."""
    dated = isinstance(series.index, pd.DatetimeIndex)
    return {
        "file": file,
        "name": str(series.name)[:_LONGEST_TEXT],
        "values": packed(series),
        "days": packed(series.index.to_numpy().astype("datetime64[D]"), "<i4") if dated else None,
        "unit": series.attrs.get("unit", ""),
        "notices": notices,
        "options": options,
    }


def listed_series(reading: Reading) -> list[str]:
    """In the file's order; but for vintages, each variable's latest release, then newest first."""
    names = [*reading.variables.values(), *reversed([*reading])] if reading.variables else reading
    return [*dict.fromkeys([*names, *reading.problems])]


def variable_of(reading: Reading, name: str) -> str:
    """In a file of vintages, the variable whose latest release is `name`."""
    return next((key for key, latest in reading.variables.items() if latest == name), "")


def packed_releases(reading: Reading, name: str) -> tuple[str, tuple[str, ...]]:
    """The releases that led to a series, if the file has them, and the notices on that series."""
    table, notices = reading.vintages(name), reading.notices(name)
    try:
        return "" if table is None else Releases(table).pack(), notices
    except InputError as error:
        return "", (f"{NOT_REPLAYED} {error}", *notices)


def open_upload(kept: Any) -> Upload:
    """The series that a request brings back. Nothing in it is taken on trust."""
    try:
        values = _unpacked(kept["values"], "<f8")
        index: pd.Index[Any] = pd.RangeIndex(1, len(values) + 1)
        if kept["days"] is not None:
            days = _unpacked(kept["days"], "<i4").astype(np.int64)
            if not (np.diff([_DAY_RANGE[0] - 1, *days.tolist(), _DAY_RANGE[1] + 1]) > 0).all():
                raise ValueError
            index = pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"))
        series = pd.Series(values, index, name=checked_text(kept["name"]))
        notices = tuple(map(checked_text, kept["notices"][:_MOST_NOTICES]))
        releases = str(kept.get("releases", "")).encode("ascii").decode()
        file, options = checked_text(kept["file"]), checked_options(kept["options"])
        unit, variable = (checked_text(kept.get(key, "")) for key in ("unit", "variable"))
        return Upload(file, series, notices, options, releases, unit, variable)
    except (ValueError, KeyError, TypeError):
        raise InputError(_DAMAGED) from None


def _unpacked(text: Any, dtype: str) -> NDArray[Any]:
    if not 0 < len(text) <= 11 * MAX_OBSERVATIONS:  # Eight bytes take under 11 characters.
        raise ValueError
    return np.frombuffer(base64.b64decode(text, validate=True), dtype)


def checked_text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError
    # JSON can carry half a surrogate pair, which no file could be written with.
    return value[:_LONGEST_TEXT].encode(errors="replace").decode()


def checked_options(given: Any) -> dict[str, str]:
    options = dict(given)
    if not all(value in OPTIONS[key].choices for key, value in options.items()):
        raise ValueError
    return options
