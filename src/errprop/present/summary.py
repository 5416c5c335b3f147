"""What comes first: the answer, whether to trust it, and what to improve."""

from collections.abc import Sequence

from errprop.engine.errors import listing
from errprop.engine.methods import causes
from errprop.engine.methods.covariance import correlation_matrix
from errprop.engine.methods.evaluation import METHODS, Evaluation
from errprop.engine.model.variables import Input
from errprop.present.document import Answer, Block, Inline, Paragraph, Row, Table, Tone, sentence
from errprop.present.typeset import numbers, rounding
from errprop.present.typeset.math import Math, literal
from errprop.present.typeset.scale import Scale
from errprop.present.typeset.symbols import symbol_of

_MOST_CORRELATED = 8


def quoted(evaluation: Evaluation) -> Math:
    headline, unit = evaluation.headline, evaluation.variable.unit
    return numbers.measurement(headline.value, headline.uncertainty, unit, evaluation.options.rounding)


def answer(evaluation: Evaluation) -> Math:
    return symbol_of(evaluation.variable) + literal(" = ") + quoted(evaluation)


def summary(shown: Sequence[Evaluation], warnings: Sequence[str]) -> list[Block]:
    blocks: list[Block]
    if len(shown) == 1:
        only = shown[0]
        blocks = [Answer(answer(only)), _trust(only), *(sentence(words) for words in _comments(only))]
    else:
        rows = [
            Row([answer(e), Paragraph([" ".join([*map(str, _trust(e).parts), *_comments(e)])], _tone(e))])
            for e in shown
        ]
        blocks = [Table([], rows, "ll"), *_correlations(shown)]
    return blocks + [sentence(warning, tone="caution") for warning in warnings]


def _tone(evaluation: Evaluation) -> Tone:
    if isinstance(evaluation.variable, Input):
        return "quiet"
    verdict, headline = evaluation.verdict, evaluation.headline
    reliable = verdict.method in ("first-order", headline.method) or headline.method == "simulation"
    if not reliable or headline.is_median or headline.uncertainty is None:
        return "caution"
    return "good" if verdict.method == "first-order" else "plain"


def _trust(evaluation: Evaluation) -> Paragraph:
    variable, headline = evaluation.variable, evaluation.headline
    if isinstance(variable, Input) and not headline.is_median:
        basis = listing(part.basis.replace("stated", "as stated") for part in variable.components) or "exact"
        return sentence(f"{variable.description}: {basis}." if variable.description else f"An input: {basis}.")
    words = evaluation.verdict.reason
    if headline.method != evaluation.verdict.method:
        trusted = METHODS[evaluation.verdict.method].title.lower()
        words = words.split(" This is ")[0] + ("" if trusted == "first order" else f" The verdict is {trusted}.")
        words = f"Quoted by {METHODS[headline.method].title.lower()}, as asked. {words}"
    return sentence(words, tone=_tone(evaluation))


def _comments(evaluation: Evaluation) -> list[str]:
    if isinstance(evaluation.variable, Input):
        return []
    return [words for words in (_interval_advice(evaluation), what_to_improve(evaluation)) if words]


def _interval_advice(evaluation: Evaluation) -> str:
    """Said only where the rounded ends of the interval would visibly differ; Compare has the strict test."""
    first, simulation = evaluation.first_order, evaluation.simulation
    headline = evaluation.headline
    if evaluation.verdict.interval_valid or simulation.interval is None or not headline.uncertainty:
        return ""
    if first.interval and headline.method == "first-order":
        gap = max(abs(a - b) for a, b in zip(first.interval, simulation.interval, strict=True))
        if gap <= 2 * evaluation.options.tolerance * headline.uncertainty:
            return ""
    scale = Scale.fitting(headline.value, headline.uncertainty, evaluation.variable.unit, figures=2)
    coverage = causes.percent(evaluation.options.coverage, 6)
    low, high = (scale.with_unit(end) for end in simulation.interval)
    return f"For a {coverage} interval quote the simulation's, {low} to {high}: {causes.why_not_normal(evaluation)}."


def what_to_improve(evaluation: Evaluation) -> str:
    entries = evaluation.budget.entries
    if not evaluation.first_order.uncertainty or not entries:
        return ""
    ranked = sorted(entries, key=lambda found: -(entries[found].share or 0))
    shares = [entries[found].share or 0 for found in ranked]
    if len(ranked) == 1:
        parts = {label: part.share or 0 for label, part in entries[ranked[0]].components.items()}
        label = max(parts, key=parts.__getitem__, default="")
        return label and f"Of the parts of {evaluation.name(ranked[0])}, {label} gives {_share(parts[label])}."
    leaders = [evaluation.name(found) for found, share in zip(ranked, shares, strict=True) if share > 0.995 * shares[0]]
    at = "" if evaluation.verdict.method == "first-order" else " at first order"
    names, several = listing(leaders, most=4), len(leaders) > 1
    if evaluation.budget.covariances:
        total = sum(pair.share or 0 for pair in evaluation.budget.covariances) + evaluation.budget.other_share
        effect = "" if abs(total) < 0.01 else f"; correlations {'raise' if total > 0 else 'lower'} the total"
        return f"The largest contribution{'s come' if several else ' comes'} from {names}{at}{effect}."
    return f"{names} {'each give' if several else 'gives'} {_share(shares[0])}{at}."


def _share(share: float) -> str:
    return f"{'all' if share > 1 - 1e-12 else 'over 99 %' if share >= 0.995 else causes.percent(share)} of the variance"


def _correlations(shown: Sequence[Evaluation]) -> list[Block]:
    uncertain = [evaluation for evaluation in shown if evaluation.first_order.uncertainty][-_MOST_CORRELATED:]
    matrix = correlation_matrix(uncertain) if len(uncertain) > 1 else []
    if not any(any(row[:i]) for i, row in enumerate(matrix)):
        return []
    symbols = [symbol_of(evaluation.variable) for evaluation in uncertain]

    def cell(r: float | None) -> Inline:
        return numbers.from_decimal(rounding.at_place(r or 0, -3))

    rows = [Row([symbols[i], *map(cell, row[:i]), *[""] * (len(matrix) - 1 - i)]) for i, row in enumerate(matrix) if i]
    return [Table(["Correlation (first order)", *symbols[:-1]], rows, "l" + "r" * (len(matrix) - 1))]
