"""Compose blocks in the house style of their options."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, cast

from errprop.engine.methods.selection import Subject
from errprop.engine.model.variables import Input, ancestry
from errprop.engine.options import Options
from errprop.present.typeset.math import Math
from errprop.present.typeset.style import marked, marked_math, styled

Part = TypeVar("Part")


def in_style(make: Callable[[], Part], subjects: Sequence[Subject], remarks: Iterable[str] = ()) -> Part:
    """`make` gives any part of a document. The user's own words, and remarks that quote the cell, keep their points."""
    options = subjects[0].options if subjects else Options()
    with styled(options):
        made = make()
        if options.decimal == "point":
            return made
        own = sorted({text for text in (*remarks, *own_words(subjects)) if marked(text) != text}, key=len, reverse=True)
        pattern = re.compile(rf"((?<![0-9])(?:{'|'.join(map(re.escape, own)) or '(?!)'})(?![0-9]))")
        return cast(Part, _marked(made, pattern))


def own_words(subjects: Sequence[Subject]) -> list[str]:
    words = []
    for variable in ancestry(*(subject.variable for subject in subjects)):
        words.append(variable.description)
        if isinstance(variable, Input):
            words += [part.label for part in variable.components]
            words.append(variable.fit.statement.description if variable.fit else "")
    return words


def _marked(part: Any, own: re.Pattern[str]) -> Any:
    if isinstance(part, Math):
        return marked_math(part)
    if isinstance(part, str):
        return "".join(piece if i % 2 else marked(piece) for i, piece in enumerate(own.split(part)))
    if isinstance(part, list | tuple):
        return [_marked(each, own) for each in part]
    if is_dataclass(part) and not isinstance(part, type):
        names = [field.name for field in fields(part) if field.name != "siunitx"]  # siunitx sets its own mark
        return replace(part, **{name: _marked(getattr(part, name), own) for name in names})
    return part
