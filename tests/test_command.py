"""`errprop run` and `errprop report`."""

import base64
import io
import json
import subprocess
import sys

import nbformat
import pytest
from documents import read_back, squeezed
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from errprop.cli import main

MODEL = "a = 3.0 ± 0.3 µm # länge\nb = 4.0 ± 0.4 µm\nt = 30 °\ny = (a + b)*2*sin(t)\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850"]
)
def test_a_model_as_editors_save_it(tmp_path, capsys, encoding, ending):
    (path := tmp_path / "model.txt").write_bytes(MODEL.replace("\n", ending).encode(encoding))
    assert main(["run", str(path)]) == 0
    assert capsys.readouterr().out.startswith("y = (7.00 ± 0.50) µm\n")


def test_a_pasted_cell_with_its_data_beside_it(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("T (s)\n1\n2\n3\n")
    (path := tmp_path / "m.txt").write_text('%%propagate --rounding 1 --notation concise\nT = readings("t.csv", "T")')
    assert main(["run", str(path), "--rounding", "3", "--working", "--export", str(tmp_path / "r.md")]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("T = 2.000(577) s") and "Derivation" in printed
    assert "2.000(577)" in (tmp_path / "r.md").read_text("utf-8")


def test_standard_input_and_json_from_the_real_command():
    command = [sys.executable, "-m", "errprop", "run", "-", "--json"]
    done = subprocess.run(command, input=MODEL.encode(), capture_output=True, check=True)
    assert json.loads(done.stdout)["quantities"]["y"]["uncertainty"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("model", "flags", "words"),
    [
        ("%%propagate\nx = 1 ± 0.1\ny = x*z", [], "m.txt: Line 3"),
        ("x = 1 ± 0.1", ["--coverage", "95"], "coverage must be"),
        ("x = 1 ± 0.1", ["--show", "y"], "not in this cell"),
        (None, [], "m.txt cannot be read"),
    ],
)
def test_an_error_exits_with_1(tmp_path, capsys, model, flags, words):
    if model:
        (tmp_path / "m.txt").write_text(model, "utf-8")
    assert main(["run", str(tmp_path / "m.txt"), *flags]) == 1
    printed = capsys.readouterr()
    assert words in printed.err and not printed.out


PROSE = r"""# The pendulum

## Theory

With θ under 5 % we have $ T_0 = 2\pi\sqrt{L/g} $, in m<sup>2</sup>, saved in `C:\a_b$`:

\begin{equation}
\omega^2 = \frac{g}{L}
\end{equation}

- a **first** point, [a link](https://example.org/a_b#c)
- ~~a second~~

| Bob | Mass |
|---|---|
| brass | 50 g |
| lead | a long remark on how the stopwatch was started late, because the partner was looking out of the window |

$$E = mc^2 \tag{A7}$$

![set-up](attachment:a.gif) <img src="rig.svg" width="100">
"""
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="30" height="10"/></svg>'


def write_notebook(folder, *more):
    Image.new("RGB", (60, 30), "teal").save(picture := io.BytesIO(), "gif")
    (folder / "rig.svg").write_text(SVG)
    attachments = {"a.gif": {"image/gif": base64.b64encode(picture.getvalue()).decode()}}
    cells = [
        new_markdown_cell(PROSE, attachments=attachments),
        new_code_cell("%load_ext errprop\nsecret_code = 92.95"),
        new_code_cell("%%propagate\nL = $secret_code ± 0.10 cm\nT = 1.936 ± 0.003 s"),
        new_code_cell("%%propagate --depth brief\ng = 4*pi^2*L/T^2 -> m/s^2"),
        new_markdown_cell("## Discussion"),
        new_code_cell("import matplotlib.pyplot as plt, pandas\nprint(f'printed {g:S} ~')\nplt.plot([1, 2])"),
        new_code_cell("display(g, pandas.DataFrame({'tabled': [1.25]}))"),
        new_code_cell("print('tagged')", metadata={"tags": ["remove-cell"]}),
        *map(new_code_cell, more),
    ]
    nbformat.write(new_notebook(cells=cells), path := folder / "lab.ipynb")
    return path


@pytest.mark.parametrize("kind", ["pdf", "docx", "tex"])
def test_a_notebook_as_a_report(tmp_path, kind):
    notebook = write_notebook(tmp_path)
    before = notebook.read_bytes()
    path = tmp_path / f"lab.{kind}"
    assert main(["report", str(notebook), "-o", str(path)]) == 0
    text = squeezed(read_back(path))
    order = ["Thependulum", "Withθunder5%", r"C:\a_b$", "ω2=", "brass", "Budget", "9.790±0.032", "Discussion"]
    places = [text.index(words) for words in [*order, "printed9.790(32)m/s2~", "tabled", "Methods"]]
    assert places == sorted(places) and text.count("Methods") == text.count("Inputs") == 1
    assert not any(words in text for words in ("secret_code=", "import", "Line2D", "tagged", "frac", "Comparison"))
    assert notebook.read_bytes() == before and "A7" in text


def test_printed_lines_stay_in_order_and_an_input_is_worked_once(tmp_path):
    cells = [
        "%load_ext errprop\nprint('1 m/s\\n(2 and 3)')",
        "%%propagate\nT = [1, 2, 3] s\na = 2*T",
        "%%propagate\nL = 1 ± 0.1 m\nv = L/T",
    ]
    nbformat.write(new_notebook(cells=list(map(new_code_cell, cells))), notebook := tmp_path / "lab.ipynb")
    assert main(["report", str(notebook), "--sections", "inputs"]) == 0
    text = read_back(tmp_path / "lab.pdf")
    assert "1 m/s\n(2 and 3)" in text and squeezed(text).count("1+2+3") == 1


def test_a_failing_cell_is_named_and_the_old_report_stays(tmp_path, capsys):
    (path := tmp_path / "lab.pdf").write_text("old")
    assert main(["report", str(write_notebook(tmp_path, "%%propagate\ny = 2*nothing"))]) == 1
    fault = capsys.readouterr().err
    assert "Cell 9 of" in fault and "Line 1" in fault and path.read_text() == "old"


@pytest.mark.parametrize("content", ["", "[]", "{}", "x = 1 ± 0.1"])
def test_what_is_not_a_notebook(tmp_path, capsys, content):
    (path := tmp_path / "lab.ipynb").write_text(content, "utf-8")
    assert main(["report", str(path)]) == 1 and "is not a notebook" in capsys.readouterr().err
