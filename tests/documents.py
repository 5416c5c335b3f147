"""Compile exported files and read their text back, as a reader's programs would."""

import os
import re
import shutil
import subprocess
import unicodedata
import zipfile
from xml.etree import ElementTree

import pypandoc
import pytest
from bs4 import BeautifulSoup


def _tool(name, *arguments, folder=None):
    if shutil.which(name) is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not on PATH")
    done = subprocess.run([name, *map(str, arguments)], cwd=folder, capture_output=True, check=False)
    text = done.stdout.decode(errors="replace")
    assert done.returncode == 0, text[-3000:]
    return text


def squeezed(text):
    """Without spaces, and with one spelling for the characters that fonts and formats vary."""
    text = re.sub(r"\s", "", text.replace("˚A", "Å").replace("\u02da", "\u030a"))
    return unicodedata.normalize("NFKC", text).translate(str.maketrans("−◦∘∆", "-°°Δ"))


def pdf_text(path):
    return _tool("pdftotext", "-raw", path, "-")


def compiled(path):
    """The PDF that pdflatex makes, with nothing in the margins and no character lost."""
    _tool("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name, folder=path.parent)
    log = path.with_suffix(".log").read_text(errors="replace")
    assert not re.findall("Overfull .*|Missing character.*", log)
    return path.with_suffix(".pdf")


def right_edge(path):
    """Of the text on any page, in points."""
    return max(map(float, re.findall(r'xMax="([0-9.]+)"', _tool("pdftotext", "-bbox", path, "-"))))


def word_edges(path):
    """The furthest right that each word ends, in points."""
    found = re.findall(r'xMax="([0-9.]+)"[^>]*>([^<]*)</word>', _tool("pdftotext", "-bbox", path, "-"))
    return {word: edge for edge, word in sorted((float(edge), word) for edge, word in found)}


def word_xml(path):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read("word/document.xml"))


def read_back(path):
    match path.suffix:
        case ".pdf":
            return pdf_text(path)
        case ".tex":
            return pdf_text(compiled(path))
        case ".docx":
            return "".join(word_xml(path).itertext())
    source = path.read_text("utf-8")
    page = source if path.suffix == ".html" else pypandoc.convert_text(source, "html", "gfm", ["--mathml"])
    soup = BeautifulSoup(page, "html.parser")
    for hidden in soup(["annotation", "style"]):
        hidden.decompose()
    return soup.get_text()
