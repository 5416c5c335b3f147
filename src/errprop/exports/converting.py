"""Word, HTML and PDF from pandoc's tree. pandoc and Typst come with the extra called report."""

import importlib
import io
import json
import re
import subprocess
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

from errprop.engine.errors import PropagateError, shorten
from errprop.present.writers.pandoc import Element, element, words

FIGURE_FORMATS = {"pdf": "svg", "html": "svg", "docx": "png", "tex": "pdf"}


def need(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        fix = 'Run pip install ".[report]" in the errprop folder.'
        raise PropagateError(f"This format needs {module}, from the extra called report", fix=fix) from None


def template(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def pandoc(source: str, *arguments: str, folder: Path | None = None) -> bytes:
    try:
        command = [need("pypandoc").get_pandoc_path(), *arguments]
    except OSError:
        raise PropagateError("This format needs pandoc, from the extra called report") from None
    done = subprocess.run(command, input=source.encode(), capture_output=True, cwd=folder, check=False)
    if done.returncode:
        raise PropagateError(
            f"pandoc could not write the report: {shorten(done.stderr.decode(errors='replace').strip(), 400)}"
        )
    return done.stdout


def as_json(blocks: Sequence[Element], title: str = "") -> str:
    meta = {"title": element("MetaInlines", words(title))} if title else {}
    return json.dumps({"pandoc-api-version": [1, 23, 1], "meta": meta, "blocks": blocks})


def picture_as(svg: bytes, kind: str) -> bytes:
    """An SVG picture as "pdf" or "png", for the formats that take no SVG."""
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "picture.svg").write_bytes(svg)
        return _typeset(Path(name), b'#set page(width: auto, height: auto, margin: 0pt)\n#image("picture.svg")', kind)


def _typeset(folder: Path, source: bytes, kind: str = "pdf") -> bytes:
    (folder / "report.typ").write_bytes(source)
    try:
        return bytes(need("typst").compile(str(folder / "report.typ"), format=kind))
    except RuntimeError as error:
        raise PropagateError(f"Typst could not set the report: {shorten(str(error), 400)}") from None


def convert(blocks: Sequence[Element], kind: str, title: str, figures: Mapping[str, bytes]) -> bytes:
    """`kind` is docx, html or pdf."""
    source = as_json(blocks, title)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for figure, data in figures.items():
            (folder / figure).write_bytes(data)
        if kind == "docx":
            return _restyled(pandoc(source, "-f", "json", "-t", "docx", "-o", "-", folder=folder))
        layout = "layout.html" if kind == "html" else "layout.typ"
        (folder / layout).write_text(template(layout), "utf-8")
        common = ["-f", "json", "--template", layout, "--wrap=none"]
        if kind == "html":
            return pandoc(source, *common, "-t", "html", "--mathml", "--embed-resources", folder=folder)
        return _typeset(folder, pandoc(source, *common, "-t", "typst-smart", folder=folder))


def _restyled(docx: bytes) -> bytes:
    """On A4, with black headings, smaller tables and equations at the left, which pandoc has no flags for."""
    page = '<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1304" w:right="1304" w:bottom="1304" w:left="1304" '
    page += 'w:header="708" w:footer="708" w:gutter="0"/></w:sectPr>'
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "word/document.xml":
                xml = data.decode().replace('<m:jc m:val="center" />', '<m:jc m:val="left" />')
                data = (xml if "<w:pgSz" in xml else xml.replace("</w:sectPr>", page)).encode()
            elif name == "word/styles.xml":
                xml = re.sub(r'<w:color w:val="0F4761"[^>]*/>', '<w:color w:val="000000"/>', data.decode())
                xml = re.sub(
                    r'(w:styleId="Compact".*?)</w:style>',
                    r'\1<w:rPr><w:sz w:val="18"/></w:rPr></w:style>',
                    xml,
                    count=1,
                    flags=re.DOTALL,
                )
                data = xml.encode()
            new.writestr(name, data)
    return out.getvalue()
