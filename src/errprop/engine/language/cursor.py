"""Cut a cell into statements, and step through the text of one."""

import functools
import re
import unicodedata
from collections.abc import Iterator

from errprop.engine import limits
from errprop.engine.errors import PropagateError, Remark, Span

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
FROM_SUPERSCRIPT = str.maketrans(SUPERSCRIPTS + "⁻⁺", "0123456789-+")
SUPERSCRIPT = f"[⁻⁺]?[{SUPERSCRIPTS}]+"
NAME = rf"[^\W\d{SUPERSCRIPTS}½¼¾](?:[^\W{SUPERSCRIPTS}½¼¾]|[\u0300-\u036f])*"
PLUS_MINUS = r"±|\+\s*/\s*-|\+-|\\pm"
ARROW = "->|→"

# One character for one, so that a place in the tidied text is the same place in the cell.
_PASTED = {
    "-": "−–‐‑‒",
    "*": "×·⋅∙∗•",
    "/": "÷∕⁄",
    '"': "“”„",
    "°": "º˚",
    "Δ": "∆",
    "~": "∼",
    " ": "\t\u00a0\u2009\u202f\u200b\u200e\u2060\ufeff",
}
_TIDY = {ord(pasted): plain for plain, forms in _PASTED.items() for pasted in forms}
_STRUCTURE = re.compile(r'"[^"\n]*"|#[^\n]*|[][(){};\n"]')
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_SPACE = re.compile(r"\s*")
_compiled = functools.cache(re.compile)


def normalise(name: str) -> str:
    """Make look-alike characters one, as Python does for its own names."""
    return unicodedata.normalize("NFKC", name.translate(_TIDY))


class Cursor:
    """A place in one statement. Each `take` skips spaces, then moves past what it matched."""

    def __init__(self, cell: str, start: int, text: str, description: str) -> None:
        self.cell, self.start, self.text, self.description = cell, start, text, description
        self.position = 0
        self.remarks: list[Remark] = []

    def peek(self, pattern: str) -> re.Match[str] | None:
        return _compiled(pattern).match(self.text, self.next)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.position = match.end()
        return match

    def search(self, pattern: str) -> re.Match[str] | None:
        return _compiled(pattern).search(self.text, self.position)

    @property
    def next(self) -> int:
        """Where the next word starts."""
        space = _SPACE.match(self.text, self.position)
        return space.end() if space else self.position

    @property
    def finished(self) -> bool:
        return self.next == len(self.text)

    def span(self, start: int, end: int | None = None) -> Span:
        return Span(self.cell, self.start + start, self.start + (self.position if end is None else end))

    def span_of(self, match: re.Match[str]) -> Span:
        return self.span(match.start(), match.end())

    def here(self) -> Span:
        """The next word, or the end of the statement."""
        match = self.peek(r"\w+|\S")
        return self.span_of(match) if match else self.span(self.position)

    def expect(self, pattern: str, wanted: str, fix: str = "") -> re.Match[str]:
        if match := self.take(pattern):
            return match
        raise self.expected(wanted, fix)

    def expected(self, wanted: str, fix: str = "") -> PropagateError:
        found = "the line ends" if self.finished else f"found {self.here().text!r}"
        return PropagateError(f"expected {wanted} here, but {found}", self.here(), fix)


def statements(cell: str) -> Iterator[Cursor]:
    """A cursor for each statement. One ends with its line, unless a bracket is open."""
    if len(cell.encode(errors="replace")) > limits.CELL_BYTES:
        raise PropagateError(
            "the cell is longer than the limit of 1 MB",
            Span(cell, 0, 0),
            "Keep long lists of readings in Python and write $name.",
        )
    cell = cell.replace("\r\n", "\n").replace("\r", "\n")
    text = cell.translate(_TIDY) + "\n"
    start = 0
    brackets: list[Span] = []
    comments: list[str] = []
    for match in _STRUCTURE.finditer(text):
        mark, span = match[0], Span(cell, match.start(), match.end())
        if mark[0] == "#":
            comments.append(cell[span.start + 1 : span.end].strip())
        elif mark == '"':
            raise PropagateError("this quotation mark is never closed", span)
        elif mark in _CLOSER:
            brackets.append(span)
            if len(brackets) > limits.NESTING:
                raise too_deep(span)
        elif mark in _CLOSER.values():
            _close(brackets, span)
        elif mark in ";\n" and not brackets:
            code = _STRUCTURE.sub(_blank_comment, text[start : span.start]).rstrip()
            if code:
                yield Cursor(cell, start, code, " ".join(filter(None, comments)))
            start, comments = span.end, []
    if brackets:
        opener = brackets[-1]
        raise PropagateError(f"this {opener.text} is never closed", opener, f"Add a {_CLOSER[opener.text]}.")


def too_deep(span: Span) -> PropagateError:
    return PropagateError(
        f"brackets and powers are nested deeper than the limit of {limits.NESTING}",
        span,
        "Give a part of the formula a name, on a line of its own.",
    )


def _close(brackets: list[Span], closer: Span) -> None:
    if not brackets:
        raise PropagateError(f"this {closer.text} closes nothing", closer, "Remove it, or add its partner.")
    opener = brackets.pop()
    if _CLOSER[opener.text] != closer.text:
        raise PropagateError(
            f"this {opener.text} is closed by a {closer.text}",
            opener,
            f"Close it with {_CLOSER[opener.text]}.",
        )


def _blank_comment(match: re.Match[str]) -> str:
    return " " * len(match[0]) if match[0][0] == "#" else match[0]
