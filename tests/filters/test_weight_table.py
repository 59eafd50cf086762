import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lpdash
from lpdash import Filter, InputError, design
from lpdash.exports import weights_rows
from lpdash.exports.files import csv_text
from lpdash.filters import check_filters, is_weight_table, parse_weight_table, parse_weights
from lpdash.filters.pasted import order_notice, same_weights

H = 6
FILTERS = [design("LC", H, q, ratio=1 / np.pi) for q in range(H + 1)]
RAGGED = [each.weights for each in FILTERS]
PADDED = np.array([np.pad(w, (0, 13 - len(w))) for w in RAGGED])
FRAME = pd.DataFrame({f"q={f.q}": pd.Series(f.weights, f.lags) for f in FILTERS})


def lines(rows, separator=" "):
    return "\n".join(separator.join(f"{w:.7f}" for w in row) for row in rows)


def r_vector(weights):
    starts = range(0, len(weights), 6)
    return "\n".join(f"{f'[{at + 1}]':>4} {lines([weights[at : at + 6]])}" for at in starts)


def r_matrix(matrix, rows=None, columns=None):
    rows = rows or [f"[{at + 1},]" for at in range(len(matrix))]
    columns = columns or [f"[,{at + 1}]" for at in range(matrix.shape[1])]
    printed = []
    for at in range(0, len(columns), 6):
        printed.append("      " + "  ".join(columns[at : at + 6]))
        block = zip(rows, matrix[:, at : at + 6], strict=True)
        printed += [f"{label:>5} {lines([row])}" for label, row in block]
    return "\n".join(printed)


TABLES = {
    "a line each": lines(RAGGED),
    "symmetric first": lines(RAGGED[::-1], ", "),
    "named lines": "\n".join(f"q={q} {lines([w])}" for q, w in enumerate(RAGGED)),
    "zeros after": lines(PADDED, "\t"),
    "zeros before": lines([np.pad(w, (13 - len(w), 0)) for w in RAGGED[::-1]]),
    "columns": lines(PADDED.T, ","),
    "columns, symmetric first": lines(PADDED[::-1].T),
    "cells with blanks": FRAME.to_csv(sep="\t", header=False, index=False),
    "blanks as spaces": FRAME.to_csv(sep=" ", header=False, index=False).replace('""', ""),
    "headings and no lags": FRAME.to_csv(index=False),
    "decimal commas": FRAME.to_csv(sep=";", decimal=","),
    "under notes": "# Exported today\n\n" + FRAME.to_csv(),
    "from a chat": f"```csv\n{FRAME.to_csv()}```",
    "rows by q": FRAME.T.to_csv(),
    "lags last, in reverse": FRAME.rename_axis("lag")
    .reset_index()
    .iloc[::-1, ::-1]
    .to_csv(index=False),
    "shuffled headings and no lags": FRAME.iloc[:, [3, 0, 6, 1, 5, 2, 4]].to_csv(index=False),
    "shuffled named lines": "\n".join(f"q={q} {lines([RAGGED[q]])}" for q in (3, 0, 6, 1, 5, 2, 4)),
    "rows by q, newest lag first": FRAME[::-1].T.to_string(),
    "said to be newest first": "Newest first:\n" + lines([w[::-1] for w in RAGGED]),
    "lags from the last observation": pd.DataFrame(
        [np.pad(w, (13 - len(w), 0)) for w in RAGGED], FRAME.columns, range(-12, 1)
    ).to_csv(),
    "our CSV": csv_text(weights_rows({f"q={f.q}": f for f in FILTERS})),
    "the Filters view's CSV": csv_text(
        weights_rows(
            {"LC, q = 0": FILTERS[0], "symmetric": FILTERS[-1]}
            | {f"q={f.q}": f for f in FILTERS[:-1]}
        )
    ),
    "pandas": FRAME.to_string(),
    "pandas, unnamed": pd.DataFrame(PADDED).to_string(),
    "NumPy's print": str(PADDED),
    "NumPy's repr": repr(PADDED.T),
    "a list of arrays": repr(RAGGED),
    "a list of lists": repr([list(w) for w in RAGGED]),
    "R's matrix": r_matrix(PADDED),
    "R's list": "\n\n".join(f"[[{q + 1}]]\n{r_vector(w)}" for q, w in enumerate(RAGGED)),
    "R's named list": "\n\n".join(f"$q{q}\n{r_vector(w)}" for q, w in enumerate(RAGGED)),
    "R's code": f"list({', '.join(f'c({lines([w], chr(44))})' for w in RAGGED)})",
    "rjd3filters": r_matrix(
        PADDED[::-1].T,
        [f"t{lag:+d}" if lag else "t" for lag in range(-H, H + 1)],
        [f"q={q}" for q in range(H, -1, -1)],
    ),
    "one line": "|".join(lines([w]) for w in RAGGED),
}


@pytest.mark.parametrize("layout", TABLES)
def test_a_table_is_read_as_programs_print_it(layout):
    found = parse_weight_table(TABLES[layout])
    assert is_weight_table(TABLES[layout])
    assert [each.q for each in found] == list(range(H + 1))
    for each, weights in zip(found, RAGGED, strict=True):
        assert_allclose(each.weights, weights, atol=2e-6)


