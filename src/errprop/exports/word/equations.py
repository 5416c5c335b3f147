"""Equations in a form that both Word and LibreOffice show.

Word draws any run of symbols. LibreOffice parses them as a formula, and puts a red mark wherever a bracket has no
partner, an operator has no operand, or a name is one of its keywords.
"""

import copy
import itertools
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement

from errprop.exports.word.markup import M, parsed, set_properties, text_of

_ARGUMENTS = {M + name for name in ("oMath", "e", "num", "den", "sub", "sup", "deg", "lim", "fName")}
_SCRIPTED = {M + name for name in ("sSup", "sSub", "sSubSup")}
_PARTNERS = {"(": ")", "[": "]", "⟨": "⟩"}
_SIGNS, _RELATIONS = set("+−±∓"), set("=≈≠<>≤≥≡∝∼→")
_OPERATORS = _SIGNS | _RELATIONS | set("×⋅·/")
_NOTHING = "\u200b"
_INDENT = 284


def as_lines(paragraph: Element) -> list[Element]:
    """A paragraph for each line of a displayed equation. Any other paragraph is left as it is."""
    math = paragraph.find(f"{M}oMathPara/{M}oMath")
    if math is None or text_of(paragraph).strip() != text_of(math).strip():
        return [paragraph]
    rows = list(_rows(math))
    lines = []
    for i, row in enumerate(rows):
        (line,) = parsed(
            '<w:p><m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr><m:oMath/></m:oMathPara></w:p>'
        )
        line[0][1][:] = row = list(itertools.dropwhile(_is_space, row))
        start = _symbol(row[0]) if i and row else ""
        steps = 2 if start in _RELATIONS else 3 if start in _OPERATORS else 1
        set_properties(line, "pPr", f'<w:pStyle w:val="Equation"/><w:ind w:left="{_INDENT * (2 * steps - 1)}"/>')
        lines.append(line)
    return lines


def _rows(math: Element) -> Iterator[list[Element]]:
    if len(math) == 1 and math[0].tag == M + "eqArr":
        yield from (list(row) for row in math[0].findall(M + "e"))
    else:
        yield list(math)


def repair(node: Element) -> None:
    """Every equation in this part of a document."""
    if node.tag in _ARGUMENTS:
        items = [each for item in node for each in _without_operand(item) if not _is_alignment(each)]
        node[:] = _with_operands(_guarded(_worded(_whole_bases(_paired(items)))))
    for kind in node.findall(f"{M}fPr/{M}type[@{M}val='lin']"):  # \tfrac, which as 1/2 would seem to divide by more
        kind.set(M + "val", "bar")
    for child in node:
        repair(child)


def _symbol(item: Element) -> str:
    """The text of a run that is read as mathematics."""
    quoted = any(item.find(f"{M}rPr/{M}{mark}") is not None for mark in ("nor", "lit"))
    return text_of(item) if item.tag == M + "r" and not quoted else ""


def _is_space(item: Element) -> bool:
    return (item.tag == M + "r" and not text_of(item).replace(_NOTHING, "").strip()) or _is_alignment(item)


def _is_alignment(item: Element) -> bool:
    return _symbol(item) == "&" and item.find(M + "rPr") is None


def _text(text: str) -> Element:
    font = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    (run,) = parsed(f'<m:r><m:rPr><m:nor/></m:rPr>{font}<m:t xml:space="preserve"/></m:r>')
    run[-1].text = text
    return run


def _literal(run: Element, text: str) -> Element:
    run = copy.deepcopy(run)
    if run[0].tag != M + "rPr":
        run.insert(0, Element(M + "rPr"))
    run[0].insert(0, Element(M + "lit"))
    run[-1].text = text
    return run


def _paired(items: list[Element]) -> list[Element]:
    """Brackets and what they hold become one object, so that a power after them belongs to the whole."""
    found: list[Element] = []
    opened: list[int] = []
    for item in items:
        base = item.find(M + "e") if item.tag in _SCRIPTED else None
        mark = _symbol(base[0] if base is not None and len(base) == 1 else item)
        if opened and mark == _PARTNERS[opening := _symbol(found[opened[-1]])]:
            (group,) = parsed(f'<m:d><m:dPr><m:begChr m:val="{opening}"/><m:endChr m:val="{mark}"/></m:dPr></m:d>')
            start = opened.pop()
            SubElement(group, M + "e").extend(found[start + 1 :])
            if base is not None:
                base[:] = [group]
            found[start:] = [group if base is None else item]
            continue
        if _symbol(item) in _PARTNERS:
            opened.append(len(found))
        found.append(item)
    return found


def _slant(item: Element) -> str | None:
    """Of a run of letters: "p" for upright, "i" for italic."""
    if not _symbol(item).isalpha() or item.find(f"{M}rPr/{M}scr") is not None:
        return None
    stated = item.find(f"{M}rPr/{M}sty")
    return "i" if stated is None else stated.get(M + "val")


def _whole_bases(items: list[Element]) -> list[Element]:
    """The power in mm² belongs to both letters."""
    found: list[Element] = []
    for item in items:
        for base in item.findall(M + "e") if item.tag in _SCRIPTED else ():
            while found and len(base) and _slant(found[-1]) == _slant(base[0]) == "p":
                base.insert(0, found.pop())
        found.append(item)
    return found


def _worded(items: list[Element]) -> list[Element]:
    """Units and functions become upright text. Longer names and stray marks are to be taken literally."""
    found: list[Element] = []
    for kind, group in itertools.groupby(items, _slant):
        runs = list(group)
        word = "".join(map(_symbol, runs))
        if kind is None:
            if found and text_of(found[-1]).isalpha() and not _symbol(found[-1]) and _symbol(runs[0]).isspace():
                runs[0] = _text(_symbol(runs[0]))  # LibreOffice drops any other space, and m s would read as ms
            found += map(_mark, runs)
        elif kind == "p":
            found.append(_text(word))
        else:
            found += runs if len(word) == 1 or word.isupper() else [_literal(runs[0], word)]
    return found


def _mark(item: Element) -> Element:
    symbol = _symbol(item)
    if not symbol.strip() or symbol in _OPERATORS or symbol.replace(".", "", 1).isdecimal():
        return item
    return _literal(item, symbol)


def _guarded(items: list[Element]) -> list[Element]:
    """An operator at either end of a line gets an invisible operand."""
    solid = [_symbol(item) for item in items if not _is_space(item)]
    if not solid:
        return [_text("".join(map(text_of, items)) or _NOTHING)]
    before, after = solid[0] in _OPERATORS - {"−"}, solid[-1] in _OPERATORS
    return [_text(_NOTHING)] * before + items + [_text(_NOTHING)] * after


def _without_operand(item: Element) -> list[Element]:
    """pandoc gives a sum only the next symbol, which may be half of a pair of brackets."""
    operand = item.find(M + "e") if item.tag == M + "nary" else None
    if operand is None:
        return [item]
    taken, operand[:] = list(operand), []
    return [item, *(each for part in taken for each in _without_operand(part))]


def _with_operands(items: list[Element]) -> list[Element]:
    """A sum takes the rest of its term."""
    for i in reversed(range(len(items))):
        if items[i].tag == M + "nary":
            term = list(itertools.takewhile(lambda item: _symbol(item) not in _SIGNS | _RELATIONS, items[i + 1 :]))
            items[i][-1][:] = term
            del items[i + 1 : i + 1 + len(term)]
    return items
