"""The sheets of a workbook, through python-calamine."""

import functools
import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from errprop.engine.errors import listing
from errprop.engine.tables.files import Cells, Reading, TableError, check_size

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)([0-9]+)"')


def sheets(name: str, data: bytes) -> list[Reading]:
    try:
        import python_calamine
    except ImportError:
        raise TableError("reading a workbook needs the extra called data", 'Run pip install ".[data]".') from None
    try:
        errors = _error_cells(name, data) if data.startswith(b"PK") else {}
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except (zipfile.BadZipFile, ElementTree.ParseError, RuntimeError, python_calamine.CalamineError):
        fix = "If it is damaged or has a password, save a plain copy."
        raise TableError(f"{name} cannot be read as a workbook", fix) from None

    @functools.cache
    def cells_of(sheet: str) -> list[Cells]:
        try:
            rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        except python_calamine.CalamineError:
            raise TableError(f"the sheet {sheet} of {name} cannot be read", "") from None
        for row, column in errors.get(sheet, ()):
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = "#ERROR!"
        return list(rows)

    def rows_of(sheet: str) -> Iterator[tuple[int, Cells]]:
        return enumerate(cells_of(sheet), 1)

    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == python_calamine.SheetTypeEnum.WorkSheet]
    return [Reading(functools.partial(rows_of, sheet), sheet) for sheet in names]


def _error_cells(name: str, data: bytes) -> dict[str, list[tuple[int, int]]]:
    """Where each sheet has a #DIV/0! or its like, which calamine hands over as an empty cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(name, sum(part.file_size for part in archive.infolist()))
        parts = set(archive.namelist())
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
        found = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            path = paths.get(next((value for key, value in sheet.items() if key.endswith("}id")), None), "")
            xml = archive.read(path) if path in parts else b""
            places = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            found[sheet.get("name", "")] = [(int(row) - 1, _column_number(letters)) for letters, row in places]
        return found


def _column_number(letters: bytes) -> int:
    return functools.reduce(lambda total, letter: 26 * total + letter - 64, letters, 0) - 1


def choose_sheet(readings: list[Reading], wanted: str, name: str) -> list[Reading]:
    found = [reading for reading in readings if reading.sheet.strip().casefold() == wanted.strip().casefold()]
    if not found:
        sheets = [reading.sheet for reading in readings if reading.sheet]
        raise TableError(f"{name} has no sheet called {wanted}", f"It has {listing(sheets) or 'no sheets'}.")
    return found
