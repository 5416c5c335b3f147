"""The document for a cell."""

from collections.abc import Sequence

from errprop.engine.methods import selection
from errprop.engine.methods.evaluation import Evaluation
from errprop.engine.model.build import Model
from errprop.present.budget import budget_section
from errprop.present.compare import compare_section
from errprop.present.document import Block, Chapter, Document, Heading, Section, sentence
from errprop.present.summary import summary


def compose(model: Model, shown: Sequence[Evaluation]) -> Document:
    names = [evaluation.variable.name for evaluation in shown]
    blocks = summary(shown, selection.warnings(model, shown))
    count = len(selection.candidates(model))
    if count > len(shown) and names == selection.shown_by_default(model):
        blocks.append(sentence(f"{len(shown)} of {count:,} quantities shown. Choose others with --show NAMES."))
    chapters = [chapter(evaluation) for evaluation in shown if evaluation.inputs or len(shown) == 1]
    final = selection.final(model, [found.name for found in chapters])
    return Document(blocks, chapters, [found.name for found in chapters].index(final[-1]) if final else 0)


def chapter(evaluation: Evaluation, *, everything: bool = False) -> Chapter:
    """`everything` adds all the further methods, whatever the options say."""
    sections = [derivation_section(evaluation, everything=everything)]
    if evaluation.inputs:
        sections += [compare_section(evaluation, everything=everything), budget_section(evaluation)]
    return Chapter(evaluation.variable.name, sections)


def derivation_section(evaluation: Evaluation, *, everything: bool = False) -> Section:
    from errprop.present.derivation.steps import derive  # brings SymPy

    blocks: list[Block] = []
    for number, step in enumerate(derive(evaluation, everything=everything), 1):
        blocks += [Heading(f"{number}. {step.title}"), *step.blocks]
    return Section("Derivation", blocks)
