"""`readings(…)`, `rows(…)` and the `fit` statement."""

from errprop.engine.errors import PropagateError
from errprop.engine.language import numbers, units
from errprop.engine.language.cursor import ARROW, NAME, Cursor, normalise
from errprop.engine.language.formulas import formula, python_name
from errprop.engine.language.syntax import FitStatement, Name, Number, Parameter, Readings, Series

_QUOTED = "\"[^\"]*\"|'[^']*'"
_FIT_EXAMPLE = "For example: fit y = a*x + b for a, b"
_UNIT_EXAMPLE = "A unit goes after its parameter and an arrow: for R -> ohm, U0=2 -> mV"


def series(cursor: Cursor) -> Series | None:
    start = cursor.next
    opening = cursor.take(r"(readings|rows)\s*\(")
    if opening is None:
        return None
    example = f'Write {opening[1]}("run.csv", "Period"), {opening[1]}([1.9, 2.0]) or {opening[1]}($values).'
    origin: str | Name | Readings | None = numbers.readings(cursor) if cursor.peek(r"\[") else _text(cursor)
    if origin is None:
        raise cursor.expected("a file name in quotes, a list or a $name", example)
    given: dict[str, str | Name | int] = {}
    while cursor.take("[,;]"):
        place = cursor.here()
        key = match[1] if (match := cursor.take(r"(column|sheet)\s*=")) else "sheet" if given else "column"
        whole = cursor.take(r"[1-9][0-9]{0,4}\b") if key == "column" else None
        value = int(whole[0]) if whole else _text(cursor)
        if value is None or isinstance(origin, Readings):
            raise cursor.expected("a column's name in quotes, or its number from 1", example)
        if key in given:
            raise PropagateError(f"the {key} is given twice", place, example)
        given[key] = value
    cursor.expect(r"\)", "a )", example)
    return Series(cursor.span(start), opening[1], origin, given.get("column"), given.get("sheet"))


def _text(cursor: Cursor) -> str | Name | None:
    """As typed: a file's name may hold a dash or a degree sign that the language would tidy."""
    if match := cursor.take(_QUOTED):
        span = cursor.span_of(match)
        return span.cell[span.start + 1 : span.end - 1]
    return python_name(cursor)


def fit(cursor: Cursor) -> FitStatement | None:
    start = cursor.next
    if not cursor.take(r"fit\s+(?![\s=~])"):
        return None
    whole, keyword = cursor.text, cursor.search(r"\bfor\b")
    if keyword is None:
        raise PropagateError(
            "a fit must say which names are its parameters", cursor.span(len(whole), len(whole)), _FIT_EXAMPLE
        )
    cursor.text = whole[: keyword.start()]
    left = formula(cursor)
    cursor.expect("=", "an =", _FIT_EXAMPLE)
    right = formula(cursor)
    if cursor.peek(ARROW):
        raise PropagateError("a fit has no unit of its own", cursor.here(), _UNIT_EXAMPLE)
    cursor.text = whole
    cursor.expect("for", "the word for", _FIT_EXAMPLE)
    parameters = [_parameter(cursor)]
    while cursor.take(r",|and\b"):
        parameters.append(_parameter(cursor))
    if not cursor.finished:
        raise cursor.expected("a comma and the next parameter", _UNIT_EXAMPLE)
    return FitStatement(cursor.span(start), left, right, tuple(parameters), cursor.description)


def _parameter(cursor: Cursor) -> Parameter:
    match = cursor.expect(NAME, "the name of a parameter", _FIT_EXAMPLE)
    name = Name(cursor.span_of(match), normalise(match[0]))
    whole, joint = cursor.text, cursor.search(r"\band\b")
    cursor.text = whole[: joint.start()] if joint else whole  # so that it is not read as a unit
    start: Number | Name | None = None
    if cursor.take("="):
        start = numbers.signed(cursor) or python_name(cursor)
        if start is None:
            raise cursor.expected("a starting value", "For example: for A=5, tau=2")
    unit = units.unit(cursor) if start else None
    target = units.target(cursor) if cursor.take(ARROW) else None
    cursor.text = whole
    return Parameter(name, start, unit, target)
