"""What someone at a prompt expects of everything that `lpdash` exports."""

import doctest
import inspect
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_array_equal

import lpdash
from lpdash import InputError, design, plot
from lpdash.figures.style import family_colour
from lpdash.filters import FAMILIES

HOUSING = lpdash.read_example("housing")


@pytest.fixture(scope="module")
def analysis():
    return lpdash.analyze(HOUSING, h=6, family="Musgrave")


def sections(thing):
    parts = re.split(r"^(\w[\w ]*)\n-{4,}\n", inspect.cleandoc(thing.__doc__), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def entries(section):
    heads = re.findall(r"^(\S.*?)(?: :.*)?$", section, flags=re.MULTILINE)
    return {name.strip("* ") for head in heads for name in head.split(",")}


@pytest.mark.parametrize("name", [name for name in lpdash.__all__ if not name.endswith("Error")])
def test_a_public_name_has_a_numpy_style_docstring(name):
    thing = getattr(lpdash, name)
    found = sections(thing)
    # tests/test_docs.py runs the examples.
    assert doctest.DocTestParser().get_examples(found["Examples"])
    if inspect.isfunction(thing):
        assert entries(found["Parameters"]) >= set(inspect.signature(thing).parameters)
        assert found["Returns"].strip() and found["References"].strip()
    else:
        assert entries(found["Attributes"]) and found["References"].strip()


def test_results_describe_themselves_and_survive_pickling(analysis, tmp_path):
    HOUSING.to_csv(tmp_path / "housing.csv")
    reading = lpdash.read_all(tmp_path / "housing.csv")
    for result in (analysis.filter(), analysis, analysis.backtest, reading):
        assert type(result) is getattr(lpdash, type(result).__name__)
        assert entries(sections(type(result))["Attributes"]) <= set(dir(result))
        assert len(repr(result)) < 200 and "0x" not in repr(result)
        copy = pickle.loads(pickle.dumps(result))
        assert (repr(copy), copy._repr_html_()) == (repr(result), result._repr_html_())


def test_plotting_loads_no_dash():
    script = """
import sys, lpdash
lpdash.plot(lpdash.design("QL"))
sys.exit("dash" in sys.modules or "flask" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def legend(figure):
    return [trace.name for trace in figure.data if trace.showlegend is not False]


def test_a_filter_is_drawn_beside_its_symmetric_filter():
    filter = design("QL", 9, 2)
    figure = plot(filter)
    assert type(figure) is go.Figure
    final, weights, _, _, gain, _ = figure.data
    assert_array_equal(final.y, design("QL", 9, 9).weights)
    assert_array_equal([weights.x, weights.y], [filter.lags, filter.weights])
    assert_array_equal(gain.y, filter.gain(gain.x))
    assert "sendChartToCloud" in figure.layout.modebar.remove


@pytest.mark.parametrize(
    ("filters", "names"),
    [
        ([design("QL", q=0), design("QL", q=6)], ["QL q=0", "QL q=6"]),
        ([design("CN"), design("FST")], ["CN", "FST"]),
        (
            [design("LC", ratio=0), design("LC", ratio=1), design("QL")],
            ["Symmetric (final)", "LC ratio=0", "LC ratio=1", "QL"],
        ),
        ([lpdash.Filter([0.5, 0.5], 0), lpdash.Filter([1], 0)], ["1: Filter", "2: Filter"]),
        ({"<b>": design("CN", q=6)}, ["&lt;b&gt;"]),
    ],
)
def test_the_legend_tells_filters_apart(filters, names):
    assert legend(plot(filters)) == names


def test_each_family_has_a_colour_of_its_own():
    colours = [trace.line.color for trace in plot(map(design, FAMILIES)).data[: len(FAMILIES)]]
    assert colours == [family_colour(name) for name in FAMILIES]
    assert len(set(colours)) == len(FAMILIES)


@pytest.mark.parametrize(
    "y",
    [HOUSING, HOUSING.to_period("M"), HOUSING.tz_localize("Asia/Tokyo"), HOUSING.to_numpy()],
    ids=["dates", "periods", "time zone", "array"],
)
def test_an_analysis_holds_every_point_and_opens_on_the_recent_ones(y):
    analysis = lpdash.analyze(y, h=6, family="QL")
    figure = plot(analysis, show=["turns", "forecasts", "growth"])
    assert all(len(trace.x) == len(trace.y) for trace in figure.data)
    assert_array_equal(figure.data[0].y, HOUSING)
    low, high = figure.layout.yaxis.range
    assert low < HOUSING.iloc[-36:].min() < HOUSING.iloc[-36:].max() < high < HOUSING.max()
    assert figure.to_json()


def test_the_name_of_a_series_stays_text():
    figure = plot(lpdash.analyze(HOUSING.rename("<a href='x'>"), h=6, family="QL"))
    assert figure.layout.title.text.startswith("&lt;a href")


def test_a_long_series_is_drawn_without_markers():
    walk = np.random.default_rng(0).normal(size=3000).cumsum()
    assert plot(lpdash.analyze(walk, h=6, family="CN")).data[0].mode == "lines"


def test_a_backtest_shows_the_revision_still_to_come(analysis):
    drawn = {trace.name: trace.y for trace in plot(analysis.backtest, show="daf").data}
    assert_array_equal(drawn["DAF"], analysis.backtest.by_q["DAF"])
    assert {"Auto", "Musgrave"} < set(drawn)


@pytest.mark.parametrize("result", [HOUSING, pd.DataFrame(), [], None, "QL", [design("QL"), 1]])
def test_anything_else_is_refused(result):
    with pytest.raises(InputError, match="plot takes a filter"):
        plot(result)


def test_an_unknown_overlay_is_refused(analysis):
    for result, message in [
        (analysis, "turns"),
        (analysis.backtest, "DAF"),
        (design("CN"), "list"),
    ]:
        with pytest.raises(InputError, match=message):
            plot(result, show="turn")


@pytest.mark.parametrize(("overlay", "cause"), [("noise", "fixed filter"), ("raw", "No season")])
def test_an_overlay_that_the_analysis_lacks_is_refused(overlay, cause):
    with pytest.raises(InputError, match=cause):
        plot(lpdash.analyze(HOUSING, h=6), show=overlay)


def test_the_band_states_its_condition(analysis):
    assert "90% band, if the data are not revised" in legend(plot(analysis))


def test_an_index_of_words_is_refused_by_the_chart():
    y = HOUSING.set_axis([f"week {n}" for n in range(len(HOUSING))])
    with pytest.raises(InputError, match="dates or numbers"):
        plot(lpdash.analyze(y, h=6, family="CN"))


def test_a_filter_takes_a_single_column_and_refuses_words():
    filter = design("QL")
    assert_array_equal(filter.apply(HOUSING.to_frame()), filter.apply(HOUSING))
    with pytest.raises(InputError, match="list of weights"):
        lpdash.Filter(["a quarter"], 0)
