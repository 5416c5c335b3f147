"""Tab completion in a `%%propagate` cell. The text before the cursor says which kind of word can come next."""

import re
from collections.abc import Iterable, Mapping
from types import ModuleType

from IPython.core.completer import CompletionContext, SimpleCompletion, SimpleMatcherResult, context_matcher

from errprop._quantity import Quantity
from errprop.engine import options
from errprop.engine.language import qualifiers
from errprop.engine.language.cursor import ARROW, NAME
from errprop.engine.methods.catalogue import METHODS
from errprop.engine.model import constants, unit_names
from errprop.engine.model.families import FAMILIES
from errprop.engine.model.functions import FUNCTIONS
from errprop.engine.model.reductions import REDUCTIONS
from errprop.notebook import flags
from errprop.notebook.source import Source, code_of

Words = dict[str, str]  # each word with its kind, which a front end shows beside it

_KEYWORDS = ("corr", "cov", "reference", "target")
_FRAGMENT = re.compile(rf"(?<![^\W\d])(?:(?:\$|const\.|°)(?:{NAME})?|{NAME})$")
_VALUE = r"(?>(?<![\w.])\.?\d[\d.]*(?:[eE][-+]?\d+)?|[])]|\$\w+)"
# After an arrow, or in the words and signs that follow a value with no operator between.
_IN_UNIT = re.compile(rf"(?:{ARROW})[^,]*$|{_VALUE}\s*(?:\[\s*)?(?:(?:°|[^\W\d])[^][,=±+]*)?$")
_LONGEST = 200  # characters before the cursor that the patterns look at


def matcher_for(namespace: Mapping[str, object]) -> object:
    """For IPython's completer. It leaves other cells, file names in quotes and `\\alpha` to the other matchers."""

    def match(context: CompletionContext) -> SimpleMatcherResult:
        source = Source.read(context.full_text)
        line = context.text_until_cursor
        if source is None or re.search(r'"|\\\w*$|^\s*%%\w*$', code_of(line)):
            return {"completions": []}
        above = context.full_text.split("\n")[: context.cursor_line]
        fragment, words = complete(source, sum(len(text) + 1 for text in above) + len(line), namespace)
        # IPython offers Python's words unless there is a match, so the fragment stands in for none.
        completions = [SimpleCompletion(word, type=kind) for word, kind in (words or {fragment: "text"}).items()]
        return {"completions": completions, "matched_fragment": fragment, "suppress": True, "ordered": True}

    return context_matcher(priority=100, identifier="errprop")(match)


def complete(source: Source, cursor: int, namespace: Mapping[str, object]) -> tuple[str, Words]:
    """The part of a word that is before the cursor, and the words that it could become."""
    before = source.text[:cursor]
    if "\n" not in before.lstrip():
        head, _, fragment = before.rpartition(" ")
        words = _on_magic_line(head.split(), fragment, source)
    else:
        found = _FRAGMENT.search(before[-_LONGEST:])
        fragment = found[0] if found else ""
        code = code_of(before + "x")  # the stand-in is blanked if the cursor is in a comment
        statement, call = _statement(code[source.body_start : cursor - len(fragment)])
        words = _in_body(statement, call, fragment, source, namespace) if code.endswith("x") else {}
    return fragment, {word: kind for word, kind in words.items() if word.startswith(fragment)}


def _on_magic_line(earlier: list[str], fragment: str, source: Source) -> Words:
    values: dict[str, Iterable[str]] = {
        "--method": ("auto", *METHODS),
        "--compare": ("all", *METHODS),
        **{f"--{name}": choices for name, choices in options.CHOICES.items()},
        "--show": source.declarations(),
    }
    if earlier and earlier[-1] in values and not fragment.startswith("-"):
        return dict.fromkeys(values[earlier[-1]], "value")
    return dict.fromkeys(flags.FLAGS, "flag")


def _statement(code: str) -> tuple[str, str | None]:
    """The last statement, and the word before its innermost open bracket; None if no bracket is open."""
    start = 0
    calls: list[str] = []
    for match in re.finditer(r"\w+\(|\w+|[][(){};\n]", code):
        mark = match[0]
        if mark[-1] in "([{":
            calls.append(mark[:-1])
        elif mark in ")]}":
            del calls[-1:]
        elif mark in ";\n" and not calls:
            start = match.end()
    return code[start:].lstrip(), calls[-1] if calls else None


def _in_body(statement: str, call: str | None, fragment: str, source: Source, namespace: Mapping[str, object]) -> Words:
    last = statement.rstrip()[-1:]
    public = {name: value for name, value in namespace.items() if not name.startswith("_")}
    earlier = [name for name, value in public.items() if isinstance(value, Quantity)]
    names = dict.fromkeys([*source.declarations(), *earlier], "quantity")
    if fragment.startswith("$"):
        return {f"${name}": "python" for name, value in public.items() if _may_be_data(name, value)}
    if not statement:
        return dict.fromkeys([*_KEYWORDS, "fit"], "keyword")
    if call in _KEYWORDS:
        return names
    if last == "~":
        return dict.fromkeys(FAMILIES, "distribution")
    if call in FAMILIES and last in "(,":
        return {f"{name}=": "parameter" for name in (*FAMILIES[call].parameters, *_moments(call))}
    if call is None and last == "," and not re.match(r"fit\s", statement):
        with_value = [f"{name}=" for name in (*qualifiers.WITH_NUMBER, "symbol")]
        return dict.fromkeys([*qualifiers.FLAGS, "rectangular", *with_value], "qualifier")
    if last == "=" and re.match(r"corr\s*\(", statement):
        return dict.fromkeys(("paired", "unknown"), "keyword")
    if _IN_UNIT.search(statement[-_LONGEST:]):
        return dict.fromkeys(_units(fragment), "unit")
    physical = [f"const.{name}" for name in constants.PHYSICAL] if fragment else ["const."]
    functions = dict.fromkeys([*FUNCTIONS, *REDUCTIONS, "rows", "readings"], "function")
    others = functions | dict.fromkeys([*constants.MATHEMATICAL, *physical], "constant")
    return names | {word: kind for word, kind in others.items() if word not in names}


def _moments(family: str) -> tuple[str, ...]:
    return ("mean", "sd") if FAMILIES[family].standard else ()


def _may_be_data(name: str, value: object) -> bool:
    return not (name in ("In", "Out") or callable(value) or isinstance(value, ModuleType | str))


def _units(fragment: str) -> list[str]:
    """The common units first. pint's thousand others come only once two letters have narrowed them."""
    rarer = sorted(name for name in unit_names.registry() if name.startswith(fragment)) if len(fragment) > 1 else []
    prefixed = [fragment[0] + unit for unit in unit_names.COMMON if len(unit) < 4] if len(fragment) > 1 else []
    readable = [name for name in (*prefixed, *rarer) if name.startswith(fragment) and unit_names.atom(name)]
    return [*unit_names.COMMON, "°F", *readable]
