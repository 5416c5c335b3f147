"""Cells as numbers. Whether a comma or a point is the decimal mark is settled for the file, not cell by cell."""

import contextlib
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from errprop.engine.arrays import Floats

FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_TIDY = FULL_WIDTH | str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "\u200b": None}
)
_NUMBER = re.compile(r"[-+]?(?:[0-9][0-9.,' ]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


class CellError(Exception):
    """The cell's place in the list, what is wrong with it, and the likely fix."""


class Percentage(float):
    """A workbook's cell that is shown with a % sign, as the number that is shown."""


def cleaned(cell: str) -> str:
    text = cell.translate(_TIDY).strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def looks_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        return _NUMBER.fullmatch(split_suffix(cleaned(cell))[0]) is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_well_formed(cell: object) -> bool:
    """Stricter than `looks_numeric`, which 20,0.9 passes."""
    text = split_suffix(cleaned(cell))[0] if isinstance(cell, str) else "0"
    return looks_numeric(cell) and any(pattern.fullmatch(text) for pattern in _WRITTEN.values())


def split_suffix(text: str) -> tuple[str, str]:
    """1.9 s is the number 1.9 and the suffix s."""
    match = re.fullmatch(rf"({_NUMBER.pattern})\s*([%°]|°?[^\W\d]{{1,4}}(?:[/²³^][\w²³^]*)?)", text)
    return (match[1].strip(), match[2]) if match else (text, "")


def _marks(cells: Iterable[object]) -> dict[str, str]:
    """The decimal marks that some cell can only be read with, each with that cell."""
    found: dict[str, str] = {}
    for cell in cells:
        text = split_suffix(cleaned(cell))[0] if isinstance(cell, str) else ""
        fitting = [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(text)]
        if len(fitting) == 1:
            found.setdefault(fitting[0], text)
    return found


def to_numbers(cells: Sequence[object], others: Sequence[object], separator: str) -> Floats:
    """`others` are cells from the rest of the file, which may show its decimal mark."""
    doubtful = separator == ";" or "," in _marks(others)
    with contextlib.suppress(ValueError, TypeError):  # the usual case, at NumPy's speed
        if not doubtful and not any(
            isinstance(cell, bool) or (isinstance(cell, str) and "_" in cell) for cell in cells
        ):
            values = np.array(cells, dtype=float)
            if np.isfinite(values).all():
                return values
    texts = [cleaned(cell) if isinstance(cell, str) else cell for cell in cells]
    mark = _decimal_mark(texts, others, separator)
    return np.array([_number(i, text, mark) for i, text in enumerate(texts)], dtype=float)


def _decimal_mark(texts: Sequence[object], others: Sequence[object], separator: str) -> str:
    own = _marks(texts if len(texts) < 20_000 else [*texts[:10_000], *texts[-10_000:]])
    either = [(i, text) for i, text in enumerate(texts) if isinstance(text, str) and _EITHER.fullmatch(text)]
    shown = own or _marks(others)
    if not either:
        return "" if len(own) > 1 else next(iter(shown), ".")
    i, text = either[0]
    seen = {text[-4] for _, text in either}
    if len(seen) == 1 and (seen == shown.keys() or (not shown and (seen == {"."} or separator == ";"))):
        return text[-4]
    # The mark that these cells use is not the decimal one elsewhere. In a column that shows both, it marks thousands.
    if len(own) == 1 and any(re.search(r"[.,][0-9]{3}[.,]", other) for other in texts if isinstance(other, str)):
        return next(iter(own))
    fix = f"Save the file with plain numbers, as {text.replace(',', '.')}0 or {text.replace(text[-4], '')}."
    raise CellError(i, f"{text} could have a decimal mark or a thousands separator", fix)


def _number(i: int, cell: object, mark: str) -> float:
    """With no `mark`, either will do: no cell could be read both ways."""
    value = math.nan
    if isinstance(cell, str):
        for each in mark or ".,":
            if _WRITTEN[each].fullmatch(cell) and _NUMBER.fullmatch(cell):
                value = float(re.sub(rf"[^0-9eE+{each}-]", "", cell).replace(",", "."))
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell)
    if not math.isfinite(value):
        raise CellError(i, f'"{cell}" is not a number', "Correct that cell, or empty it to leave it out.")
    return value
