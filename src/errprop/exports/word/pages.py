"""Numbered A4 pages in black type, where what belongs together stays together."""

import io
import re
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from errprop.exports.word import equations, tables
from errprop.exports.word.markup import DECLARED, NAMESPACES, M, W, parsed, set_properties, text_of

_FONT = '<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:cs="Times New Roman"/>'
_PAGE = (
    '<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11906" w:h="16838"/><w:pgMar '
    'w:top="1304" w:right="1304" w:bottom="1304" w:left="1304" w:header="708" w:footer="708" w:gutter="0"/></w:sectPr>'
)
_FOOTER = (
    f'<w:ftr {DECLARED}><w:p><w:pPr><w:jc w:val="center"/></w:pPr>'
    '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p></w:ftr>'
)
_FOOTER_ENTRIES = {
    "[Content_Types].xml": '<Override PartName="/word/footer1.xml" '
    'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.footer+xml"/>',
    "word/_rels/document.xml.rels": f'<Relationship Id="footer" Type="{NAMESPACES["r"]}/footer" Target="footer1.xml"/>',
}
_CENTRED, _KEPT = '<w:jc w:val="center"/>', "<w:keepNext/>"
# The size in half points, the space before and after in twentieths of a point, and any more about the paragraph.
_STYLES = {
    "Title": (36, 0, 200, ""),
    "Heading1": (28, 320, 100, ""),
    "Heading2": (25, 240, 80, ""),
    "Heading3": (22, 200, 60, ""),
    "Heading4": (22, 160, 60, ""),
    "BodyText": (22, 100, 100, ""),
    "Compact": (22, 30, 30, ""),
    "SourceCode": (18, 100, 100, ""),
    "Equation": (22, 60, 60, ""),
    "TableText": (18, 30, 30, ""),
    "CaptionedFigure": (22, 200, 40, _CENTRED + _KEPT),
    "ImageCaption": (18, 0, 200, _CENTRED),
}


def finished(docx: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(docx)) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    for name, change in (("word/document.xml", _lay_out), ("word/styles.xml", _restyle)):
        for prefix, address in re.findall(r'xmlns:(\w+)="([^"]+)"', parts[name][:2000].decode(errors="replace")):
            ElementTree.register_namespace(prefix, address)
        change(root := ElementTree.fromstring(parts[name]))
        parts[name] = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    parts["word/footer1.xml"] = _FOOTER.encode()
    for name, entry in _FOOTER_ENTRIES.items():
        start, closing, end = parts[name].rpartition(b"</")
        parts[name] = start + entry.encode() + closing + end
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for name, data in parts.items():
            new.writestr(name, data)
    return out.getvalue()


def _lay_out(document: Element) -> None:
    (body,) = document.findall(W + "body")
    kept = [block for block in body if block.tag != W + "sectPr"]
    body[:] = [line for block in kept for line in (equations.as_lines(block) if block.tag == W + "p" else [block])]
    for math in list(body.iter(M + "oMath")):
        equations.repair(math)
    blocks = [block for block in body if block.tag in (W + "p", W + "tbl")]
    for before, block in zip([body, *blocks], blocks, strict=False):
        if block.tag == W + "tbl":
            tables.lay_out(block)
            continue
        if _leads_on(block):
            set_properties(block, "pPr", _KEPT)
        if block.find(f".//{W}drawing") is not None and not text_of(block).strip():
            set_properties(block, "pPr", _CENTRED)
        if block.find(f".//{W}pict") is not None:  # pandoc's horizontal rule, which LibreOffice draws as a dot
            block[:] = parsed('<w:pPr><w:pBdr><w:bottom w:val="single" w:sz="4" w:color="000000"/></w:pBdr></w:pPr>')
        if before.tag == W + "tbl":
            set_properties(block, "pPr", '<w:spacing w:before="240"/>')
    body.extend(parsed(_PAGE))


def _leads_on(paragraph: Element) -> bool:
    """It ends in a colon, or is the heading of a step, which is all in italics."""
    runs = paragraph.findall(W + "r")
    return text_of(paragraph).endswith(":") or (bool(runs) and all(r.find(f"{W}rPr/{W}i") is not None for r in runs))


def _restyle(styles: Element) -> None:
    for name in ("Equation", "Table Text"):
        opening = f'<w:style w:type="paragraph" w:customStyle="1" w:styleId="{name.replace(" ", "")}">'
        styles.extend(parsed(f'{opening}<w:name w:val="{name}"/><w:basedOn w:val="Normal"/></w:style>'))
    for default in styles.iter(W + "rPrDefault"):
        set_properties(default, "rPr", f'{_FONT}<w:sz w:val="22"/>')
    for style in styles.findall(W + "style"):
        name = style.get(W + "styleId", "")
        heading = name.startswith(("Heading", "Title"))
        if heading or name in _STYLES:
            style.extend([Element(W + kind) for kind in ("pPr", "rPr") if style.find(W + kind) is None])
            style[:] = sorted(style, key=lambda part: part.tag == W + "rPr")
        if heading:
            set_properties(style, "rPr", f'{_FONT}<w:b/><w:color w:val="000000"/>')
            if style.get(W + "type") == "character":
                style[:] = [part for part in style if part.tag != W + "pPr"]
        if name in _STYLES:
            size, before, after, more = _STYLES[name]
            set_properties(style, "pPr", f'<w:spacing w:before="{before}" w:after="{after}"/>{more}')
            set_properties(style, "rPr", f'<w:sz w:val="{size}"/>')
        elif name == "VerbatimChar":
            set_properties(style, "rPr", '<w:sz w:val="18"/>')
