"""The numbers behind `readings(…)` and `rows(…)`: from a file, a list or Python."""

import os
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from errprop.engine import limits
from errprop.engine.arrays import Floats
from errprop.engine.errors import PropagateError, listing
from errprop.engine.language import units as unit_syntax
from errprop.engine.language.cursor import statements
from errprop.engine.language.syntax import Name, Readings, Series
from errprop.engine.model import python_values, unit_names
from errprop.engine.model.scope import Scope
from errprop.engine.model.units import NUMBER, Unit
from errprop.engine.tables.columns import read_column
from errprop.engine.tables.files import TableError
from errprop.engine.tables.headers import split_unit


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats  # NaN where a cell was empty
    unit: Unit = NUMBER
    index: Any = None  # a pandas Series' own


def unit_in(text: str) -> Unit | None:
    """The unit that a header gives, if that text is one."""
    try:
        (cursor,) = statements(text)
        written = unit_syntax.unit(cursor, slash=True)
        return unit_names.resolve(written) if written and cursor.finished else None
    except (PropagateError, ValueError):
        return None


def _recased(text: str) -> str:
    return re.sub(r"[^\W\d]+", lambda word: unit_names.recased(word[0]), text)


def _is_unit(text: str) -> bool:
    return unit_in(text) is not None or unit_in(_recased(text)) is not None


def _header_unit(title: str, text: str, series: Series, scope: Scope) -> Unit:
    """In PERIOD (S) the case has been lost, and the S is no siemens."""
    one_case = len(re.findall("[A-Za-z]", title)) >= len(text) + 3 and (title.isupper() or title.islower())
    if (one_case or unit_in(text) is None) and _recased(text) != text and (unit := unit_in(_recased(text))):
        scope.remark(series.span, f"the unit {text} of {title} is read as {unit}.")
        return unit
    return unit_in(text) or NUMBER


def read_series(series: Series, scope: Scope) -> Numbers:
    origin = series.origin
    if isinstance(origin, Readings):
        found = Numbers(np.array([number.value for number in origin.values]))
    else:
        given = scope.raw(origin) if isinstance(origin, Name) else origin
        if isinstance(given, str | os.PathLike):
            found = _from_file(os.fspath(given), series, scope)
        else:
            assert isinstance(origin, Name)
            found = _from_python(given, origin, series, scope)
    if len(found.values) > limits.ROWS:
        raise PropagateError(f"this has more than the limit of {limits.ROWS:,} rows", series.span)
    if np.isnan(found.values).all():
        raise PropagateError("this has no numbers", series.span)
    return found


def shadowed_by(name: str, series: Series, scope: Scope) -> object:
    """In `T = rows($T)`, the Python value whose name the input takes."""
    return scope.raw(series.origin) if isinstance(series.origin, Name) and series.origin.name == f"${name}" else None


def _word(given: str | Name | int | None, scope: Scope) -> Any:
    found = scope.raw(given) if isinstance(given, Name) else given
    if isinstance(given, Name) and not (isinstance(found, str) or (isinstance(found, int) and found > 0)):
        raise PropagateError(f"{given.name} must be a column's name, or its number from 1", given.span)
    return found


def _from_file(name: str, series: Series, scope: Scope) -> Numbers:
    sheet = _word(series.sheet, scope)
    try:
        column = read_column(name, _word(series.column, scope), sheet and str(sheet), _is_unit)
    except TableError as error:
        raise PropagateError(error.args[0], series.span, error.args[1]) from None
    for note in column.notes[:20]:
        scope.remark(series.span, note)
    return Numbers(column.values, _header_unit(column.title, column.unit, series, scope))


def _from_python(given: Any, name: Name, series: Series, scope: Scope) -> Numbers:
    if series.column is not None:
        wanted = _word(series.column, scope)
        if wanted not in (columns := getattr(given, "columns", ())):
            fix = f"Its columns are {listing(map(str, columns))}." if len(columns) else ""
            raise PropagateError(f"{name.name} has no column {wanted}", series.span, fix)
        given = given[wanted]
    is_series = type(given).__module__.startswith("pandas") and given.ndim == 1 and hasattr(given, "index")
    value = python_values.convert(given, name, gaps=True)
    if value.numbers.ndim != 1:
        raise PropagateError(f"{name.name} must be one list of numbers", name.span, "Pick one column first.")
    if len(empty := np.flatnonzero(np.isnan(value.numbers))):
        places = listing((str(i + 1) for i in empty[:1000]), most=6)
        scope.remark(name.span, f"{name.name} is missing item{'s' * (len(empty) > 1)} {places}, which is left out.")
    header = split_unit(str(given.name), _is_unit)[1] if is_series else ""
    unit = value.unit or (_header_unit(str(given.name), header, series, scope) if header else NUMBER)
    return Numbers(value.numbers, unit, given.index if is_series else None)
