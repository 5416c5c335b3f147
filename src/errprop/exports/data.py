"""Figures at full precision: the budget as CSV, and everything as JSON."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Mapping, Sequence
from importlib import metadata
from typing import Any

import numpy as np

from errprop.engine.methods import selection
from errprop.engine.methods.catalogue import BASIC
from errprop.engine.methods.covariance import correlation_matrix
from errprop.engine.methods.evaluation import Evaluation
from errprop.engine.methods.rows import RowsEvaluation
from errprop.engine.methods.selection import Subject
from errprop.engine.model.variables import Input
from errprop.engine.options import Options

JSON_VERSION = 1
_COLUMNS = [
    "result",
    "row",
    "input",
    "component",
    "description",
    "value",
    "unit",
    "u",
    "sensitivity",
    "contribution",
    "share",
]
_MOST_CORRELATED = 200


def budget_csv(shown: Sequence[Subject], options: Options) -> bytes:
    """With the mark that makes Excel read UTF-8, and semicolons where the decimal mark is a comma."""
    comma = options.decimal == "comma"

    def cell(value: object) -> object:
        if isinstance(value, float):
            return repr(float(value)).replace(".", "," if comma else ".") if math.isfinite(value) else ""
        # A spreadsheet would run text that starts like a formula.
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) else value

    out = io.StringIO()
    writer = csv.DictWriter(out, _COLUMNS, delimiter=";" if comma else ",")
    writer.writeheader()
    for subject in shown:
        lines = _budget_lines(subject) if isinstance(subject, Evaluation) else _row_lines(subject)
        writer.writerows(
            {key: cell(v) for key, v in {"result": subject.variable.name, **line}.items()} for line in lines
        )
    return out.getvalue().encode("utf-8-sig")


def _budget_lines(evaluation: Evaluation) -> list[dict[str, object]]:
    def figures(entry: Any) -> dict[str, object]:
        return {
            "u": entry.uncertainty,
            **{key: getattr(entry, key) for key in ("sensitivity", "contribution", "share")},
        }

    variable, headline = evaluation.variable, evaluation.headline
    lines: list[dict[str, object]] = []
    for found, entry in evaluation.budget.entries.items():
        name = {"input": evaluation.name(found), "unit": str(found.unit)}
        lines.append({**name, "description": found.description, "value": found.value, **figures(entry)})
        lines += [{**name, "component": label, **figures(part)} for label, part in entry.components.items()]
    for pair in evaluation.budget.covariances:
        name = {"input": f"corr({evaluation.name(pair.first)}, {evaluation.name(pair.second)})"}
        known = not evaluation.is_unknown(pair.first, pair.second)
        lines.append({**name, "value": pair.correlation if known else None, "share": pair.share})
    if others := evaluation.budget.other_covariances:
        lines.append({"input": f"{others} more correlations", "share": evaluation.budget.other_share})
    own = {"description": variable.description, "value": headline.value, "unit": str(variable.unit)}
    return [*lines, {**own, "component": headline.method, "u": headline.uncertainty}]


def _row_lines(rows: RowsEvaluation) -> list[dict[str, object]]:
    pairs = enumerate(zip(rows.values.values.tolist(), rows.uncertainties.tolist(), strict=True))
    return [{"row": rows.label(i), "value": value, "unit": str(rows.variable.unit), "u": u} for i, (value, u) in pairs]


def as_json(cell: str, subjects: Sequence[Subject], options: Options, warnings: Sequence[str]) -> str:
    singles = [each for each in subjects if isinstance(each, Evaluation)][:_MOST_CORRELATED]
    whole = {
        "format": "errprop",
        "version": JSON_VERSION,
        "errprop": metadata.version("errprop"),
        "cell": cell,
        "options": options.stored(),
        "warnings": warnings,
        "quantities": {each.variable.name: _quantity(each) for each in subjects},
        "correlations": {
            "names": [each.variable.name for each in singles],
            "matrix": correlation_matrix(singles) if singles else [],
        },
    }
    return json.dumps(_plain(whole), indent=1, allow_nan=False) + "\n"


def _quantity(subject: Subject) -> dict[str, Any]:
    variable = subject.variable
    found: dict[str, Any] = {"unit": str(variable.unit), "description": variable.description}
    if isinstance(subject, RowsEvaluation):
        shifts, spreads = subject.second_order
        return found | {
            "kind": "rows",
            "labels": [subject.label(row) for row in range(subject.rows.count)],
            "value": subject.values.values,
            "uncertainty": subject.uncertainties,
            "second_order": {"value": subject.values.values + shifts, "uncertainty": spreads},
            "flagged": subject.flagged,
        }
    record = selection.fit_of(subject)
    found |= {"kind": "parameter" if record else "input" if isinstance(variable, Input) else "result"}
    found |= {
        "value": subject.headline.value,
        "uncertainty": subject.headline.uncertainty,
        "expanded": subject.expanded[0],
    }
    found["budget"] = {subject.name(each): entry for each, entry in subject.budget.entries.items()}
    if record:
        found["fit"] = {key: getattr(record, key) for key in ("chi_squared", "dof", "residual_sd", "residuals")}
    if subject.reference:
        found["reference"] = subject.reference
    if subject.questions.target:
        found["target"] = subject.questions.target
        found["needed"] = {subject.name(each): need.uncertainty for each, need in subject.needs.items()}
    if not isinstance(variable, Input):
        found |= {
            "method": subject.headline.method,
            "is_median": subject.headline.is_median,
            "verdict": subject.verdict,
            "worst_case": subject.budget.worst_case,
        }
        found["estimates"] = {method: subject.estimate(method) for method in (*BASIC, *subject.compared())}
    return found


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity, so both become null."""
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
