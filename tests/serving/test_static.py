import gzip
import mimetypes
import re

import brotli
import pytest

from lpdash import InputError
from lpdash.bundled import bundled
from lpdash.web import create_app, static
from tests.renderer import Visitor, over_flask


def linked(client, page="/"):
    """The fingerprinted scripts and styles."""
    found = re.findall(r'(?:<script src|stylesheet" href)="(/[^"]+)"', client.get(page).text)
    return [address for address in found if "/early/" not in address]


@pytest.mark.parametrize(
    ("accepted", "encoding", "unpack"),
    [
        ("gzip, deflate, br, zstd", "br", brotli.decompress),
        ("gzip, deflate", "gzip", gzip.decompress),
        ("br;q=0, gzip", "gzip", gzip.decompress),
        ("identity", None, bytes),
    ],
)
def test_a_file_arrives_intact_in_an_encoding_that_was_asked_for(
    client, accepted, encoding, unpack
):
    response = client.get("/assets/prefetch.js", headers={"Accept-Encoding": accepted})
    assert response.content_encoding == encoding
    assert unpack(response.data) == (bundled("assets") / "prefetch.js").read_bytes()
    assert "Accept-Encoding" in response.vary


def test_a_file_is_compressed_once_whatever_its_address(client, monkeypatch):
    calls = []
    monkeypatch.setitem(static._COMPRESSORS, "gzip", lambda data: calls.append(data) or b"packed")
    for mark in range(3):
        response = client.get(f"/assets/prefetch.js?m={mark}", headers={"Accept-Encoding": "gzip"})
        assert response.data == b"packed"
    assert len(calls) == 1


def test_fingerprinted_files_are_kept_for_a_year(client):
    addresses = linked(client)
    assert any("plotly" in address for address in addresses)
    assert any(".css" in address for address in addresses)
    for address in addresses:
        caching = client.get(address).cache_control
        assert (caching.max_age, caching.immutable) == (365 * 86400, True), address


def test_fonts_are_kept_for_a_month_and_not_compressed_again(client):
    font = "/assets/fonts/inter-latin-wght-normal.woff2"
    response = client.get(font, headers={"Accept-Encoding": "br"})
    assert (response.cache_control.max_age, response.content_encoding) == (30 * 86400, None)


def test_the_icon_is_kept_because_browsers_want_it_at_every_change_of_address(client):
    assert client.get("/assets/icon.svg").cache_control.max_age == 30 * 86400


def test_the_theme_script_is_revalidated_and_any_replica_can_confirm_it(client):
    address, headers = "/assets/early/theme.js", {"Accept-Encoding": "br"}
    first = client.get(address, headers=headers)
    assert first.cache_control.no_cache
    replica = create_app().server.test_client()
    again = replica.get(address, headers=headers | {"If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.data) == (304, b"")


def test_debugging_caches_nothing():
    client = create_app(debug=True).server.test_client()
    assert client.get("/assets/prefetch.js?m=1").cache_control.no_cache


@pytest.mark.parametrize("prefix", ["/tools/trends/", "tools/trends", "/tools/trends"])
def test_everything_moves_under_a_prefix(monkeypatch, prefix):
    monkeypatch.setenv("LPDASH_PREFIX", prefix)
    client = create_app().server.test_client()
    addresses = linked(client, "/tools/trends/series")
    assert addresses
    assert all(address.startswith("/tools/trends/") for address in addresses)
    assert client.get(addresses[0]).cache_control.immutable
    assert Visitor(over_flask(client), "/tools/trends/").open().chart
    assert client.get("/tools/trends").location.endswith("/tools/trends/")
    assert client.get("/health").text == client.get("/tools/trends/health").text == "OK"
    assert client.get("/").status_code == 404


@pytest.mark.parametrize("prefix", ["https://example.org/trends", "/a b", "/<name>", "/../x"])
def test_a_prefix_that_is_not_a_plain_path_is_refused(monkeypatch, prefix):
    monkeypatch.setenv("LPDASH_PREFIX", prefix)
    with pytest.raises(InputError, match="LPDASH_PREFIX"):
        create_app()


def test_behind_a_proxy_that_strips_the_prefix_only_the_browser_uses_it(monkeypatch):
    monkeypatch.setenv("DASH_REQUESTS_PATHNAME_PREFIX", "/trends/")
    client = create_app().server.test_client()
    page = Visitor(over_flask(client)).open("learn/output-gap")
    assert page.get("next", "href") == "/trends/series"
    for address in linked(client):
        assert address.startswith("/trends/")
        assert client.get(address.removeprefix("/trends")).status_code == 200
    assert Visitor(over_flask(client)).open("series").upload(b"1\n4\n2\n" * 20).chart


def test_files_have_their_types_whatever_the_system_calls_them(client, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".svg", ".woff2"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    types = {client.get(each).mimetype for each in [*linked(client), "/assets/early/theme.js"]}
    assert types == {"text/javascript", "text/css"}
    assert client.get("/assets/icon.svg").mimetype == "image/svg+xml"
