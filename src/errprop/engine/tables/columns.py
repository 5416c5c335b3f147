"""Read one column of a file."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from errprop.engine import limits
from errprop.engine.arrays import Floats
from errprop.engine.errors import listing, shorten
from errprop.engine.tables import files, headers, numerals, workbooks
from errprop.engine.tables.files import Cells, TableError
from errprop.engine.tables.headers import Header, IsUnit

_SUMMARY = re.compile(
    r"(?:grand )?(?:mean|average|avg|total|sum|median|std|stdev|std\.? ?dev\.?|sd|min|max"
    r"|mittelwert|summe|moyenne)s?:?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class FileColumn:
    values: Floats  # one for each row of the table, with NaN for an empty cell
    title: str
    unit: str
    notes: list[str]


def read_column(name: str, wanted: str | int | None, sheet: str | None, is_unit: IsUnit) -> FileColumn:
    first: list[files.Reading] | None = None
    data = files.read_bytes(name)
    is_workbook = data.startswith(workbooks.SIGNATURES)
    for readings in [workbooks.sheets(name, data)] if is_workbook else files.alternatives(name, data):
        readings = readings if sheet is None else workbooks.choose_sheet(readings, sheet, name)
        first = first or readings
        if header := headers.find_header(readings, wanted, name, is_unit):
            return _Reader(name, header, is_unit).read()
    raise headers.not_found(first or [], wanted, name)


class _Reader:
    def __init__(self, name: str, header: Header, is_unit: IsUnit) -> None:
        self.header, self.is_unit = header, is_unit
        self.name = f"{name}, sheet {header.reading.sheet}" if header.reading.sheet else name
        self.unit = header.unit
        self.notes: list[str] = []

    def fault(self, row: int, cause: str, fix: str = "") -> TableError:
        return TableError(f"{self.name}, row {row}, column {self.header.title}: {shorten(cause, 200)}", fix)

    def read(self) -> FileColumn:
        self._refuse_split_numbers()
        numbers, cells = self._cells()
        if cells and (unit := self._unit_row(cells[0])) is not None:
            self.unit, numbers, cells = unit or self.unit, numbers[1:], cells[1:]
        if self.unit and not self.is_unit(self.unit):
            self.notes.append(
                f'"{self.unit}" in the header of {self.header.title} is not a known unit, so it is not used.'
            )
            self.unit = ""
        filled = np.array([bool(cell.strip()) if isinstance(cell, str) else cell is not None for cell in cells], bool)
        if not filled.any():
            raise TableError(f"{self.name} has no numbers in the column {self.header.title}", "")
        kept = cells if filled.all() else list(itertools.compress(cells, filled))
        values = np.full(len(cells), np.nan)
        others = list(itertools.chain(*self.header.sample))
        try:
            values[filled] = numerals.to_numbers(self._without_suffix(kept), others, self.header.reading.separator)
        except numerals.CellError as error:
            place, cause, fix = error.args
            raise self.fault(numbers[np.flatnonzero(filled)[place]], cause, fix) from None
        if empty := [str(numbers[i]) for i in np.flatnonzero(~filled)[:1000]]:
            where = f"row{'s' * (len(empty) > 1)} {listing(empty, most=6)}"
            self.notes.append(f"{self.header.title} is empty in {where} of {self.name}, which is left out.")
        return FileColumn(values, self.header.title, self.unit, self.notes)

    def _cells(self) -> tuple[list[int], list[object]]:
        """The number of each row of data, and its cell in this column."""
        header = self.header
        column, width, by_spaces = header.column, len(header.cells), header.reading.by_spaces
        numbers: list[int] = []
        cells: list[object] = []
        for number, row in header.reading.rows():
            if number <= header.row or not row or (not header.row and not cells and row != header.cells):
                continue
            first = row[0]
            ordinary = len(row) == width and (
                isinstance(first, float) or (isinstance(first, str) and first[:1].isdigit())
            )
            if not ordinary:
                if self._is_no_data(number, row):
                    continue
                if not header.reading.sheet and (not headers.is_blank(row[width:]) or (by_spaces and len(row) < width)):
                    fix = "A decimal comma, or a gap between spaces, leaves it unclear which cell is whose."
                    raise self.fault(number, f"the row has {len(row)} cells where the header has {width}", fix)
            numbers.append(number)
            cells.append(row[column] if column < len(row) else "")
            if len(cells) > limits.ROWS:
                raise TableError(f"{self.name} has more than the limit of {limits.ROWS:,} rows", "")
        return numbers, cells

    def _is_no_data(self, number: int, row: Cells) -> bool:
        if headers.is_blank(row):
            return True
        words = [headers.tidy(cell) for cell in row]
        if all(re.fullmatch("[-=_:+| ]*", word) for word in words) and any(len(word) > 2 for word in words):
            return True  # a ruled line
        if headers.is_comment(row):
            if any(map(numerals.looks_numeric, row[1:])) or numerals.looks_numeric(words[0]):
                self.notes.append(f"row {number} of {self.name} starts like a comment, so it is left out.")
            return True
        if words == [headers.tidy(cell) for cell in self.header.cells] and self.header.row:
            self.notes.append(f"row {number} of {self.name} repeats the header; the rows on both sides are used.")
            return True
        label = next(filter(None, words), "")
        if _SUMMARY.fullmatch(label) and (len(self.header.sample) < 1 or number > self.header.row + 1):
            self.notes.append(f'row {number} of {self.name} is headed "{label}", so it is left out as a summary.')
            return True
        return False

    def _unit_row(self, cell: object) -> str | None:
        """The unit, if the row under the header is one of units. It is that for every column or for none."""
        row = next(iter(self.header.sample), ())
        words = [headers.tidy(each).strip("()[] ") for each in row]
        if any(map(numerals.looks_numeric, row)) or not any(word and self.is_unit(word) for word in words):
            return None
        unit = headers.tidy(cell).strip("()[] ")
        return "" if unit in ("-", "–", "1") else unit

    def _without_suffix(self, cells: list[object]) -> list[object]:
        """1.9 s in every cell gives the column its unit."""
        suffix = numerals.split_suffix(numerals.cleaned(cells[0]))[1] if isinstance(cells[0], str) else ""
        if not suffix or not self.is_unit(suffix) or self.unit not in ("", suffix):
            return cells
        parts = [numerals.split_suffix(numerals.cleaned(str(cell))) for cell in cells]
        if any(own != suffix for _, own in parts):
            return cells
        self.unit = suffix
        return [number for number, _ in parts]

    def _refuse_split_numbers(self) -> None:
        """The header `Period, s` over 1,9 is one column with a decimal comma, or two columns."""
        header = self.header
        if header.reading.separator != "," or len(header.cells) != 2 or not header.sample:
            return
        whole = all(
            len(row) == 2 and re.fullmatch(r"-?[0-9]+,[0-9]+", ",".join(map(str, row))) for row in header.sample
        )
        name = headers.tidy(header.cells[0])
        unit = headers.tidy(header.cells[1])
        if whole and (not header.row or (re.fullmatch(r"[\w ]{3,}", name) and "(" not in unit and self.is_unit(unit))):
            fix = "Add the line sep=; at the top for one column, or sep=, for two."
            if not header.reading.stated:
                raise self.fault(header.row + 1, "the comma could be a decimal comma or could part two columns", fix)
