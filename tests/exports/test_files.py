"""The values file, CSV and JSON, and what happens when an export fails."""

import csv
import json
import math
import sys
from pathlib import Path

import pytest
from documents import read_back, squeezed

import errprop

CELL = "a = 3.0 ± 0.3 m # {}\nb = 4.0 ± 0.4 m\ny = a + b"


def typeset(folder, body):
    preamble = r"\documentclass{article}\usepackage{amsmath,siunitx}\input{lab.values.tex}"
    (folder / "own.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}", "utf-8")
    return squeezed(read_back(folder / "own.tex"))


def test_every_kind_of_name_works_in_the_values_file(tmp_path):
    names = ["g", "x_1", "R2", "θ", "Δt_max", "µ_s", "länge", "長さ", "_a", "end", "x₁₂"]
    cell = "\n".join(f"{name} = {i}.50 ± 0.25 kΩ" for i, name in enumerate(names, 1))
    errprop.propagate(cell).export(tmp_path / "lab.values.tex")
    text = typeset(tmp_path, r"\par ".join(rf"\result{{{name}}}" for name in names) + r"\section{$\result{g}$}")
    assert all(squeezed(f"({i}.50±0.25)kΩ") in text for i in range(1, len(names) + 1))


def test_cells_share_a_values_file_and_a_rerun_updates_it(tmp_path):
    path = tmp_path / "lab.values.tex"
    for cell in ("a = 1.0 ± 0.1 m", "b = 6.62e-34 ± 5e-36 J*s", "a = 2.0 ± 0.1 m\nn = 3"):
        errprop.propagate(cell).export(path)
    text = typeset(tmp_path, r"\result{a}:\result{b}:\resultvalue{a}:\resultuncertainty{a}:\resultunit{a}:\result{n}")
    assert "(2.00±0.10)m:(6.620±0.050)×10-34Js:2.00:0.10:m:3" in text
    with pytest.raises(AssertionError, match="no result called c"):
        typeset(tmp_path, r"\result{c}")


def test_a_values_file_of_format_1_is_still_added_to(tmp_path):
    path = tmp_path / "lab.values.tex"
    path.write_text("% errprop values, format 1.\n\\errpropentry{old}{1 \\pm 2}{1}{2}{}\n")
    errprop.propagate("a = 1.0 ± 0.1").export(path)
    assert "1±2:1.00±0.10" in typeset(tmp_path, r"\result{old}:\result{a}")


@pytest.mark.parametrize("words", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_the_budget_as_csv_runs_nothing_in_a_spreadsheet(tmp_path, words):
    errprop.propagate(CELL.format(words)).export(path := tmp_path / "budget.csv")
    a, b, total = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert a["description"] == f"'{words}"
    assert [float(line["share"]) for line in (a, b)] == pytest.approx([0.36, 0.64])
    assert (float(total["value"]), float(total["u"]), total["unit"]) == (7, pytest.approx(0.5), "m")


def test_csv_with_a_decimal_comma_has_semicolons(tmp_path):
    errprop.propagate(CELL.format("lot 3.5"), decimal="comma").export(path := tmp_path / "budget.csv")
    assert path.read_text("utf-8-sig").splitlines()[1].startswith("y;;a;;lot 3.5;3,0;m;0,3;1,0;")


def test_json_of_version_1(tmp_path):
    cell = CELL.format("side") + "\nr = 1/(a - 2.9 [m])\nx = rows([1, 2]) ± 0.5"
    errprop.propagate(cell, decimal="comma", rounding=1).export(path := tmp_path / "r.json")
    found = json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)
    assert (found["format"], found["version"], found["cell"]) == ("errprop", 1, cell)
    assert {"errprop", "options", "warnings", "quantities", "correlations"} <= found.keys()
    a, _, y, r, x = found["quantities"].values()
    assert (a["kind"], a["description"], a["unit"], a["value"], a["uncertainty"]) == ("input", "side", "m", 3, 0.3)
    assert y["estimates"]["first-order"]["uncertainty"] == y["uncertainty"] == pytest.approx(0.5, rel=1e-15)
    assert y["estimates"]["simulation"]["interval"] == pytest.approx([7 - 0.98, 7 + 0.98], abs=0.005)
    assert y["budget"]["b"]["share"] == pytest.approx(0.64) and y["verdict"]["method"] == y["method"] == "first-order"
    assert y["expanded"]["k"] == pytest.approx(1.959964) and y["expanded"]["dof"] is None
    assert r["is_median"] and not y["is_median"] and r["estimates"]["simulation"]["uncertainty"] is None
    assert (x["kind"], x["value"], x["uncertainty"]) == ("rows", [1, 2], [0.5, 0.5])
    assert math.isclose(found["correlations"]["matrix"][0][2], 0.6)
    assert errprop.propagate(found["cell"], **found["options"])["r"].value == r["value"]


@pytest.mark.parametrize(("kind", "module"), [("pdf", "typst"), ("docx", "pypandoc"), ("html", "pypandoc")])
def test_a_missing_dependency_names_the_extra_and_the_old_file_stays(tmp_path, monkeypatch, kind, module):
    (path := tmp_path / f"r.{kind}").write_text("old")
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(errprop.PropagateError, match=r"\[report\]"):
        errprop.propagate(CELL).export(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_full_disk_leaves_the_old_files(tmp_path, monkeypatch):
    (path := tmp_path / "r.tex").write_text("old")
    write = Path.write_bytes

    def fill(self, data):
        write(self, data[:5])
        if data.startswith(b"%PDF"):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    with pytest.raises(errprop.PropagateError, match="No space left"):
        errprop.propagate(CELL).export(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("r.odt", {}, "End the name with"),
        ("nowhere/r.md", {}, "Make the folder"),
        ("r.md", {"sections": "budgets"}, "must be inputs, tables"),
        ("r.md", {"show": "z"}, "not in this cell"),
        ("own.values.tex", {}, "not a values file"),
    ],
)
def test_refusals(tmp_path, name, options, words):
    (own := tmp_path / "own.values.tex").write_text("mine")
    with pytest.raises(errprop.PropagateError, match=words):
        errprop.propagate(CELL).export(tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == [own] and own.read_text() == "mine"


def test_the_magic_exports_and_keeps_its_results_when_that_fails(shell, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell.run_cell_magic("propagate", '--export "a b.md" --export r.csv --title Sum --depth result', CELL)
    assert (tmp_path / "a b.md").read_text("utf-8").startswith("# Sum\n\n$$\ny = (7.00") and Path("r.csv").exists()
    with pytest.raises(errprop.PropagateError, match="cannot be written"):
        shell.run_cell_magic("propagate", "--export nowhere/r.md", "z = 2*y")
    assert shell.user_ns["z"].value == 14
