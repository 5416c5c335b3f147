"""The document as the body of a LaTeX file. It needs amsmath, amssymb and booktabs, as nbconvert loads."""

import re
from collections.abc import Iterable, Sequence

from errprop.engine.language.cursor import FROM_SUPERSCRIPT, SUPERSCRIPT
from errprop.present.document import (
    Answer,
    Bar,
    Block,
    Cell,
    Described,
    Document,
    Equations,
    Heading,
    Line,
    Paragraph,
    Table,
)
from errprop.present.typeset.math import Math
from errprop.present.typeset.symbols import LETTERS

_ESCAPES = str.maketrans(
    {mark: "\\" + mark for mark in "#$%&_{}"}
    | {letter: rf"\ensuremath{{{command}}}" for letter, command in LETTERS.items()}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "−": r"\ensuremath{-}",
        "′": r"\ensuremath{'}",
        "″": r"\ensuremath{''}",
        "→": r"\ensuremath{\rightarrow}",
    }
)
_LINES_TO_A_BLOCK = 12  # so that a page can break inside a long equation


def escape(text: str) -> str:
    escaped = "".join(c if c.isprintable() else " " for c in text).translate(_ESCAPES)
    return re.sub(SUPERSCRIPT, lambda match: rf"\ensuremath{{^{{{match[0].translate(FROM_SUPERSCRIPT)}}}}}", escaped)


def aligned(lines: Sequence[Line]) -> str:
    """For mathematics mode, in TeX and on screen."""
    rows = [
        rf"&\quad {{}}{line.right.latex}" if line.continues else f"{line.left.latex} &= {line.right.latex}"
        for line in lines
    ]
    return r"\begin{aligned}{}" + r" \\[3pt] {}".join(rows) + r"\end{aligned}"


def write(document: Document) -> str:
    parts = [blocks(document.summary)]
    for chapter in document.chapters:
        for section in chapter.sections:
            title = f"{section.title}: {chapter.name}" if len(document.chapters) > 1 else section.title
            parts += [
                rf"\medskip\noindent\textbf{{\large {escape(title)}}}\nopagebreak",
                blocks(section.blocks),
            ]
    return "\n\n".join(parts) + "\n"


def blocks(found: Iterable[Block]) -> str:
    return "\n\n".join(filter(None, map(_block, found)))


def _block(block: Block) -> str:
    match block:
        case Answer():
            return rf"\noindent{{\large ${block.math.latex}$}}"
        case Heading():
            return rf"\smallskip\noindent\textbf{{{escape(block.text)}}}\nopagebreak"
        case Paragraph():
            return rf"\noindent {_cell(block)}"
        case Equations():
            lines = block.lines()
            groups = [lines[i : i + _LINES_TO_A_BLOCK] for i in range(0, len(lines), _LINES_TO_A_BLOCK)]
            caption = rf" \quad\textit{{{escape(block.caption)}}}" if block.caption else ""
            return "\n\n".join(rf"\smallskip\noindent $\displaystyle {aligned(group)}$" for group in groups) + caption
        case Table():
            return _table(block)
    return ""  # a picture travels beside the LaTeX, as an image of its own


def _table(table: Table) -> str:
    rows = [" & ".join(map(_cell, row.cells)) + r" \\" for row in table.rows]
    if table.header:
        rows[:0] = [" & ".join(map(_cell, table.header)) + r" \\", r"\midrule"]
    columns = table.align if table.header else r"lp{0.55\linewidth}"
    opening = rf"\smallskip\noindent{{\small\begin{{tabular}}{{{columns}}}"
    return "\n".join([opening, r"\toprule", *rows, r"\bottomrule", r"\end{tabular}}"])


def _cell(cell: Cell) -> str:
    match cell:
        case Paragraph():
            return "".join(map(_cell, cell.parts))
        case Described():
            return f"{_cell(cell.symbol)} {escape(cell.words)}"
        case Bar():
            return _cell(cell.label)
        case Math():
            return f"${cell.latex}$"
    return escape(cell)
