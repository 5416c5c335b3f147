"""The manual's examples run."""

import doctest
import re
from pathlib import Path

import pytest

from errprop import propagate

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
CELLS = re.findall(r"```\n%%propagate.*\n([^`]+)```", TEXT)
INPUTS = re.findall(r"(?:^\| |`, )`(\w+ = [^`$]+)(?=`)", (ROOT / "docs/language.md").read_text("utf-8"), re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda p: p.name)
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted and not failed


@pytest.mark.parametrize("cell", CELLS + [line for line in INPUTS if "$" not in line])
def test_cells(cell):
    assert all(quantity.uncertainty is not None for quantity in propagate(cell).values())
