"""What the words of a header say: the column's name, and its unit."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from errprop.engine.tables.numerals import FULL_WIDTH

IsUnit = Callable[[str], bool]

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
_MARKS = (r"\s+/\s*", r"\s*,\s*|\sin\s", r"/\s*")
_TOLERANCE = re.compile(r"(?<=.)(?:±|\+/?-)\s*[0-9.][0-9.,]*(?:\s*%)?")
_FUNCTION = re.compile(r"(?:.*[\W\d])?(?:ln|lg|log(?:_?10|2|₁₀)?|exp|sqrt|√|(?:a|arc)?(?:sin|cos|tan)h?)", re.I)
_STATISTIC = re.compile(r"u|u_?c|[σδΔ]|(?i:sigma|delta|err(?:or)?|unc|sd|std|sem?|var|mean|avg|abs|max|min)")
_LIKE_A_SYMBOL = re.compile(r"[A-Za-z]|d[A-Za-z]|[kn]T|m[acgv]")
# The symbols, and the words, that customarily stand before each one-letter unit. L/m is a length; F/m is a ratio.
_CUSTOM = {
    "s": ("tTτP", "time|period|duration"),
    "h": ("tT", "time|period|duration"),
    "d": ("tTP", "time|period|duration"),
    "m": ("abdDfhHlLrRsSvwxXyYzZλ", "length|distance|height|width|depth|radius|diameter|position"),
    "g": ("mMawW", "mass|weight|acc"),
    "t": ("mM", "mass|weight"),
    "K": ("Tθϑ", "temp"),
    "C": ("qQTθϑ", "charge|temp"),
    "F": ("CTθϑ", "capacit|temp"),
    "V": ("UVEε", "volt|potential|emf"),
    "A": ("Ii", "current"),
    "N": ("FfWTNRP", "force|weight|load|tension"),
    "J": ("EWQUKH", "energy|work|heat"),
    "W": ("P", "power"),
    "T": ("B", "field"),
    "H": ("LM", "induct"),
    "L": ("Vv", "volume"),
    "l": ("Vv", "volume"),
    "M": ("cC[", "conc"),
}


@dataclass(frozen=True)
class Title:
    text: str
    name: str
    unit: str = ""  # what stands in brackets is given even if it is no unit
    doubt: Literal["", "symbol", "tolerance"] = ""  # the unit may be a quantity's symbol, or be that of a ± alone
    lead: str = ""  # a shorter name that it answers to


def tidy(cell: object) -> str:
    text = f"{cell:g}" if isinstance(cell, float) else str(cell)
    return " ".join(re.sub("[\u200b\ufeff]", "", text.translate(FULL_WIDTH)).split()).lstrip("#").strip()


def parse(text: str, is_unit: IsUnit, beside: Sequence[str] = ()) -> Title:
    """Length (cm), T / s, t in ms and T (°C) ± 0.1. `beside` are the headers of the table's other columns."""
    names = {re.split(r"\s*[(\[/,]", other)[0] for other in beside if other != text}
    if len(text) > 300:
        return Title(text, text)
    if not (tolerance := _TOLERANCE.search(text)):
        return _split(text, is_unit, names)
    before, after = text[: tolerance.start()].rstrip(" ([,;/"), text[tolerance.end() :]
    before += ")" * (before.count("(") - before.count(")")) + "]" * (before.count("[") - before.count("]"))
    title = replace(_split(before, is_unit, names), text=text)
    if title.unit or not (unit := after.strip(" ()[]/")):
        return title
    return replace(title, unit=unit, doubt="" if re.match(r"\s*[()\[\]/]", after) else "tolerance")


