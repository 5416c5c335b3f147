"""What to underline in a cell, found without running it."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

from errprop._analysis import Analysis
from errprop.engine.errors import PropagateError
from errprop.engine.language.cursor import normalise
from errprop.engine.methods.catalogue import METHODS
from errprop.engine.model.build import build_model
from errprop.engine.options import read_options
from errprop.notebook.flags import read_flags
from errprop.notebook.magics import check_names
from errprop.notebook.source import Source, code_of

Severity = Literal["error", "warning"]
# Offsets count UTF-16 units, as a browser does.
Problem = TypedDict("Problem", {"from": int, "to": int, "severity": Severity, "cause": str, "fix": str})


def problems(source: Source, namespace: Mapping[str, object], notebook: Iterable[Source] = ()) -> list[Problem]:
    """The first error, or else the doubtful lines. `notebook` holds the cells that could declare a missing name."""
    try:
        flags = read_flags(source.flags)
        options = read_options(flags.options | {"executor": None}, METHODS)
        if not code_of(source.body).strip():
            return []
        model = build_model(source.body, namespace)
        check_names(flags, Analysis(model, options))
    except PropagateError as error:
        return [_from_error(source, error, notebook)]
    return [_from_remark(source, remark) for remark in model.remarks]


def _from_error(source: Source, error: PropagateError, notebook: Iterable[Source]) -> Problem:
    cause, span, fix = error.args
    if span is None:
        return _problem(source, *_line(source, 0), "error", f"{cause}.", fix)
    start, end = source.body_start + span.start, source.body_start + span.end
    name = normalise(span.text)
    if cause == f"{name} is not defined" and any(name in cell.declarations() for cell in notebook):
        cause = f"{name} comes from a cell that has not been run."
        return _problem(source, start, end, "warning", cause, "Run that cell first.")
    if not source.text[start:end].strip():  # something is missing, so mark what it should follow
        end = len(source.text[:start].rstrip())
        start = end - 1
    return _problem(source, start, end, "error", f"{cause}.", fix)


def _from_remark(source: Source, remark: str) -> Problem:
    placed = re.fullmatch(r"Line (\d+): (.*)", remark, re.DOTALL)
    number, words = (int(placed[1]), placed[2]) if placed else (0, remark)
    return _problem(source, *_line(source, number), "warning", words, "")


def _line(source: Source, number: int) -> tuple[int, int]:
    """Where the code on this line of the body starts and ends. The magic's own line is 0."""
    start = source.text.index("%%")
    for _ in range(number):
        start = source.text.index("\n", start) + 1
    line = source.text[start:].partition("\n")[0]
    return start + len(line) - len(line.lstrip()), start + len(code_of(line).rstrip() or line)


def _problem(source: Source, start: int, end: int, severity: Severity, cause: str, fix: str) -> Problem:
    # The case of a word from the cell matters, so that gets no capital.
    word = cause.partition(" ")[0]
    if word not in re.findall(r"\w+", code_of(source.body)) and word.isalpha():
        cause = cause[0].upper() + cause[1:]
    first, last = (len(source.text[:place].encode("utf-16-le", "surrogatepass")) // 2 for place in (start, end))
    return {"from": first, "to": last, "severity": severity, "cause": cause, "fix": fix}
