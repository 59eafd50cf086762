"""Figures and replies as JSON, with long arrays packed as base64."""

import base64
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def packed(values: ArrayLike, dtype: str = "<f8") -> str:
    return base64.b64encode(np.asarray(values).astype(dtype).tobytes()).decode()


def to_json(value: Any) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"), allow_nan=False)


def _plain(value: Any) -> Any:
    if hasattr(value, "to_plotly_json"):  # A Dash component, which this layer may not import.
        return value.to_plotly_json()
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        raise TypeError(f"Cannot send a {type(value).__name__} to the browser.")
    if value.dtype.kind == "M":
        return {"packed": packed(value.astype("datetime64[ms]").view("i8")), "dates": True}
    return {"packed": packed(value)} if value.dtype.kind in "fi" else value.tolist()
