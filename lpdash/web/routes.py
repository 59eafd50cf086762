"""The addresses that the page's own script calls. They are not a public interface."""

from collections.abc import Mapping
from typing import Any

from flask import Blueprint, Response, request

from lpdash.errors import InputError
from lpdash.figures.encoding import to_json
from lpdash.web.exchange import answer, open_visit
from lpdash.web.uploads import read_upload
from lpdash.web.view import View


def _json(value: Any, status: int = 200) -> Response:
    return Response(to_json(value), status, mimetype="application/json")


def _body() -> Any:
    try:
        return request.get_json(silent=True)
    except RecursionError:
        return None


def page_routes(views: Mapping[str, View]) -> Blueprint:
    routes = Blueprint("page", __name__)

    @routes.post("/_page/view")
    def view() -> Response:
        return _json(answer(views, _body()))

    @routes.post("/_page/read")
    def read() -> Response:
        # The file is the whole body: Flask would spool a large form field to disk.
        return _json(read_upload(request.get_data(), request.headers.get("X-Reading", "")))

    @routes.post("/_page/download/<kind>")
    def download(kind: str) -> Response:
        view, visit, _ = open_visit(views, _body())
        if kind not in view.downloads:
            raise InputError("This page has no such download. Reload the page.")
        try:
            file = view.downloads[kind](visit)
        except InputError as error:
            # Not an HTTP error: the request was sound, and the user has a setting to mend.
            return _json({"problem": f"There is nothing to download. {error}"})
        disposition = {"Content-Disposition": f'attachment; filename="{file.name}"'}
        return Response(file.content, mimetype=file.media_type, headers=disposition)

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return _json({"problem": str(error)}, 400)

    return routes