def _split(text: str, is_unit: IsUnit, names: set[str]) -> Title:
    groups = [group for group in _BRACKETS.finditer(text) if group.start()]
    groups = [group for group in groups if not _FUNCTION.fullmatch(text[: group.start()].rstrip())]
    units = [group for group in groups if is_unit(_inside(group))]
    if units and units[-1].end() == len(text):
        title = _bracketed(text, units[-1], names)
        return replace(title, doubt="symbol") if len(units) > 1 and re.search(r"[)\]]\s*[/*×·]", text) else title
    for pattern in _MARKS:
        for mark in re.finditer(pattern, text):
            name, unit = text[: mark.start()], text[mark.end() :]
            if re.search(r"[^\W\d⁰¹²³⁴-⁹]", name) and name.count("(") == name.count(")") and is_unit(unit):
                suspect = "/" in mark[0] and (mark[0] == "/" or unit in names)
                return Title(text, name, unit, "symbol" if may_be_symbol(name, unit, suspect=suspect) else "")
    if units and re.match(r"\s+[\w(\[#]|\s*[-,:]\s*\w", text[units[-1].end() :]):
        title = _bracketed(text, units[-1], names)
        return replace(title, name=title.name + text[units[-1].end() :], lead=title.name) if title.unit else title
    if groups and groups[-1].end() == len(text):
        return _bracketed(text, groups[-1], names)
    return Title(text, text)


def _inside(group: re.Match[str]) -> str:
    return (group[1] or group[2] or "").strip().removeprefix("in ")


def _bracketed(text: str, group: re.Match[str], names: set[str]) -> Title:
    before, unit = text[: group.start()], _inside(group)
    name, round_brackets = before.rstrip(" /"), group[0][0] == "("
    if round_brackets and _STATISTIC.fullmatch(before) and unit in names:
        return Title(text, text, lead=name)
    suspect = round_brackets and (name == before or unit in names)
    return Title(text, name, unit, "symbol" if may_be_symbol(name, unit, suspect=suspect) else "")


def may_be_symbol(name: str, unit: str, *, suspect: bool) -> bool:
    """Whether the `unit` may be a quantity, as in F/m, x(t) and dV/dt. `suspect` if it is written as one would be."""
    if not _LIKE_A_SYMBOL.fullmatch(unit) or is_customary(name, unit):
        return False
    if not re.search(r"[^\W\d_]{3}", name) or _STATISTIC.fullmatch(name):
        return suspect or unit == "t"
    measures_something_else = any(re.fullmatch(words, name, re.I) for _, words in _CUSTOM.values())
    return unit == "t" or (suspect and measures_something_else)


def is_customary(name: str, unit: str) -> bool:
    symbols, words = _CUSTOM.get(unit[-1:], ("", "(?!)"))
    symbol = re.fullmatch(r"(?:[Δδσ]_?|[du]_?(?=[^\W\d]))?(\D)(?:_\w+|[0-9₀-₉]*|[a-z]|\w+\])", name)
    derivative = name.startswith("d") and unit.startswith("d") and len(unit) > 1
    return bool((symbol and symbol[1] in symbols and not derivative) or re.search(words, name, re.I))


def answering(titles: Sequence[str], wanted: str, is_unit: IsUnit) -> list[int]:
    """The columns that answer best to a name. Letter case counts first, as a file may have both t and T."""
    ranks = [_closeness(title, wanted, is_unit) for title in titles]
    best = max(ranks, default=0)
    found = [i for i, rank in enumerate(ranks) if rank and rank == best]
    if found and differs_in_case(titles[found[0]], wanted):
        return sorted({*found, *(i for i, title in enumerate(titles) if title.startswith(wanted))})
    return found


def differs_in_case(title: str, wanted: str) -> bool:
    """Of a symbol, where that may make it another quantity. A word is the same in any case."""
    return len(re.findall(r"[^\W\d_]", wanted)) <= 2 and _squeezed(title)[:1] != _squeezed(wanted)[:1]


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", text))


def _closeness(text: str, wanted: str, is_unit: IsUnit) -> int:
    """0 for no match."""
    folded = _squeezed(wanted).casefold()
    if not text or folded[:1] != _squeezed(text).casefold()[:1]:
        return 0
    title = parse(text, is_unit)
    names = (text, "", title.name) if title.doubt == "symbol" else (text, title.name, title.lead)
    tests = [name == wanted for name in names] + [_squeezed(name).casefold() == folded for name in names]
    return next((len(tests) - i for i, passed in enumerate(tests) if passed), 0)
