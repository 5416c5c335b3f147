"""The document as plain text, for a terminal."""

import textwrap
from collections.abc import Iterable

from errprop.present.document import Answer, Bar, Block, Cell, Described, Document, Equations, Heading, Paragraph, Table

_WIDTH = 100


def write(document: Document) -> str:
    parts = [blocks(document.summary)]
    for chapter in document.chapters:
        for section in chapter.sections:
            title = document.title_of(chapter, section)
            parts.append(f"{title}\n{'─' * len(title)}\n{blocks(section.blocks)}")
    return "\n\n".join(parts)


def blocks(found: Iterable[Block]) -> str:
    text = "\n".join(filter(None, map(_block, found))).strip("\n")
    # A description could otherwise hold a terminal's escape codes.
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def words(block: Block) -> str:
    """All but the equations."""
    if isinstance(block, Equations):
        return block.caption
    return _cell(block) if isinstance(block, Paragraph) else _block(block)


def _block(block: Block) -> str:
    match block:
        case Answer():
            return block.math.text
        case Heading():
            return f"\n{block.text}"
        case Paragraph():
            return textwrap.fill(("Note: " if block.tone == "caution" else "") + _cell(block), _WIDTH)
        case Equations():
            lines = block.lines()
            indent = max(len(line.left.text) for line in lines)
            rows = [f"  {k.left.text:>{indent}} {' ' if k.continues else '='} {k.right.text.strip()}" for k in lines]
            rows[0] += f"    [{block.caption}]" if block.caption else ""
            return "\n".join(rows)
        case Table():
            return _table(block)
    return ""


def _table(table: Table) -> str:
    if not table.header:
        pairs = ((_cell(row.cells[0]), _cell(row.cells[1])) for row in table.rows)
        return "\n".join(
            f"{name}\n{textwrap.indent(textwrap.fill(words, _WIDTH - 4), '    ')}" for name, words in pairs
        )
    rows = [list(map(_cell, table.header))]
    for row in table.rows:
        first, *rest = map(_cell, row.cells)
        rows.append([f"  {first}" if row.style == "minor" else first, *rest])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "   ".join(
            cell.ljust(width) if side == "l" else cell.rjust(width)
            for cell, width, side in zip(row, widths, table.align, strict=True)
        ).rstrip()
        for row in rows
    )


def _cell(cell: Cell) -> str:
    if isinstance(cell, Paragraph):
        return "".join(map(str, cell.parts))
    if isinstance(cell, Described):
        return f"{cell.symbol}, {cell.words}"
    return str(cell.label if isinstance(cell, Bar) else cell)
