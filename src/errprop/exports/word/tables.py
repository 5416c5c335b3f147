"""Tables with rules above and below, and columns in which no word or number breaks."""

from xml.etree.ElementTree import Element

from errprop.exports.word.markup import TEXT_WIDTH, M, W, set_properties, text_of
from errprop.present.writers.columns import fitted

_SIZE, _SMALLEST = 18, 12  # of the type, in half points
_CHARACTER = 6.2  # twentieths of a point for each half point of size: enough for a wide substitute font
_MARGIN = 70
_KEPT_WHOLE, _LONGEST_WORD = 20, 24


def _extent(cell: Element, *, heading: bool) -> tuple[float, float]:
    """The least and the most that it can use, in characters."""
    text = text_of(cell)
    extra = 1 + 0.1 * len(text) * _is_bold(cell) + 2 * (cell.find(f".//{M}oMath") is not None)
    is_figure = not heading and cell.find(f".//{W}jc[@{W}val='right']") is not None
    least = (
        len(text) if is_figure or cell.find(f".//{W}r") is None else min(max(map(len, text.split(" "))), _LONGEST_WORD)
    )
    pictured = _LONGEST_WORD * (cell.find(f".//{W}drawing") is not None)
    return max(least + extra, pictured), max(len(text) + extra, pictured)


def _is_bold(cell: Element) -> bool:
    return cell.find(f".//{W}b") is not None


def lay_out(table: Element) -> None:
    rows, grid = table.findall(W + "tr"), table.findall(f"{W}tblGrid/{W}gridCol")
    extents = [
        [_extent(cell, heading=row.find(f"{W}trPr/{W}tblHeader") is not None) for cell in cells]
        for row in rows
        if len(cells := row.findall(W + "tc")) == len(grid)
    ]
    if not extents or not grid:
        return
    least, most = ([max(cell[end] for cell in column) for column in zip(*extents, strict=True)] for end in (0, 1))
    room = TEXT_WIDTH - 2 * _MARGIN * len(grid)
    size = max(min(int(room / (_CHARACTER * sum(least))), _SIZE), _SMALLEST)
    widths = [int(w * size * _CHARACTER) + 2 * _MARGIN for w in fitted(least, most, room / (size * _CHARACTER))]
    for column, width in zip(grid, widths, strict=True):
        column.set(W + "w", str(width))
    rules = "".join(f'<w:{side} w:val="single" w:sz="8" w:color="000000"/>' for side in ("top", "bottom"))
    margins = "".join(f'<w:{side} w:w="{_MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    set_properties(
        table,
        "tblPr",
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/><w:tblBorders>{rules}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>',
    )
    for i, row in enumerate(rows):
        set_properties(row, "trPr", "<w:cantSplit/>")
        kept = i < len(rows) - 1 and (len(rows) <= _KEPT_WHOLE or i < 2)
        for paragraph in row.iter(W + "p"):
            set_properties(paragraph, "pPr", '<w:pStyle w:val="TableText"/>' + "<w:keepNext/>" * kept)
        for run in row.iter(W + "r") if size < _SIZE else ():
            set_properties(run, "rPr", f'<w:sz w:val="{size}"/>')
