"""The house style in force while a document is composed. It is ambient, so that no number can miss it."""

import contextlib
import re
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import replace

from errprop.engine.options import Options
from errprop.present.typeset.math import Math

_DEFAULT = Options()
_style: ContextVar[Options] = ContextVar("style", default=_DEFAULT)
_THOUSANDS = re.compile(r"(?<=[0-9]),(?=[0-9]{3}(?![0-9]))")
_DECIMAL = re.compile(r"(?<![A-Za-z0-9_.§])(?<!GUM )([0-9]+)\.([0-9]+)(?![.0-9]*[0-9])")


def style() -> Options:
    return _style.get()


@contextlib.contextmanager
def styled(options: Options) -> Iterator[None]:
    token = _style.set(options)
    try:
        yield
    finally:
        _style.reset(token)


def marked(words: str) -> str:
    """Our own words, with the decimal mark in force. A section number such as 5.1.2 is left alone.

    Everything is composed with points and marked once, at the end: a second time would take 9,790 for thousands.
    """
    return words if style().decimal == "point" else _DECIMAL.sub(r"\1,\2", _THOUSANDS.sub("\u202f", words))


def marked_math(math: Math) -> Math:
    """With a decimal comma, semicolons part the items of a list."""
    if style().decimal == "point":
        return math
    latex = re.sub(r"(?<=[0-9])\.(?=[0-9])", "{,}", _THOUSANDS.sub(r"\\,", math.latex))
    return replace(math, latex=re.sub(r"(?<!\\),\\ ", r";\\ ", latex), text=marked(math.text.replace(", ", "; ")))