@given(st.permutations(range(H + 2)), st.permutations(range(2 * H + 1)), st.booleans())
def test_a_labelled_table_is_read_in_any_order(columns, rows, is_transposed):
    frame = FRAME.assign(lag=FRAME.index).iloc[rows, columns]
    text = frame.T.to_csv(header=False) if is_transposed else frame.to_csv(index=False)
    for each, weights in zip(parse_weight_table(text), RAGGED, strict=True):
        assert_allclose(each.weights, weights, atol=1e-12)


@pytest.mark.parametrize("h", [4, 6, 11])
@pytest.mark.parametrize("family", ["Musgrave", "LC", "QL", "CQ", "DAF", "CN", "RKHS"])
def test_only_weights_given_newest_first_are_questioned(family, h):
    table = [design(family, h, q) for q in range(h + 1)]
    reversed_ = parse_weight_table(lines([each.weights[::-1] for each in table]))
    assert order_notice(table) is None
    assert "of “ours” given newest first?" in order_notice(reversed_, "ours")


def test_one_list_can_be_said_to_be_newest_first():
    assert order_notice([parse_weights("0.4 0.3 0.2 0.1", 0)])
    assert parse_weights("newest first\n0.4 0.3 0.2 0.1", 0).weights.tolist() == [
        0.1,
        0.2,
        0.3,
        0.4,
    ]


@pytest.mark.parametrize("h", range(2, 16))
def test_hendersons_weights_at_two_decimals_are_hendersons(h):
    table = [design("Musgrave", h, q).weights for q in range(h + 1)]
    henderson, printed = table[-1], table[-1].round(2)
    read = parse_weight_table(lines([w.round(2) for w in table]))[-1].weights
    assert same_weights(printed, henderson)
    assert same_weights(read, henderson)
    printed[h] += 1 - printed.sum()
    assert same_weights(printed, henderson)
    assert not same_weights(design("DAF", h, h, kernel="epanechnikov").weights.round(2), henderson)


def test_an_analysis_weights_come_back_with_their_constants_and_long_windows():
    analysis = lpdash.analyze(lpdash.read_example("housing"), 4)
    filters = {f"q={q}": analysis.filter(q) for q in range(5)}
    rows = [[*row, "h: 4, by hand"] for row in weights_rows(filters)]
    for found, given_ in zip(parse_weight_table(csv_text(rows)), filters.values(), strict=True):
        assert_allclose(found.weights, given_.weights, atol=1e-14)
        assert (found.q, found.constant) == (given_.q, given_.constant)


def test_rounded_weights_are_scaled_to_keep_the_level():
    found = parse_weight_table(lines([w.round(3) for w in RAGGED]))
    assert not np.allclose([w.round(3).sum() for w in RAGGED], 1, atol=1e-4)
    assert_allclose([each.weights.sum() for each in found], 1)


@pytest.mark.parametrize(
    "text",
    ["", "0.25 0.5 0.25", "0.1 0.2\n0.3 0.4", "1\n1\n1 x", str(RAGGED[-1]), "1 2 1", "1 1 1"],
)
def test_one_list_is_no_table(text):
    assert not is_weight_table(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines(RAGGED[:-1]), "It has 6 rows of up to 12"),
        (lines(RAGGED[:2] + RAGGED[3:]), "for every q from 0 to h"),
        (lines([RAGGED[0][1:], *RAGGED[1:]]), "q = 0 has 6 weights, and at h = 6 it needs 7"),
        (lines([2 * RAGGED[0], *RAGGED[1:]]), "q = 0 add up to 2"),
        (FRAME.drop(columns="q=2").to_csv(), "no filter for q = 2"),
        (FRAME.drop(columns="q=6").to_csv(), "needs 11 weights"),
        (FRAME.replace(RAGGED[5][0], np.nan).to_csv(), "q = 5 has no weight at lag -6"),
        (FRAME.set_axis(-FRAME.index).to_csv(), "not observed yet"),
        ("lag,q=0,q=1\n-1,0.5,x\n0,0.5,0.5", "The weight for q=1 in row -1, “x”"),
        ("[[0.1 ... 0.3]\n [0.2 ... 0.1]]", "left out of the printing"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_weight_table(text)


@pytest.mark.parametrize(
    "filters", [[], FILTERS[:1], RAGGED, FILTERS[::-1], [Filter([np.nan, 1], 0), FILTERS[1]]]
)
def test_only_a_filter_for_every_q_in_order_is_whole(filters):
    with pytest.raises(InputError):
        check_filters(filters)


@given(st.lists(st.sampled_from([*'[](),;|\t\n "', "q=0", "q=1", "0.5", "-1", "1", "NA", "[1,]"])))
def test_any_text_is_read_or_refused(parts):
    text = "".join(parts)
    is_weight_table(text)
    try:
        assert len(parse_weight_table(text)) > 1
    except InputError as error:
        assert str(error).endswith(".")
