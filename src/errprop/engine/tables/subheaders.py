"""A header of two rows: names over their units, or one name over several numbered columns."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from errprop.engine.tables import titles
from errprop.engine.tables.files import Cells, cell_at, is_blank
from errprop.engine.tables.layout import Header
from errprop.engine.tables.numerals import looks_numeric
from errprop.engine.tables.titles import IsUnit, tidy

_NO_UNIT = ("", "-", "–", "1")


def applied(header: Header, name: str, is_unit: IsUnit, *, by_name: bool) -> Header:
    """The header, with what the rows next to it add."""
    if not header.row or not header.below:
        return header
    second = header.sample[0]
    group = _group(header.cells, second, header.column)
    columns = f"the columns {group.start + 1} to {group.stop}"
    if any(_are_subheaders(header.cells, second, each) for each in _groups(header.cells, second)):
        if by_name and len(group) > 1:
            fix = f"Give the number of one in place of the name, such as {group.start + 1}."
            raise header.fault(name, header.row, f"this header stands over {columns}", fix)
        own = titles.parse(tidy(cell_at(second, header.column)), is_unit)
        title = titles.parse(tidy(cell_at(header.cells, group.start)), is_unit)
        if own.unit or is_unit(own.text.strip("()[]")):
            return _with_units(replace(header, title=title), own.unit or own.text, name)
        header = _past_one_row(replace(header, title=title if title.text else header.title))
    elif by_name and len(group) > 1 and all(looks_numeric(cell_at(row, group[1])) for row in header.sample[:3]):
        header = header.noting(f"{header.title.text} may stand over {columns} of {name}. Only the first is read.")
    if header.below and _is_unit_row(header.sample[0], header.sample[1:], is_unit):
        cell = cell_at(header.sample[0], header.column)
        if looks_numeric(cell):
            return header
        header = _with_units(header, tidy(cell), name)
        if not by_name and _may_be_names(second, header.cells):
            return replace(header, title=replace(header.title, doubt="symbol"))
    return header if header.title.unit else _under_a_group(header, is_unit)


def _may_be_names(units: Cells, names: Cells) -> bool:
    """L,T under a line of settings is the header itself, and not litres and teslas."""
    pairs = [(tidy(cell_at(names, i)), tidy(cell)) for i, cell in enumerate(units) if tidy(cell)]
    return all(re.fullmatch("[A-Za-z]", unit) and not titles.is_customary(name, unit) for name, unit in pairs)


def _past_one_row(header: Header) -> Header:
    return replace(header, end=header.below[0][0], below=header.below[1:])


def _with_units(header: Header, cell: str, name: str) -> Header:
    header, unit = _past_one_row(header), _bare(cell)
    if unit == "Sequence" and "Increment" in map(tidy, header.cells):
        return header.noting(f"{header.title.text} of {name} counts samples. The time is Start + Increment times it.")
    return header if unit in _NO_UNIT else replace(header, title=replace(header.title, unit=unit, doubt=""))


def _bare(cell: object) -> str:
    text = tidy(cell)
    return text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text


def _is_unit_row(cells: Cells, data: Sequence[Cells], is_unit: IsUnit) -> bool:
    """It is that for every column or for none. An oscilloscope may add numbers to it, beside the data."""
    in_use = [cell for i, cell in enumerate(cells) if not data or any(tidy(cell_at(row, i)) for row in data[:20])]
    return not any(map(looks_numeric, in_use)) and any(_bare(cell) and is_unit(_bare(cell)) for cell in in_use)


def are_units_of(cells: Cells, names: Cells, data: Sequence[Cells], is_unit: IsUnit) -> bool:
    """Whether a row above the data holds the units of the row above it, and is not itself the header."""
    filled = [i for i, cell in enumerate(cells) if tidy(cell)]
    words = [_bare(cells[i]) for i in filled if not looks_numeric(cells[i])]
    mostly_units = 2 * sum(word in _NO_UNIT or is_unit(word) for word in words) >= len(words)
    return all(tidy(cell_at(names, i)) for i in filled) and mostly_units and _is_unit_row(cells, data, is_unit)


def gives_each_a_unit(cells: Cells, names: Cells, is_unit: IsUnit) -> bool:
    named = [i for i, cell in enumerate(names) if tidy(cell)]
    units = [_bare(cell_at(cells, i)) for i in named]
    fits = len(named) > 1 and is_blank(cells[named[-1] + 1 :]) and not any(map(looks_numeric, names))
    return fits and all(unit in _NO_UNIT or is_unit(unit) for unit in units)


def _groups(first: Cells, second: Cells) -> list[range]:
    """Each name with the unnamed columns after it, which is how a merged cell is saved."""
    found = []
    for start in (i for i, cell in enumerate(first) if tidy(cell) and tidy(cell_at(second, i))):
        stop = next(i for i in itertools.count(start + 1) if tidy(cell_at(first, i)) or not tidy(cell_at(second, i)))
        if stop - start > 1 and stop <= len(first):
            found.append(range(start, stop))
    return found


def _group(first: Cells, second: Cells, column: int) -> range:
    return next((group for group in _groups(first, second) if column in group), range(column, column + 1))


def _are_subheaders(first: Cells, second: Cells, group: range) -> bool:
    """They count from 1, or are all words, or the other columns have nothing in their row."""
    words = [tidy(second[i]) for i in group]
    grouped = set(itertools.chain(*_groups(first, second)))
    others = [cell_at(second, i) for i, cell in enumerate(first) if tidy(cell) and i not in grouped]
    if any(map(looks_numeric, others)):
        return False
    if words == [str(i + 1) for i in range(len(group))] or not any(map(looks_numeric, second)):
        return True
    return bool(others) and is_blank(others) and all(map(looks_numeric, words))


def _under_a_group(header: Header, is_unit: IsUnit) -> Header:
    """Trial 1, under a merged T (s), is in seconds."""
    group = _group(header.above, header.cells, header.column)
    over = titles.parse(tidy(cell_at(header.above, group.start)), is_unit)
    if not (over.unit and is_unit(over.unit)) or over.doubt:
        return header
    stems = {tidy(cell_at(header.cells, i)).rstrip("0123456789") for i in group}
    is_title = sum(bool(tidy(cell)) for cell in header.above) == 1 and len(stems) > 1
    if is_title or (len(group) == 1 and header.title.text != str(header.column + 1)):
        return header
    return replace(header, title=replace(header.title, unit=over.unit))
