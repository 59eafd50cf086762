"""Figures are plain dicts, so nothing but this holds them to Plotly's schema."""

import base64

import numpy as np
import plotly.graph_objects as go
import pytest

import lpdash
from lpdash.figures.response import drawable_phase, frequencies

EXTRAS = "show=turns,forecasts,growth&compare=DAF,FST&pins=family:CN"


def unpacked(value):
    if isinstance(value, dict) and "packed" in value:
        return np.frombuffer(base64.b64decode(value["packed"]))
    return value


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize(
    "address",
    [
        *(f"?overlay={overlay}&pins=family:FST" for overlay in ("q", "ratio", "families")),
        "?tab=tradeoff&pins=family:RKHS",
        *(f"series?tab={tab}&{EXTRAS}" for tab in ("trend", "vintages", "weights")),
    ],
)
def test_figures_fit_the_schema(visit, address, narrow):
    charts = visit(address, narrow=narrow).charts
    assert charts
    for figure in charts.values():
        traces = [{key: unpacked(value) for key, value in each.items()} for each in figure["data"]]
        assert len(go.Figure(traces, figure["layout"]).data) == len(traces)


@pytest.mark.parametrize("family", ["DAF", "LC", "CQ", "CN"])
@pytest.mark.parametrize("q", [0, 3, 6])
def test_a_drawn_phase_has_gaps_and_never_a_jump(family, q):
    filter = lpdash.design(family, 6, q)
    phase = drawable_phase(filter, frequencies([filter]), as_delay=False)
    assert np.nanmax(np.abs(np.diff(phase))) <= np.pi / 2
    if q == 6:
        assert np.isnan(phase).any()
        assert np.nanmax(np.abs(phase)) == 0
