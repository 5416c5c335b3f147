"""The kernel's answers to the extension."""

import json
from pathlib import Path

import pytest
from helpers import PENDULUM

from errprop import propagate
from errprop.engine.methods import analysed
from errprop.notebook import listing
from errprop.notebook.requests import answer

EXAMPLES = json.loads((Path(__file__).parents[2] / "src/labextension/src/examples.json").read_text("utf-8"))


def ask(request, **parameters):
    return json.loads(json.dumps(answer(request, json.dumps(parameters)).data))["value"]


def marked(source, problem):
    return source.encode("utf-16-le")[2 * problem["from"] : 2 * problem["to"]].decode("utf-16-le")


@pytest.fixture
def no_simulation(monkeypatch):
    monkeypatch.setattr(analysed, "run_pilot", lambda *_: pytest.fail("a simulation was started"))


@pytest.mark.parametrize(
    ("source", "underlined", "severity", "words"),
    [
        ("%%propagate\nx = 1 ± 0.1 # 📏\ny = 2*xx", "xx", "error", "xx is not defined."),
        ("\n\n%%propagate\nx = 1 ± 0.1 mx", "mx", "error", "mx is not a known unit."),
        ("%%propagate\nx = 1 ± \ny = 2*x", "±", "error", "Expected"),
        ("%%propagate\ny = sqrt(2", "(", "error", "This ( is never closed."),
        ("%%propagate --covrage 2\nx = 1 ± 0.1", "%%propagate --covrage 2", "error", "not a flag"),
        ("%%propagate --coverage 2\n", "%%propagate --coverage 2", "error", "a fraction"),
        ("%%propagate --show q\nx = 1 ± 0.1", "%%propagate --show q", "error", "not in this cell"),
        ("%%propagate\n\n  x = 2.50 ± 0.05e3  # big", "x = 2.50 ± 0.05e3", "warning", "Read as 2.5 ± 50"),
        ("%%propagate\ny = 2*other", "other", "warning", "has not been run"),
    ],
)
def test_problems(shell, source, underlined, severity, words):
    (problem,) = ask("check", source=source, cells=[["a", "%%propagate\nother = 1 ± 0.1"]])
    assert (marked(source, problem), problem["severity"]) == (underlined, severity)
    assert words in problem["cause"]


@pytest.mark.parametrize("source", ["%%propagate", "%%propagate\n# soon\n", "x = (", f"%%propagate\n{PENDULUM}"])
def test_nothing_to_underline_and_nothing_changed(shell, no_simulation, capsys, source):
    before = dict(shell.user_ns)
    assert ask("check", source=source, cells=[]) == []
    assert shell.user_ns == before and capsys.readouterr() == ("", "")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["title"])
def test_a_template_can_be_checked_at_every_keystroke_and_runs(shell, example):
    source = "\n".join(example["lines"])
    for end in range(len(source)):
        assert all(0 <= p["from"] < p["to"] <= end for p in ask("check", source=source[:end], cells=[]))
    assert ask("check", source=source, cells=[]) == []
    *_, result = propagate(source.partition("\n")[2]).values()
    assert result.uncertainty > 0 and result.verdict.method == "first-order"


def test_rows_point_to_the_cell_that_ran(shell):
    first, second = "%%propagate\nb = 2*a\na = 1 ± 0.1 m # arm", "%%propagate\na = 5 ± 1"
    shell.run_cell(first)
    shell.user_ns |= {"alias": shell.user_ns["b"], "_": shell.user_ns["b"], "made": propagate("z = 1 ± 1")["z"]}
    rows = ask("quantities", cells=[["one", first], ["two", second]], start=0)["rows"]
    assert [(row["name"], row["figure"], row["verdict"], row["place"]) for row in rows] == [
        ("b", "(2.00 ± 0.20) m", "first-order", {"cell": "one", "line": 1}),
        ("alias", "(2.00 ± 0.20) m", "first-order", {"cell": "one", "line": 1}),
        ("a", "(1.00 ± 0.10) m", "input", {"cell": "one", "line": 2}),
        ("made", "1.0 ± 1.0", "input", None),
    ]
    edited = ask("quantities", cells=[["one", "%%propagate\n\n\nb = 3*("]], start=0)["rows"]
    assert edited[0]["place"] == {"cell": "one", "line": 3}


def test_a_long_list_comes_in_parts_with_no_simulation(shell, no_simulation, monkeypatch):
    shell.run_cell("%%propagate --quiet\n" + "\n".join(f"x{i} = 2 ± 0.1, uniform\ny{i} = x{i}^2" for i in range(200)))
    monkeypatch.setattr(listing, "_SECONDS", 0.01)
    rows = []
    while len(rows) < (part := ask("quantities", cells=[], start=len(rows)))["total"]:
        assert 0 < len(part["rows"]) < 400
        rows += part["rows"]
    assert len({row["name"] for row in rows}) == 400
    assert (rows[-1]["figure"], rows[-1]["verdict"]) == ("4.00 ± 0.23", "unchecked")


def test_rows_and_fitted_parameters_are_listed(shell):
    cell = "%%propagate --quiet\nx = rows([0.1, 2, 3]) ± 0.1\ny = x^2\nw = rows([1, 2, 4])\nfit w = a*x + b for a, b"
    shell.run_cell(cell)
    rows = ask("quantities", cells=[["one", cell]], start=0)["rows"]
    assert [(row["name"], row["verdict"], row["place"]["line"]) for row in rows] == [
        ("x", "input", 1),
        ("y", "some-rows-in-doubt", 2),
        ("w", "input", 3),
        ("a", "fitted", 4),
        ("b", "fitted", 4),
    ]
    assert all(row["figure"] == str(shell.user_ns[row["name"]]) for row in rows)


def test_a_result_is_simulated_on_request(shell):
    shell.run_cell("%%propagate --quiet\nx = 0 ± 1\ny = x^2")
    ask("settle", name="y")
    row = ask("quantities", cells=[], start=0)["rows"][-1]
    assert (row["figure"], row["verdict"]) == ("1.0 ± 1.4", "second-order")
