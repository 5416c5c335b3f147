"""Tell the means, totals and remarks under a table from its data. Whole rows are judged, so columns stay aligned."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from errprop.engine.tables import numerals
from errprop.engine.tables.files import Cells
from errprop.engine.tables.titles import tidy

_FOOT = 12  # the most rows that are taken for a footer with no label
_PLAINLY = (
    r"mean|average|avg|total|sum|median|std|st ?d? ?dev|std ?err|variance|uncertainty|standard (?:deviation|error)"
    r"|mittelwert|durchschnitt|summe|standardabweichung|standardfehler|moyenne|ecart type|somme|incertitude"
    r"|promedio|desviacion (?:estandar|tipica)|gemiddelde"
)
_SUMMARY = re.compile(rf"(?:(?:grand|sample|overall) )?(?:{_PLAINLY})s?(?: value| of .*)?")
# These may as well name a row of data: nitrogen, South Dakota, Max.
_PERHAPS = re.compile(rf"\b(?:{_PLAINLY}|s ?d|s ?e ?m|se|min(?:imum)?|max(?:imum)?|range|count|error|media)\b|^[nσ]$")
_MISSING = re.compile(r"n[/.]?a\.?|nan|none|null|#.*|[-–—?]+", re.IGNORECASE)
_SPREADS = {"sd", "sem"}


@dataclass(frozen=True)
class Finding:
    left_out: bool
    reason: str  # follows "row 5 of run.csv"


@dataclass(frozen=True)
class Row:
    cells: Cells
    after_blank: bool

    @cached_property
    def words(self) -> dict[int, str]:
        return {i: word for i, cell in enumerate(self.cells) if (word := tidy(cell))}

    @cached_property
    def numbers(self) -> dict[int, Decimal]:
        """Read loosely, with the digits that were written."""
        found = {}
        for i in self.words:
            cell = self.cells[i]
            text = f"{cell:.15g}" if isinstance(cell, float) else numerals.split_suffix(numerals.cleaned(str(cell)))[0]
            if re.fullmatch(r"[-+]?(?:[0-9]{1,30}[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?", text):
                found[i] = Decimal(text.replace(",", "."))
        return found

    @property
    def first(self) -> int:
        return next(iter(self.words), 0)

    @cached_property
    def label(self) -> str:
        """The words that it starts with, if it does not start with a number, a date or a time."""
        word = self.words.get(self.first, "")
        return "" if re.match(r"""[-+−.,'="]*[0-9]""", word) else word

    @cached_property
    def remark(self) -> str:
        """The words after its last number."""
        return self.words.get(max(self.numbers) + 1, "") if self.numbers else ""


def _plain(label: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=.)[(\[/].*", "", letters).casefold()))


def is_summary_word(label: str) -> bool:
    return _SUMMARY.fullmatch(_plain(label)) is not None


def _may_be_summary_word(label: str) -> bool:
    return _PERHAPS.search(_plain(label)) is not None


def headed(label: str) -> Finding:
    return Finding(True, f'is headed "{label}", so it is left out as a summary.')


def _doubt(reason: str) -> Finding:
    return Finding(False, f"{reason}, but is used as data. If it is a summary, start it with # or delete it.")


class _Data:
    """The rows so far that are data."""

    def __init__(self, *, whole: bool) -> None:
        self.whole = whole
        self.count = 0
        self.filled: dict[int, int] = {}
        self.numbers: dict[int, list[Decimal]] = {}
        self.labels: set[str] = set()

    def add(self, row: Row) -> None:
        self.count += 1
        self.labels.add(row.label)
        for i in row.words:
            self.filled[i] = self.filled.get(i, 0) + 1
        for i, number in row.numbers.items():
            self.numbers.setdefault(i, []).append(number)

    @property
    def key(self) -> int:
        return min(self.filled, default=0)

    @property
    def is_numbered(self) -> bool:
        """Whether nearly every row starts with a number, a date or a time."""
        return "" in self.labels and len(self.labels) <= 1 + self.count // 10

    @property
    def is_counted(self) -> bool:
        """Whether the first column counts the rows."""
        keys = self.numbers.get(self.key, [])
        steps = {after - before for before, after in itertools.pairwise(keys)}
        return len(self.filled) > 1 and len(keys) == self.count and steps == {1}

    def statistics(self, row: Row) -> set[str]:
        """What every number in the row is, of the column above it, to the digits that are written."""
        shared = [i for i in row.numbers if len(self.numbers.get(i, ())) > 1]
        found = [set(_statistics(row.numbers[i], self.numbers[i])) for i in shared if self.whole]
        return set.intersection(*found) if found else set()

    def is_far(self, row: Row) -> bool:
        """Whether no reading could be where its numbers are."""
        columns = [(np.array(self.numbers[i], float), float(x)) for i, x in row.numbers.items() if i in self.numbers]
        return any(abs(x - values.mean()) > 10 * values.std() > 0 for values, x in columns)

    def is_outside(self, row: Row) -> bool:
        return all(not min(above) <= x <= max(above) for i, x in row.numbers.items() if (above := self.numbers.get(i)))

    def is_finer(self, row: Row) -> bool:
        """Whether it has more digits than any reading."""
        return all(_step(x) < min(map(_step, self.numbers[i])) for i, x in row.numbers.items() if i in self.numbers)


def _step(number: Decimal) -> float:
    return 10.0 ** int(number.as_tuple().exponent)


def _statistics(number: Decimal, above: Sequence[Decimal]) -> Iterator[str]:
    values, n = np.array(above, float), len(above)
    step = min(_step(number), *map(_step, above))
    spreads = (values.std(ddof=1), values.std())
    candidates = {
        "mean": [values.mean()],
        "median": [np.median(values)],
        "sum": [values.sum()],
        "sd": spreads,
        "sem": [spread / math.sqrt(n) for spread in spreads],
        "minimum": [values.min()],
        "maximum": [values.max()],
        "range": [np.ptp(values)],
        "count": [n],
    }
    for name, sizes in candidates.items():
        if any(abs(float(number) - size) <= 0.501 * step + 1e-12 * abs(size) for size in sizes):
            yield name


def find(rows: Sequence[Row], *, whole: bool) -> dict[int, Finding]:
    """The rows that are, or may be, no data, by their place. `whole` if these are all the rows of the table."""
    data, found, following = _Data(whole=whole), {}, None
    for k, row in enumerate(rows):
        rest = rows[k + 1 :] if len(rows) - k <= _FOOT else None
        finding = None
        if data.count:
            finding = (following and _after_summary(row, following, data)) or _by_label(row, rest, data)
            if not finding and rest is not None and not row.label:
                finding = _by_remark(row, rest, data) or _by_value(row, rest, data)
        if finding:
            found[k] = finding
        following = row if finding and finding.left_out else None
        if not following:
            data.add(row)
    return found


def _after_summary(row: Row, summary: Row, data: _Data) -> Finding | None:
    """A footer goes on until a row has the form of the data again."""
    if row.label and (data.is_numbered or _may_be_summary_word(row.label)):
        return headed(row.label)
    if row.label:
        return None if row.label in data.labels else _doubt("follows a summary")
    lacks_key = data.key not in row.words and data.filled.get(data.key) == data.count
    annotated = row.remark and summary.remark and not summary.label
    is_its_value = not summary.numbers and _may_be_summary_word(summary.label) and not data.is_counted
    if lacks_key or annotated or is_its_value or (data.statistics(row) and data.is_outside(row)):
        return Finding(True, "follows a summary, so it is left out too.")
    return _doubt("follows a summary") if len(data.filled) == 1 else None


def _by_label(row: Row, rest: Sequence[Row] | None, data: _Data) -> Finding | None:
    label = row.label
    if is_summary_word(label):
        return headed(label)
    if not label or label in data.labels or _MISSING.fullmatch(label):
        return None
    # Whether only labelled rows, and rows with a gap at the left, follow.
    at_foot = rest is not None and all(later.label or later.first > data.key for later in rest)
    if len(row.words) == 1:
        # Words alone among the numbers of one column may be a slip of the hand, which is refused later.
        apart = row.after_blank or (len(data.filled) > 1 and row.first == data.key)
        is_remark = data.is_numbered and apart and at_foot
        return Finding(True, f'holds only "{label}", so it is left out.') if is_remark else None
    perhaps = _may_be_summary_word(label)
    if data.is_numbered:
        if perhaps or (at_foot and data.statistics(row) & {"mean", "sum", *_SPREADS}):
            return headed(label)
        if at_foot and data.is_counted:
            return Finding(True, f"{headed(label).reason} If it is data, number it like the rows above.")
        return _doubt(f'starts with "{label}" where the rows above have a number')
    if perhaps and len(label) > 1:
        return headed(label) if data.statistics(row) else _doubt(f'is headed "{label}"')
    if perhaps and at_foot and "count" in data.statistics(row):
        return headed(label)
    return None if rest is None else _by_value(row, rest, data)


def _by_remark(row: Row, rest: Sequence[Row], data: _Data) -> Finding | None:
    """1.93,mean at the foot. In a row with its trial's number, or among other remarks, it may be one more."""
    if not _may_be_summary_word(row.remark) or not all(later.remark or later.label for later in rest):
        return None
    plainly, remarks = is_summary_word(row.remark), data.filled.get(max(row.numbers) + 1, 0)
    if _goes_on_counting(row, data) or (remarks == data.count and not plainly):
        return None
    if data.statistics(row) - {"minimum", "maximum"} or (plainly and not remarks):
        return Finding(True, f'is labelled "{row.remark}", so it is left out as a summary.')
    return _doubt(f'is labelled "{row.remark}"')


def _goes_on_counting(row: Row, data: _Data) -> bool:
    keys = data.numbers.get(data.key, [])
    return len(keys) == data.count and len(data.numbers) > 1 and row.numbers.get(data.key) == keys[-1] + 1


def _by_value(row: Row, rest: Sequence[Row], data: _Data) -> Finding | None:
    """A reading often equals the mean of those before it by chance, so that alone proves nothing."""
    if data.count < 2 or not row.numbers:
        return None
    unkeyed = data.filled.get(data.key) == data.count and all(data.key not in each.words for each in (row, *rest))
    statistics = data.statistics(row)
    name = next((name for name in ("mean", "sum", "sd", "sem") if name in statistics), "")
    if not name:
        apart = unkeyed and (row.after_blank or data.is_counted)
        return _doubt("has an empty first cell") if apart else None
    equals = f"equals the {name.replace('sem', 'standard error')} of the rows above"
    spreads = [x for x in rest[:1] if name == "mean" and data.statistics(x) & _SPREADS and data.is_outside(x)]
    spread_follows = len(rest) < 6 and any(data.is_far(x) or data.is_finer(x) for x in spreads)
    if (unkeyed and (row.after_blank or data.is_counted)) or spread_follows:
        return Finding(True, f"{equals}, so it is left out as a summary.")
    stands_out = row.after_blank or (data.count > 2 and (data.is_finer(row) or data.is_far(row) or name == "sum"))
    is_foot = all(data.statistics(later) for later in rest)
    return _doubt(equals) if (stands_out or spreads) and is_foot else None
