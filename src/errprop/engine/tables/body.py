"""The rows of data under a header, and one column's cell in each."""

import collections
import re
from dataclasses import dataclass, field

from errprop.engine import limits
from errprop.engine.tables import summaries
from errprop.engine.tables.files import Cells, TableError, cell_at, is_blank, is_comment
from errprop.engine.tables.layout import Header
from errprop.engine.tables.numerals import looks_numeric
from errprop.engine.tables.summaries import Finding, Row
from errprop.engine.tables.titles import tidy

_KEPT_CELLS = 10_000  # from the end of the table, for a close look. Above them a summary is known by its label alone


@dataclass
class Body:
    numbers: list[int] = field(default_factory=list)  # of the rows, as an editor shows them
    cells: list[object] = field(default_factory=list)
    findings: dict[int, Finding] = field(default_factory=dict)  # by the row's number
    blanks: dict[int, int] = field(
        default_factory=dict
    )  # how many blank rows stand just above the row with this number


def read_body(header: Header, name: str) -> Body:
    body, width, reading = Body(), len(header.cells), header.reading
    tail: collections.deque[Cells] = collections.deque(maxlen=max(_KEPT_CELLS // width, 40))
    misfits: dict[int, int] = {}
    labelled: dict[int, Finding] = {}
    blanks = 0
    for number, row in reading.rows():
        if number <= header.end:
            continue
        first = row[0] if row else ""
        if len(row) != width or not (isinstance(first, float) or (isinstance(first, str) and first[:1].isdigit())):
            if is_blank(row):
                blanks += 1
                continue
            if not _is_row(number, row, header, body):
                blanks = 0
                continue
            label = next(cell for cell in row if not is_blank([cell]))
            if (
                body.cells
                and isinstance(label, str)
                and label.lstrip()[0].isalpha()
                and summaries.is_summary_word(label)
            ):
                labelled[number] = summaries.headed(tidy(label))
            if not reading.sheet and (not is_blank(row[width:]) or (reading.by_spaces and len(row) < width)):
                misfits[number] = len(row)
        if blanks:
            body.blanks[number], blanks = blanks, 0
        body.numbers.append(number)
        body.cells.append(cell_at(row, header.column))
        tail.append(row)
        if len(body.cells) > limits.ROWS:
            raise TableError(f"{header.source(name)} has more than the limit of {limits.ROWS:,} rows", "")
    numbers = body.numbers[len(body.numbers) - len(tail) :]
    usual = _usual_spacing(body)
    rows = [Row(cells, body.blanks.get(number, 0) > usual) for number, cells in zip(numbers, tail, strict=True)]
    found = summaries.find(rows, whole=len(rows) == len(body.numbers))
    body.findings |= {numbers[k]: finding for k, finding in found.items()} | labelled
    _leave_out(body)
    for number, count in misfits.items():
        if number not in body.findings or not body.findings[number].left_out:
            fix = "A decimal comma, or a gap between spaces, leaves it unclear which cell is whose."
            raise header.fault(name, number, f"the row has {count} cells where the header has {width}", fix)
    if body.blanks and body.cells and all(sum(not is_blank([cell]) for cell in row) <= 1 for row in header.sample[:2]):
        _blanks_as_cells(body, header)
    return body


def _is_row(number: int, row: Cells, header: Header, body: Body) -> bool:
    """False for a ruled line, a comment and the header once more."""
    words = [tidy(cell) for cell in row]
    if all(re.fullmatch("[-=_:+| ]*", word) for word in words) and any(len(word) > 2 for word in words):
        return False
    if is_comment(row):
        if any(map(looks_numeric, row[1:])) or looks_numeric(words[0]):
            body.findings[number] = Finding(True, "starts like a comment, so it is left out.")
        return False
    if header.row and words[0] == tidy(header.cells[0]) and words == [tidy(cell) for cell in header.cells]:
        body.findings[number] = Finding(True, "repeats the header; the rows on both sides are used.")
        return False
    return True


def _leave_out(body: Body) -> None:
    if gone := {number for number, finding in body.findings.items() if finding.left_out}:
        body.cells = [cell for number, cell in zip(body.numbers, body.cells, strict=True) if number not in gone]
        body.numbers = [number for number in body.numbers if number not in gone]


def _usual_spacing(body: Body) -> int:
    """How many blank lines stand between every two rows."""
    rows = body.numbers[1:] if len(body.numbers) > 2 else body.numbers
    return min((body.blanks.get(number, 0) for number in rows), default=0) if body.blanks else 0


def _blanks_as_cells(body: Body, header: Header) -> None:
    """In a table of one column, a blank line is how an empty cell is saved. It keeps the rows below in their places."""
    usual = _usual_spacing(body)
    numbers, cells = body.numbers[:1], body.cells[:1]
    if header.row and body.blanks.get(numbers[0], 0) > 2 * usual:
        body.findings[numbers[0] - 1] = Finding(True, "is blank, and is not counted as a row of data.")
    for number, cell in zip(body.numbers[1:], body.cells[1:], strict=True):
        missing = body.blanks.get(number, 0) // (usual + 1)
        numbers += range(number - missing * (usual + 1), number + 1, usual + 1)
        cells += [*[""] * missing, cell]
    body.numbers, body.cells = numbers, cells
