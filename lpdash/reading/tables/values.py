"""The numbers of a column: which decimal mark they have, and which are codes for "missing"."""

from decimal import Decimal

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Cite, Floats, Ints, Mask, Notices
from lpdash.reading.cells.numbers import Kind
from lpdash.reading.options import AmbiguityError, Overrides, advice
from lpdash.reading.tables.layout import Table
from lpdash.reading.words import and_more

_NINES = (99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99)
_SENTINELS = np.array([*_NINES, 99_999, 99_999.9, 999_999, 9_999_999, 99_999_999, 9.99, 1e20, 1e30])
_SENTINELS.sort()


class Numbers:
    """Reads cells of one table, drawing on the whole table where a column is not enough."""

    def __init__(self, table: Table, overrides: Overrides) -> None:
        self._cells, self._separator = table.grid.cells, table.grid.separator
        self._overrides = overrides
        # Countries that write 31.12.2020 also write 1.234,5.
        date = table.grid.text(table.rows[0], table.time_columns[0]) if table.timeline else ""
        self._has_dotted_dates = date.count(".") == 2
        points, commas = self._evidence(table.codes[:, table.numeric])
        self._usual = None
        if bool(points) != bool(commas):
            self._usual = "point" if points else "comma"

    def decimal_mark(self, codes: Ints, cite: Cite) -> tuple[str, Notices]:
        """12,5 shows the mark. If every cell is like 1.234, other evidence has to decide."""
        points, commas = self._evidence(codes)
        if self._overrides.decimal or points or commas:
            return self._overrides.decimal or ("point" if points >= commas else "comma"), ()
        point, comma = self._cells.point[codes], self._cells.comma[codes]
        ambiguous = np.abs(point - comma) > 0
        if self._usual or not ambiguous.any():
            return self._usual or "point", ()
        at = int(np.argmax(ambiguous))
        written = "point" if abs(point[at]) < 1000 else "comma"
        plain, larger = np.abs(point[point == comma]), np.maximum(abs(point), abs(comma))[ambiguous]
        # Beside 998, 1.002 is 1002: a file with three decimals would have written 998.000.
        has_hundreds = 100 <= plain.max(initial=0) < 1000
        is_thousands = has_hundreds and (larger.min() < 10_000 or (larger % 10 == 0).any())
        if is_thousands:
            mark = "comma" if written == "point" else "point"
        elif ((plain % 1 != 0) | (plain >= 1000)).any():
            # Unambiguous cells, such as a workbook's numeric ones, show the order of magnitude.
            size = np.median(plain[plain > 0])
            by_point, by_comma = (abs(np.log(abs(way[at]) / size)) for way in (point, comma))
            mark = "point" if by_point <= by_comma else "comma"
        elif self._separator == ";" and written == "point":
            # Between semicolons, some agencies mean 1234 by 1.234 and others a decimal.
            choices = {"point": f"{point[at]:g}", "comma": f"{comma[at]:g}"}
            raise AmbiguityError(f"Which number is {cite(at)}?", "decimal", choices)
        elif self._separator == ",":
            mark = "point"
        else:
            mark = "comma" if self._separator == ";" or self._has_dotted_dates else "point"
        if (mark, written, self._separator) == ("point", "point", ","):
            return mark, ()
        guess = f"{cite(at)} was read as {(point if mark == 'point' else comma)[at]:g}."
        return mark, (f"{guess} If that is wrong, choose the decimal mark.",)

    def read(self, codes: Ints, mark: str, cite: Cite) -> tuple[Floats, Notices]:
        """The values of one series, with NaN for those that are missing."""
        cells, notices = self._cells, []
        values, other = cells.point[codes], cells.comma[codes]
        if mark == "comma":
            values, other = other, values
        is_missing = np.isnan(values)
        if is_missing.all() and np.isnan(other).all():
            return values, ()
        if (bad := is_missing & (cells.kind[codes] >= Kind.NUMBER.value)).any():
            at = int(np.argmax(bad))
            manner = "" if np.isnan(other[at]) else f" with a decimal {mark}, as the others are"
            more = f", and {bad.sum() - 1:,} more like it," if bad.sum() > 1 else ""
            fault = f"{cite(at)} is not a number{manner}"
            raise InputError(f"{fault}. Correct it{more} or leave the cell empty.")
        grouped = np.abs(values) > np.abs(other)
        if grouped.any() and np.nanmedian(np.abs(values)) < 100:
            notices.append(_counted("Marks were read as thousands separators", grouped, cite))
        powers, flagged = cells.power[codes], cells.flagged[codes]
        # 12.5B with no K or M in its column is a quality flag, not billions.
        if powers.any() and powers[~flagged].any():
            scaled = powers > 0
            pairs = zip(values[scaled].tolist(), powers[scaled].tolist(), strict=True)
            values[scaled] = [float(Decimal(repr(value)).scaleb(power)) for value, power in pairs]
            notices.append(_counted("Suffixes such as K and M were multiplied out", scaled, cite))
            flagged = flagged & ~scaled
        if flagged.any():
            notices.append(_counted("Status flags were dropped from values", flagged, cite))
        marks = np.unique(codes[is_missing]).tolist()
        if dashes := [code for code in marks if cells.text[code] in ("-", "–", "—")]:
            what = "Dashes, by which some publishers mean zero, were read as missing"
            notices.append(_counted(what, np.isin(codes, dashes), cite))
        if (coded := self._sentinels(values)).any():
            notices.append(_counted("Codes for a missing value were left out", coded, cite))
            values[coded] = np.nan
        if self._overrides.zeros == "missing" and (zeros := values == 0).any():
            notices.append(_counted("Zeros were read as missing values", zeros, cite))
            values[zeros] = np.nan
            if np.isnan(values).all():
                raise InputError(f"It holds only zeros. To read it, {advice('zeros', 'keep')}.")
        return values, tuple(notices)

    def _evidence(self, codes: Ints) -> tuple[int, int]:
        """How many cells can only have a decimal point, and how many only a comma."""
        no_point, no_comma = np.isnan(self._cells.point[codes]), np.isnan(self._cells.comma[codes])
        return int((no_comma & ~no_point).sum()), int((no_point & ~no_comma).sum())

    def _sentinels(self, values: Floats) -> Mask:
        """Codes such as -99.99 or 9999 that lie well outside the other values."""
        size = np.abs(values)
        nines: Mask = _SENTINELS[np.searchsorted(_SENTINELS[:-1], size)] == size
        if self._overrides.sentinels == "keep" or not nines.any():
            return np.zeros_like(nines)
        if self._overrides.sentinels == "missing":
            return nines & ((values < 0) | (size >= 999))
        rest = values[~nines & ~np.isnan(values)]
        if not len(rest):
            return nines & (values <= -99)
        low, high = float(rest.min()), float(rest.max())
        is_odd_sign = (low >= 0) & (values <= -9.99)
        is_repeated = (values <= -99) & (values < low) & ((nines & (values < low)).sum() > 2)
        is_far_below = (values <= -99) & (values < low - (high - low) / 2)
        is_far_above = (values >= 99.9) & (values > high + 3 * (high - low)) & (values > 2 * high)
        nines &= is_odd_sign | is_repeated | is_far_below | is_far_above
        return nines


def _counted(what: str, found: Mask, cite: Cite) -> str:
    return f"{what}: {and_more(cite(int(np.argmax(found))), int(found.sum()))}."
