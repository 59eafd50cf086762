"""Numbers and lists as a reader wants to see them."""

import math
from collections.abc import Mapping, Sequence
from html import escape


def rounded(value: float, digits: int = 3) -> str:
    """`digits` significant digits, but every digit before the point: 0.0288, 2,592, 3.6e−5."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        text = f"{value:,.0f}"
    else:
        text = f"{value + 0.0:.{digits}g}".replace("e-0", "e-")
    return text.replace("-", "−")


def fixed(value: float, places: int = 2) -> str:
    """A set number of decimal places, for figures that are compared down a column."""
    return f"{value:z,.{places}f}".replace("-", "−") if math.isfinite(value) else rounded(value)


def counted(count: float, noun: str) -> str:
    return f"{count:,g} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def html_summary(title: str, facts: Mapping[str, str], table: Sequence[Sequence[str]] = ()) -> str:
    """A result as Jupyter shows it: a title, a line for each fact, and a table with its heading."""
    lines = [f"<b>{escape(title)}</b>"]
    lines += [f"{escape(name)}: {escape(text)}" for name, text in facts.items()]
    rows = [
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, part in (("th", table[:1]), ("td", table[1:]))
        for row in part
    ]
    body = f"<table>{''.join(rows)}</table>" if rows else ""
    # These classes keep MathJax from reading the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{"<br>".join(lines)}</p>{body}</div>'
