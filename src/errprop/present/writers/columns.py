"""How a table's columns share the width of a page."""

from collections.abc import Sequence

from errprop.present.document import Bar, Cell, Described, Paragraph, Table
from errprop.present.typeset.math import Math

_PAGE = 100  # in digits of a table's small type
_PADDING, _NARROWEST = 3, 16


def _width(cell: Cell) -> float:
    match cell:
        case Paragraph():
            return sum(map(_width, cell.parts))
        case Described():
            return cell.symbol.width
        case Bar():
            return cell.label.width
        case Math():
            return cell.width
    return len(cell)


def fitted(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    """Each column has the least that it needs, and what is left goes to those that could use more."""
    if sum(most) <= room:
        return list(most)
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    wants = [high - low for low, high in zip(least, most, strict=True)]
    spare = room - sum(least)
    given = [0.0] * len(wants)
    for done, i in enumerate(sorted(range(len(wants)), key=wants.__getitem__)):
        given[i] = min(wants[i], (spare - sum(given)) / (len(wants) - done))
    return [low + more for low, more in zip(least, given, strict=True)]


def shares(table: Table) -> list[tuple[float, bool]]:
    """Each column's share, and whether its words must wrap to keep to that."""
    columns = list(zip(*filter(None, [table.header, *(row.cells for row in table.rows)]), strict=True))
    widths = [max(map(_width, column)) + _PADDING for column in columns]
    wordy = [
        side == "l" and any(isinstance(cell, str | Paragraph) and _width(cell) > _NARROWEST for cell in column)
        for side, column in zip(table.align, columns, strict=True)
    ]
    wanted = sum(width for width, words in zip(widths, wordy, strict=True) if words)
    room = _PAGE - (sum(widths) - wanted)
    return [
        (max(width * room / wanted, _NARROWEST) / _PAGE, True) if words and wanted > room else (width / _PAGE, False)
        for width, words in zip(widths, wordy, strict=True)
    ]
