"""Word's XML, by its usual prefixes."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_ROOT = "http://schemas.openxmlformats.org"
NAMESPACES = {
    "w": f"{_ROOT}/wordprocessingml/2006/main",
    "m": f"{_ROOT}/officeDocument/2006/math",
    "r": f"{_ROOT}/officeDocument/2006/relationships",
}
DECLARED = " ".join(f'xmlns:{prefix}="{address}"' for prefix, address in NAMESPACES.items())
W, M = (f"{{{NAMESPACES[prefix]}}}" for prefix in "wm")
TEXT_WIDTH = 9298  # of A4 inside the margins, in twentieths of a point

# Word refuses a file whose properties are out of the schema's order.
_ORDER = (
    "pStyle keepNext keepLines numPr pBdr tabs spacing ind contextualSpacing "
    "tblStyle tblW cantSplit tblHeader jc outlineLvl tblInd tblBorders tblLayout tblCellMar tblLook "
    "rStyle rFonts b bCs i iCs strike color sz szCs"
)
_RANKS = {W + name: rank for rank, name in enumerate(_ORDER.split())}


def parsed(xml: str) -> list[Element]:
    return list(ElementTree.fromstring(f"<all {DECLARED}>{xml}</all>"))


def text_of(node: Element) -> str:
    return "".join(part.text or "" for part in node.iter() if part.tag in (W + "t", M + "t"))


def set_properties(node: Element, kind: str, xml: str) -> None:
    """Each of those in `xml` replaces its namesake among the node's properties of this `kind`, such as pPr."""
    holder = node.find(W + kind)
    if holder is None:
        node.insert(0, holder := Element(W + kind))
    merged = {each.tag: each for each in (*holder, *parsed(xml))}
    holder[:] = sorted(merged.values(), key=lambda each: _RANKS.get(each.tag, len(_RANKS)))
