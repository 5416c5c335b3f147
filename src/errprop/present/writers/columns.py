"""How a table's columns share the width of a page."""

from collections.abc import Sequence

from errprop.present.document import Bar, Cell, Described, Paragraph, Table
from errprop.present.typeset.math import Math

_PAGE = 100  # in digits of a table's small type
_PADDING, _NARROWEST, _LONGEST_WORD = 3, 20, 24
ROWS_TO_A_PAGE = 30  # a longer table may break between pages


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


def _unbroken(cell: Cell) -> float:
    """The width of the longest piece that must stay on one line."""
    if isinstance(cell, Paragraph):
        return max(map(_unbroken, cell.parts), default=0)
    return min(max(map(len, cell.split(" "))), _LONGEST_WORD) if isinstance(cell, str) else _width(cell)


def shares(table: Table) -> list[tuple[float, bool]]:
    """Each column's share, and whether its words must wrap to keep to that. Too wide a table's add up to over 1."""
    columns = list(zip(*filter(None, [table.header, *(row.cells for row in table.rows)]), strict=True))
    most = [max(map(_width, column)) + _PADDING for column in columns]
    least = [max(map(_unbroken, column)) + _PADDING for column in columns]
    least = [
        max(low, min(high, _NARROWEST + _PADDING)) if side == "l" else low
        for low, high, side in zip(least, most, table.align, strict=True)
    ]
    widths = fitted(least, most, max(_PAGE, sum(least)))
    return [(width / _PAGE, width < wanted - 0.01) for width, wanted in zip(widths, most, strict=True)]
