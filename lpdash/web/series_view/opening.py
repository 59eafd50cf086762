"""The route that opens a file: this month's data, or last month's export.

The body is the file, after a JSON preamble whose length is in the header X-Preamble. That may
hold `previous`, the export that was dropped earlier, or `replaced`, the tab's present series.
With `asData`, an export is read as any other file is.
"""

import json
from contextlib import suppress
from typing import Any

from flask import Response, request

from lpdash.errors import InputError
from lpdash.examples import examples
from lpdash.exports.saving import saved_document
from lpdash.figures.encoding import to_json
from lpdash.reading import AmbiguityError, Reading
from lpdash.updating import SavedAnalysis, check_release, export_contents, find_series
from lpdash.updating.matching import labelled
from lpdash.updating.saved import Document
from lpdash.web.form import UPLOAD, well_formed
from lpdash.web.packed_export import pack, unpack
from lpdash.web.series_view.form import FORM
from lpdash.web.series_view.study import study
from lpdash.web.uploads import Asked, chosen_series, open_upload, upload_reply


class _NoLaterReleaseError(InputError):
    pass


def read_upload() -> Response:
    """The file is in the body itself, since Flask would spool a form's field to disk."""
    with well_formed():
        asked = Asked.parse(request.headers.get("X-Reading", ""))
        length, body = int(request.headers.get("X-Preamble", 0)), request.get_data()
        preamble, content = dict(json.loads(body[:length] or b"{}")), body[length:]
        if (example := examples().get(preamble.get("example", ""))) is not None:
            content = example.path.read_bytes()
    reply: dict[str, Any]
    try:
        reply = _open(content, asked, preamble)
    except AmbiguityError as error:
        reply = {"problem": error.question, "option": error.option, "choices": error.choices}
    except _NoLaterReleaseError as error:
        reply = {"problem": str(error), "mismatch": True}
    except InputError as error:
        reply = {"problem": str(error)}
    return Response(to_json(reply), mimetype="application/json")


def _open(content: bytes, asked: Asked, preamble: dict[str, Any]) -> dict[str, Any]:
    if not preamble.get("asData") and (contents := export_contents(content)):
        names = [SavedAnalysis.parse(each).name for each in contents["saved"]]
        return {"previous": {"file": asked.file, "names": names, "packed": pack(contents)}}
    reading = asked.read(content)
    name, previous = chosen_series(reading, asked.place), None
    if "previous" in preamble:
        with well_formed():
            held = preamble["previous"]
            documents = held.get("documents") or json.loads(unpack(held["packed"]))["saved"]
            file, by_name = held.get("file"), dict(zip(held["names"], documents, strict=True))
        try:
            name, previous = _later_release(reading, name, by_name, asked.place is None, file)
        except InputError as error:
            if preamble.get("required"):
                raise _NoLaterReleaseError(error) from None
    elif "replaced" in preamble:
        with suppress(InputError):
            name, previous = _longer_than_replaced(reading, name, preamble["replaced"])
    reply = upload_reply(reading, name, asked)
    if previous:
        reply["upload"]["previous"] = previous
    return reply


def _later_release(
    reading: Reading, name: str, documents: dict[str, Document], may_look: bool, file: str
) -> tuple[str, dict[str, Any]]:
    """The series to show, and its last analysis. Unless `may_look`, only `name` is considered."""
    wanted = (name, *reading) if may_look else (name,)
    shared = [documents[each] for each in dict.fromkeys(wanted) if each in documents]
    # A fault in one series must sink no other.
    for document in shared[:-1]:
        with suppress(InputError):
            return _following(reading, name, document, may_look, file)
    if not (shared or may_look) and len(documents) > 1:
        raise InputError("Last month's file lacks this series.")
    document = shared[-1] if shared else next(iter(documents.values()), {})
    return _following(reading, name, document, may_look, file)


def _following(
    reading: Reading, name: str, document: Document, may_look: bool, file: str
) -> tuple[str, dict[str, Any]]:
    saved = SavedAnalysis.parse(document)
    if may_look:
        name = find_series(saved, reading)
    check_release(saved, reading[name])
    is_longer = labelled(reading[name]).index[-1] != saved.end
    return name, {"file": file, "document": document, "isLonger": is_longer}


def _longer_than_replaced(reading: Reading, name: str, replaced: Any) -> tuple[str, dict[str, Any]]:
    with well_formed():
        state = FORM.read(replaced["settings"], upload=replaced["upload"])
    old = open_upload(state.upload).series
    # Most files are of another series, and need not wait for the old one to be analysed.
    new = reading[str(old.name) if old.name in reading else name]
    is_longer = type(new.index) is type(old.index) and new.index[-1] >= old.index[-1]
    if state.address["data"] != UPLOAD or not is_longer:
        raise InputError("It is not a longer release.")
    found = study(state)
    document = saved_document(found.analysis, found.recipe)
    name, previous = _later_release(reading, name, {str(old.name): document}, True, "")
    if reading[name].last_valid_index() == old.last_valid_index():
        raise InputError("It is not a longer release.")
    return name, previous
