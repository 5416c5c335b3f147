"""The text of a whole cell as an editor holds it, magic line included and perhaps half typed."""

import re
from dataclasses import dataclass
from typing import Self

from errprop.engine.language.cursor import NAME, normalise

_MAGIC = re.compile(r"\s*%%propagate(?!\S)(.*)\n?")
_DECLARATION = re.compile(rf"(?:^|;)[ \t]*({NAME})[ \t]*[=~]")
_FITTED = re.compile(r"^[ \t]*fit\s.*\sfor\s(.*)")
_PARAMETER = re.compile(rf"(?:^|,)\s*({NAME})")
_NOT_CODE = re.compile(r'"[^"\n]*"|#.*')


@dataclass(frozen=True)
class Source:
    text: str
    flags: str
    body_start: int

    @classmethod
    def read(cls, text: str) -> Self | None:
        """None for any other kind of cell."""
        match = _MAGIC.match(text)
        return cls(text, match[1], match.end()) if match else None

    @property
    def body(self) -> str:
        return self.text[self.body_start :]

    def declarations(self) -> dict[str, int]:
        """Each name that seems to be declared, with its line in the cell, from 0. The cell need not parse."""
        found: dict[str, int] = {}
        for number, line in enumerate(code_of(self.text).split("\n")):
            fitted = [name for names in _FITTED.findall(line) for name in _PARAMETER.findall(names)]
            for name in (*_DECLARATION.findall(line), *fitted):
                found.setdefault(normalise(name), number)
        return found


def code_of(text: str) -> str:
    """The text with spaces in place of its comments and quotations."""
    return _NOT_CODE.sub(lambda match: " " * len(match[0]), text)
