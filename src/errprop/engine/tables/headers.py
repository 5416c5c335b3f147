"""Find a column's header among titles and comments, and the unit that it gives."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from errprop.engine.errors import did_you_mean, listing
from errprop.engine.tables.files import Cells, Reading, TableError
from errprop.engine.tables.numerals import FULL_WIDTH, looks_numeric

_TOP = 300  # rows in which the header is looked for
_BRACKETED = re.compile(r"(.*?\S)\s*(?:\((.*)\)|\[(.*)\])")
_AFTER_MARK = re.compile(r"(.*?\S)\s*(?:/|,|\sin\s)\s*(\S.*)")

IsUnit = Callable[[str], bool]


@dataclass(frozen=True)
class Header:
    reading: Reading
    row: int  # its number; 0 if the file has no header
    cells: Cells
    column: int
    unit: str
    sample: Sequence[Cells]  # the first rows under it

    @property
    def title(self) -> str:
        return tidy(self.cells[self.column]) if self.row else str(self.column + 1)


def tidy(cell: object) -> str:
    text = f"{cell:g}" if isinstance(cell, float) else str(cell)
    return " ".join(re.sub("[\u200b\ufeff]", "", text.translate(FULL_WIDTH)).split()).lstrip("#").strip()


def _folded(text: str) -> str:
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", text)).casefold()


def is_comment(cells: Cells) -> bool:
    return (
        bool(cells) and isinstance(cells[0], str) and re.match(r"\s*(?:#(?![A-Z/0]+[!?A]$)|%|//)", cells[0]) is not None
    )


def is_blank(cells: Cells) -> bool:
    return not any(cell.strip() if isinstance(cell, str) else cell is not None for cell in cells)


def split_unit(title: str, is_unit: IsUnit) -> tuple[str, str]:
    """Length (cm), T / s and t in ms. What stands in brackets is given back even if it is no unit."""
    if match := _BRACKETED.fullmatch(title):
        inner = (match[2] or match[3] or "").strip().removeprefix("in ")
        marked = _AFTER_MARK.fullmatch(title)
        if is_unit(inner) or not (marked and is_unit(marked[2])):
            return match[1].rstrip(" /"), inner
    match = _AFTER_MARK.fullmatch(title)
    return (match[1], match[2]) if match and is_unit(match[2]) else (title, "")


def _closeness(title: str, wanted: str, is_unit: IsUnit) -> int:
    """0 for no match. Letter case counts first, as a file may have both t and T."""
    if not title or _folded(wanted)[:1] != _folded(title)[:1]:
        return 0
    stem = split_unit(title, is_unit)[0]
    tests = (title == wanted, stem == wanted, _folded(title) == _folded(wanted), _folded(stem) == _folded(wanted))
    return next((len(tests) - i for i, passed in enumerate(tests) if passed), 0)


def find_header(readings: Sequence[Reading], wanted: str | int | None, name: str, is_unit: IsUnit) -> Header | None:
    found = [header for reading in readings if (header := _in_reading(reading, wanted, name, is_unit))]
    sheets = [header.reading.sheet for header in found if header.reading.sheet]
    if len(sheets) > 1:
        fix = f'Choose one: add sheet="{sheets[0]}" in the brackets.'
        raise TableError(f"{name} has such a column on the sheets {listing(sheets)}", fix)
    return max(found, key=_fit, default=None)


def _fit(header: Header) -> tuple[float, float, bool, int]:
    """How well a separator explains the rows under the header."""
    rows, width = header.sample or [()], len(header.cells)
    fitting = sum(is_blank(cells[width:]) and len(cells) >= min(width, 2) for cells in rows) / len(rows)
    numeric = sum(header.column < len(cells) and looks_numeric(cells[header.column]) for cells in rows) / len(rows)
    return round(numeric, 1), round(fitting, 1), not header.reading.by_spaces, width


def _top(reading: Reading) -> list[tuple[int, Cells]]:
    return [(number, cells) for number, cells in itertools.islice(reading.rows(), _TOP) if not is_blank(cells)]


def _in_reading(reading: Reading, wanted: str | int | None, name: str, is_unit: IsUnit) -> Header | None:
    top = _top(reading)
    if not isinstance(wanted, str):
        return _by_position(reading, top, wanted, is_unit)
    found = []
    for k, (number, cells) in enumerate(top):
        ranks = [_closeness(tidy(cell), tidy(wanted), is_unit) for cell in cells]
        if not any(ranks):
            continue
        column = ranks.index(max(ranks))
        sample = [row for _, row in top[k + 1 :] if not is_comment(row)]
        stem, unit = split_unit(tidy(cells[column]), is_unit)
        whole = ranks[column] % 2 == 0 and re.fullmatch(r"\S+/\S+", tidy(wanted)) and stem != tidy(cells[column])
        header = Header(reading, number, cells, column, "" if whole and len(stem) > 1 else unit, sample)
        if ranks.count(max(ranks)) > 1 and any(map(looks_numeric, itertools.chain(*sample[:3]))):
            places = listing(str(i + 1) for i, rank in enumerate(ranks) if rank == max(ranks))
            fix = "Give its whole header, or its number in place of its name."
            raise TableError(f"{name}, row {number}: the columns {places} all answer to {wanted}", fix)
        found.append(header)
        # A title or a comment may use the word too. The header is the last to do so before the numbers start.
        rest = top[k + 1 :]
        start = next((i for i, (_, row) in enumerate(rest) if _is_data(row, column)), None)
        if start is not None and not _matches_any(rest[:start], wanted, is_unit):
            return header
    return found[-1] if found else None


def _is_data(cells: Cells, column: int) -> bool:
    return column < len(cells) and looks_numeric(cells[column]) and not is_comment(cells)


def _matches_any(rows: Sequence[tuple[int, Cells]], wanted: str, is_unit: IsUnit) -> bool:
    return any(_closeness(tidy(cell), tidy(wanted), is_unit) for _, cells in rows for cell in cells)


def _by_position(reading: Reading, top: list[tuple[int, Cells]], wanted: int | None, is_unit: IsUnit) -> Header | None:
    """With no name, the data starts at the first row that has a number in that column."""
    column = (wanted or 1) - 1
    for k, (_, cells) in enumerate(top):
        if _is_data(cells, column):
            sample = [row for _, row in top[k:] if not is_comment(row)]
            if wanted is None and not all(is_blank(row[1:]) for row in sample):
                return None
            number, above = top[k - 1] if k and len(top[k - 1][1]) > column else (0, cells)
            if not number:
                return Header(reading, 0, cells, column, "", sample)
            title = tidy(above[column])
            unit = title.strip("()[]") if k > 1 and is_unit(title.strip("()[]")) else split_unit(title, is_unit)[1]
            return Header(reading, number, above, column, unit, sample)
    return None


def not_found(readings: Sequence[Reading], wanted: str | int | None, name: str) -> TableError:
    def headers(reading: Reading) -> list[str]:
        rows = [cells for _, cells in _top(reading)]
        words = list(itertools.takewhile(lambda cells: not any(map(looks_numeric, cells)), rows)) or rows[:1]
        widest = max(words, key=lambda cells: sum(map(bool, map(tidy, cells))), default=())
        return [title for cell in widest if (title := tidy(cell))]

    tables = [headers(reading) for reading in readings if not reading.by_spaces or len(readings) == 1]
    titles = list(itertools.chain(*tables)) if readings and readings[0].sheet else max(tables, key=len, default=[])
    known = f"Its columns are {listing(titles, most=20)}." if titles else "It is empty."
    if wanted is None:
        return TableError(f"{name} needs the name of a column", known)
    return TableError(f"{name} has no column {wanted}", f"{did_you_mean(str(wanted), titles)} {known}".strip())
