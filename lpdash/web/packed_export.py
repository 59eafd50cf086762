"""Last month's export, cut down and compressed so that the tab can keep it across a reload."""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

_MOST_BYTES = 64 * 2**20


def pack(contents: Mapping[str, Any]) -> str:
    """`contents` are those of `export_contents`."""
    return base64.b64encode(zlib.compress(json.dumps(contents).encode())).decode()


def unpack(text: str) -> bytes:
    """A JSON export. Raises ValueError for anything that `pack` did not give."""
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(text, validate=True), _MOST_BYTES)
    except zlib.error:
        raise ValueError from None
    if not inflater.eof:
        raise ValueError
    return content
