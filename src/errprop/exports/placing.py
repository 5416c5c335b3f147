"""Where a notebook's own pictures and tables stand on the page."""

from typing import Any

from errprop.present.writers.columns import fitted
from errprop.present.writers.pandoc import Element, element, walk

_CENTRING = {"pdf": ("typst", "#align(center)[", "]"), "tex": ("latex", r"\begin{center}", r"\end{center}")}
_PAGE, _PADDING, _LONGEST_WORD, _LONGEST_FIGURE = 84, 3, 24, 16  # in digits of the text's type


def placed(found: Element, kind: str) -> list[Element] | None:
    """A change for `walk`. `kind` is the report's format."""
    if found["t"] == "Table":
        columns = found["c"][2]
        for column in columns:
            column[0] = element("AlignLeft") if column[0]["t"] == "AlignDefault" else column[0]
        if kind == "tex":  # LaTeX wraps no column by itself, and lines them up only on a second run
            for column, share in zip(columns, _shares(found), strict=False):
                column[1] = element("ColWidth", share)
    elif found["t"] == "Para" and kind in _CENTRING and _is_pictures(found):
        language, opening, closing = _CENTRING[kind]
        return [element("RawBlock", [language, opening]), found, element("RawBlock", [language, closing])]
    return None


def _is_pictures(paragraph: Element) -> bool:
    return {part["t"] for part in paragraph["c"]} - {"Space", "SoftBreak"} == {"Image"}


def _shares(table: Element) -> list[float]:
    _, _, columns, head, bodies, _ = table["c"]
    rows = [cells for _, cells in (*head[1], *(row for body in bodies for row in body[3]))]
    texts = list(zip(*([_text(cell) for cell in cells] for cells in rows if len(cells) == len(columns)), strict=True))
    most = [max(map(len, column)) + _PADDING for column in texts]
    least = [max(map(_unbroken, column)) + _PADDING for column in texts]
    return [width / _PAGE for width in fitted(least, most, _PAGE)]


def _unbroken(text: str) -> int:
    return len(text) if len(text) <= _LONGEST_FIGURE else min(max(map(len, text.split(" "))), _LONGEST_WORD)


def _text(cell: Any) -> str:
    """Something about as wide as the cell."""
    pieces: list[str] = []

    def note(found: Element) -> None:
        if found["t"] in ("Str", "Space", "SoftBreak"):
            pieces.append(found.get("c", " "))
        elif found["t"] in ("Math", "Code"):
            pieces.append(found["c"][1])
        elif found["t"] == "Image":
            pieces.append("0" * _LONGEST_WORD)

    walk(cell, note)
    return "".join(pieces)
