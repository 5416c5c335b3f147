"""The tutorials run in a real kernel, and nbconvert keeps all that they show."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter, LatexExporter

TUTORIALS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:IPython3 lexer")


@pytest.fixture(scope="module", params=TUTORIALS, ids=lambda path: path.stem)
def executed(request):
    return NotebookClient(nbformat.read(request.param, 4), store_widget_state=False).execute()


def count_cells(notebook):
    return sum(bool(re.match(r"%%propagate\s", cell.source)) for cell in notebook.cells)


def test_nothing_goes_to_stderr(executed):
    outputs = [output for cell in executed.cells for output in cell.get("outputs", ())]
    assert outputs and not [output for output in outputs if output.get("name") == "stderr"]


def test_html_holds_the_working_and_the_pictures(executed):
    page, _ = HTMLExporter().from_notebook_node(executed)
    assert page.count("<summary>Derivation") >= count_cells(executed) > 0
    assert page.count('alt="Histogram of the simulated') >= count_cells(executed)


def test_latex_holds_the_working_and_the_pictures(executed):
    executed = nbformat.v4.new_notebook(cells=[c for c in executed.cells if c.cell_type == "code"])  # needs no pandoc
    body, resources = LatexExporter().from_notebook_node(executed)
    assert body.count("Partial derivatives") >= count_cells(executed) == len(resources["outputs"])
