"""Dash's side of a browser, with the standard library alone: for tests, benchmarks and CI.

It holds each component's properties, and runs the server's callbacks when their Inputs change.
"""

import base64
import gzip
import itertools
import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import quote

_clock = itertools.count(1)


def over_http(port):
    """Sends as `Visitor` needs: (path, body, headers) to (status, content)."""

    def send(path, body=None, headers=None):
        with closing(HTTPConnection("127.0.0.1", port, timeout=300)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            return unpacked(connection.getresponse())

    return send


def unpacked(response):
    content = response.read()
    is_packed = response.headers["Content-Encoding"] == "gzip"
    return response.status, gzip.decompress(content) if is_packed else content


def over_flask(client, **always):
    def send(path, body=None, headers=None):
        method = "GET" if body is None else "POST"
        response = client.open(path, method=method, data=body, headers=(headers or {}) | always)
        return response.status_code, response.data

    return send


class RefusedError(Exception):
    def __init__(self, status, content):
        super().__init__(f"Status {status}: {content[:300]}")
        self.status, self.content = status, content


def _key(id):
    return id if isinstance(id, str) else json.dumps(id, sort_keys=True, separators=(",", ":"))


def _components(node):
    if isinstance(node, list):
        for child in node:
            yield from _components(child)
    elif isinstance(node, dict) and "props" in node:
        if "id" in node["props"]:
            yield node["props"]
        yield from _components(node["props"].get("children"))


def text_of(node):
    if isinstance(node, dict):
        return text_of(node["props"].get("children"))
    return "".join(map(text_of, node)) if isinstance(node, list) else str(node or "")


class Visitor:
    def __init__(self, send, prefix="/", narrow=False):
        self.send, self.prefix, self.view = send, prefix, None
        self.layout = self._ask("_dash-layout")
        everything = self._ask("_dash-dependencies")
        self.callbacks = [each for each in everything if not each["clientside_function"]]
        self._index()
        self.props["narrow"]["data"] = narrow

    def _ask(self, route, body=None, **headers):
        headers["Content-Type"] = "application/json"
        status, content = self.send(self.prefix + route, body, headers)
        if status not in (200, 204):
            raise RefusedError(status, content)
        return json.loads(content or "{}")

    def _index(self):
        self.props = {_key(props["id"]): props for props in _components(self.layout)}

    def get(self, id, property="children"):
        return self.props[_key(id)].get(property)

    def set(self, id, property, value):
        self.props[_key(id)][property] = value
        self._follow({f"{_key(id)}.{property}"})
        return self

    def _follow(self, changed, but=None):
        for callback in self.callbacks:
            watched = {each["property"] for each in callback["inputs"]}
            if callback is but or watched.isdisjoint(each.rpartition(".")[2] for each in changed):
                continue
            if causes := changed & self._inputs(callback):
                self._run(callback, causes)

    def _inputs(self, callback):
        if any(
            each["id"][0] != "{" and each["id"] not in self.props for each in callback["inputs"]
        ):
            return set()
        found = [self._find(each["id"], each["property"]) for each in callback["inputs"]]
        flat = [one for each in found for one in (each if isinstance(each, list) else [each])]
        if None in flat or None in self._outputs(callback):
            return set()
        return {f"{_key(each['id'])}.{each['property']}" for each in flat}

    def _find(self, id, property):
        """A dependency with its value; a list of them for a pattern; None if it is absent."""
        if '["ALL"]' not in id:
            props = self.props.get(id)
            return props and {"id": props["id"], "property": property, "value": props.get(property)}
        pattern = json.loads(id)
        return [
            self._find(key, property)
            for key, props in self.props.items()
            if key[0] == "{"
            and props["id"].keys() == pattern.keys()
            and all(value in (["ALL"], props["id"][name]) for name, value in pattern.items())
        ]

    def _outputs(self, callback):
        names = callback["output"].strip(".").split("...")
        found = (self._find(*name.replace("\\.", ".").rsplit(".", 1)) for name in names)
        return [each and {"id": each["id"], "property": each["property"]} for each in found]

    def request(self, callback, causes):
        outputs = self._outputs(callback)
        return {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": [self._find(each["id"], each["property"]) for each in callback["inputs"]],
            "state": [self._find(each["id"], each["property"]) for each in callback["state"]],
            "changedPropIds": sorted(causes),
        }

    def _run(self, callback, causes):
        reply = self._ask("_dash-update-component", json.dumps(self.request(callback, causes)))
        changed = set()
        for id, props in (reply.get("response", {}) | reply.get("sideUpdate", {})).items():
            self.props[id].update(props)
            changed |= {f"{id}.{property}" for property in props}
        self._index()
        if "page.children" in changed:
            self.view = self.get("page")["props"]["data-view"]
            for each in self.callbacks:
                if not each["prevent_initial_call"] and self._inputs(each):
                    self._run(each, ())
        else:
            self._follow(changed, but=callback)

    def open(self, address=""):
        path, _, query = address.partition("?")
        upload = {"upload": self.get("upload", "data")} if path == "series" else {}
        return self.set("opened", "data", {"path": path, "query": query, **upload})

    def type(self, name, text):
        """Into a control's box, menu or row of choices."""
        id = f"{self.view}-{name}"
        return self.set(f"{id}-box" if f"{id}-box" in self.props else id, "value", str(text))

    def slide(self, name, place):
        return self.set(f"{self.view}-{name}", "value", place)

    def frames(self, name, places):
        wanted = {"slider": name, "places": list(places), "drag": 1}
        return self.set(f"{self.view}-wanted", "data", wanted).own("frames", "data")["frames"]

    def press(self, name):
        return self.set({"view": self.view, "button": name}, "n_clicks_timestamp", next(_clock))

    def click(self, **point):
        graph = {"view": self.view, "chart": self.get("page")["props"]["data-chart"]}
        click = {"points": [point], "timestamp": next(_clock)}
        return self.set(graph | {"part": "graph"}, "clickData", click)

    def read(self, content, file="mine.csv", **options):
        asked = quote(json.dumps({"file": file, "options": options}))
        return self._ask("_page/read", content, **{"X-Reading": asked})

    def upload(self, content, file="mine.csv"):
        return self.hold(self.read(content, file)["upload"])

    def hold(self, upload):
        return self.set("upload", "data", upload | {"stamp": next(_clock), "isAnother": True})

    def download(self, kind):
        """The file's name and its content."""
        self.props[f"{self.view}-download"]["data"] = None
        file = self.set({"view": self.view, "download": kind}, "n_clicks", 1).own(
            "download", "data"
        )
        assert file, self.get("message", "data")
        return file["filename"], base64.b64decode(file["content"])

    def own(self, name, property="children"):
        return self.get(f"{self.view}-{name}", property)

    def text(self, id):
        return text_of(self.get(id))

    def value(self, name):
        return self.own(f"{name}-box" if f"{self.view}-{name}-box" in self.props else name, "value")

    @property
    def query(self):
        return self.own("memory", "data")["query"]

    @property
    def complaints(self):
        """The page's notices, and each refusal beside a control."""
        ids = [id for id in self.props if id.endswith(("-notices", "-refusal"))]
        return [text for text in map(self.text, ids) if text]

    @property
    def charts(self):
        """By name: each figure that there is to draw."""
        stores = [props for id, props in self.props.items() if '"part":"figure"' in id]
        return {each["id"]["chart"]: each["data"] for each in stores if each.get("data")}

    @property
    def chart(self):
        return self.charts.get(self.get("page")["props"]["data-chart"])
