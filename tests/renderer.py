"""Dash's side of a browser, with the standard library alone: for tests, benchmarks and CI.

It holds each component's properties, and runs the server's callbacks when their Inputs change.
Of the callbacks that run in the browser, it has those that carry edits and settings.
"""

import base64
import gzip
import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import quote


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


def _components(node, having="id"):
    if isinstance(node, list):
        for child in node:
            yield from _components(child, having)
    elif isinstance(node, dict) and "props" in node:
        if having in node["props"]:
            yield node["props"]
        yield from _components(node["props"].get("children"), having)


def text_of(node):
    if isinstance(node, dict):
        return text_of(node["props"].get("children"))
    return "".join(map(text_of, node)) if isinstance(node, list) else str(node or "")


class Visitor:
    def __init__(self, send, prefix="/", narrow=False):
        self.send, self.prefix, self.view, self.reached = send, prefix, None, []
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

    def _follow(self, changed):
        for key in changed:
            id = key.rpartition(".")[0]
            if id == f"{self.view}-controls":
                self._set_controls()
            elif id == "series-study":
                self._pass_on_study()
            elif id == f"{self.view}-settings":
                self.props[f"{self.view}-notices"]["children"] = " ".join(self.settings["notices"])
        for callback in self.callbacks:
            watched = {each["id"] for each in callback["inputs"]}
            if watched.isdisjoint(each.rpartition(".")[0] for each in changed):
                continue
            if causes := changed & self._inputs(callback):
                self._run(callback, causes)

    def _set_controls(self):
        changed = set()
        for id, props in self.own("controls", "data")["properties"].items():
            changed |= {f"{id}.{key}" for key in props if props[key] != self.props[id].get(key)}
            self.props[id].update(props)
        self._follow(changed)

    def _pass_on_study(self):
        study, asked = self.get("series-study", "data"), self.get("series-evidence", "data")
        wanted = {**study, "parts": self.reached} if study else {"parts": []}
        if wanted != asked and (wanted["parts"] or asked["parts"]):
            self.set("series-evidence", "data", wanted)

    def scroll(self, *parts):
        """To these parts of the Series view's evidence, by default all of them, and stay there."""
        self.reached = [*parts] or [each["part"] for each in _components(self.layout, "part")]
        self._pass_on_study()
        return self

    def edit(self, changes=(), point=None):
        """`changes` are pairs of a setting and its text."""
        edit = {"number": self.settings["applied"] + 1, "changes": [*changes], "point": point}
        return self.set(f"{self.view}-edits", "data", [edit])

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
            self._follow({"series-study.data"} if self.view == "series" else set())
        else:
            self._follow(changed)

    def open(self, address="", series=None):
        """`series` is what an entry of the history keeps: that of `settings` at the time."""
        path, _, query = address.partition("?")
        opened = {"path": path, "query": query, "series": series}
        if path == "series":
            opened["upload"] = self.get("upload", "data")
        return self.set("opened", "data", opened)

    def type(self, name, text):
        """Into a control's box, menu or row of choices."""
        assert f"{self.view}-{name}" in self.props, f"There is no control for {name}"
        return self.edit([(name, str(text))])

    def stops(self, name):
        return self.own(f"{name}-field", "stops")

    def slide(self, name, place):
        return self.type(name, self.stops(name)[place])

    def frames(self, name, places):
        stops = [(place, self.stops(name)[place]) for place in places]
        wanted = {"slider": name, "stops": stops, "drag": 1, "first": False}
        return self.set(f"{self.view}-wanted", "data", wanted).own("frames", "data")["frames"]

    def press(self, name):
        return self.edit(json.loads(self.get({"view": self.view, "button": name}, "value")))

    def click(self, **point):
        return self.edit(point=point)

    def read(self, content, file="mine.csv", **options):
        asked = quote(json.dumps({"file": file, "options": options}))
        return self._ask("_page/read", content, **{"X-Reading": asked})

    def upload(self, content, file="mine.csv"):
        return self.hold(self.read(content, file)["upload"])

    def hold(self, upload):
        return self.set("upload", "data", upload).edit([("data", "upload")])

    def download(self, kind):
        """The file's name and its content."""
        self.props[f"{self.view}-download"]["data"] = None
        file = self.set(f"{self.view}-file", "data", {"kind": kind}).own("download", "data")
        assert file, self.get("message", "data")
        return file["filename"], base64.b64decode(file["content"])

    def own(self, name, property="children"):
        """A property of the open view's component. A control's hint and refusal are its field's."""
        control, _, note = name.rpartition("-")
        if note in ("hint", "refusal"):
            return self.get(f"{self.view}-{control}-field", note)
        return self.get(f"{self.view}-{name}", property)

    def text(self, id):
        return text_of(self.get(id))

    def value(self, name):
        return self.own(f"{name}-box" if f"{self.view}-{name}-box" in self.props else name, "value")

    @property
    def settings(self):
        return self.own("settings", "data")

    @property
    def query(self):
        return self.settings["query"]

    @property
    def complaints(self):
        """The page's notices, and each refusal beside a control."""
        refusals = (props.get("refusal") for props in self.props.values())
        return [text for text in (self.own("notices"), *refusals) if text]

    @property
    def charts(self):
        """By name: each figure that there is to draw."""
        stores = [props for id, props in self.props.items() if '"part":"figure"' in id]
        return {each["id"]["chart"]: each["data"] for each in stores if each.get("data")}

    @property
    def chart(self):
        return self.charts.get(self.get("page")["props"]["data-chart"])
