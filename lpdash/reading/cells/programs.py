"""A list of numbers as R or Python prints it, whose line breaks mean nothing."""

import re

from lpdash.reading.limits import MAX_ROWS, check

_NUMBERED_LINE = re.compile(r" *\[\d+\] +(?=[-\dN])")
_OPENING = re.compile(r"\s*(?:c\(|(?:np\.)?array\(\[|\[)(?=\s*-?[\d.]+(?:e[-+]?\d+)?[,\s])")
_LINES_ABOVE = 6


def items_of(lines: list[str]) -> list[str]:
    """The items in order, or none if the lines are not such a list."""
    if opening := _OPENING.match(lines[0]):
        body = " ".join(lines)[opening.end() :].rstrip()
        body = body.rstrip(")]") if body.endswith((")", "]")) else ""
    elif any(line.lstrip().startswith("[1] ") for line in lines[:_LINES_ABOVE]):
        content = [line for line in lines if line.strip()]
        starts = list(map(_NUMBERED_LINE.match, content))
        if not all(starts[_LINES_ABOVE:] or starts[-1:]):
            return []
        body = " ".join(start.string[start.end() :] for start in starts if start)
    else:
        return []
    items = (body.replace(",", " ") if opening else body).split(maxsplit=MAX_ROWS)
    check(len(items), MAX_ROWS, "values")
    return items
