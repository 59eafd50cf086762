"""The Many series view's request, without a browser."""

import base64
import json

from lpdash.updating import export_contents
from lpdash.web.packed_export import pack


class Reply:
    """`props` has the last value of each component's properties, by its id."""

    def __init__(self, text):
        self.messages = [json.loads(line) for line in text.splitlines()]
        self.props = {str(id): props for m in self.messages for id, props in m.get("set", ())}
        self.problem = next((m["problem"] for m in self.messages if "problem" in m), None)

    @property
    def rows(self):
        return {row["name"]: row for row in self.props["many-rows"]["rows"]}

    def text(self, id):
        return self.props[id]["children"]

    def download(self, kind):
        """The workbook or the weights. Only a browser can complete the report."""
        files = (m["download"] for m in self.messages if "download" in m)
        (piece,) = next(each for each in files if each["kind"] == kind)["pieces"]
        return base64.b64decode(piece)


ROUTE = "/many/_page/run"


def request(query="", file=None, previous=None, **more):
    """The body and the headers. `file` and `previous` are each a name and its bytes."""
    asked = {"query": f"v=3&{query}", "file": file and file[0], "options": {}}
    if previous:
        asked["previous"] = {"file": previous[0], "packed": pack(export_contents(previous[1]))}
    preamble = json.dumps(asked | more).encode()
    return preamble + (file[1] if file else b""), {"X-Preamble": len(preamble)}


def post(client, *arguments, **keywords):
    body, headers = request(*arguments, **keywords)
    return client.post(ROUTE, data=body, headers=headers)


def ask(*arguments, **keywords):
    with post(*arguments, **keywords) as response:
        return Reply(response.text)
