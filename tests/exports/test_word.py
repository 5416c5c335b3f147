"""What Word and LibreOffice need of a file, checked in its XML."""

import zipfile

import docx
import pytest
from documents import word_xml

import errprop

MODEL = "\n".join(f"x_{i} = {i + 1}.234 ± 0.0{i + 1}1 mm" for i in range(12)) + (
    "\nsize = [1.936, 1.941, 1.929] s # period\ny = abs(size)*sqrt(" + " + ".join(f"x_{i}^2" for i in range(12)) + ")"
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    errprop.propagate(MODEL).export(path := tmp_path_factory.mktemp("word") / "r.docx", title="Lengths")
    return path


def text(node):
    return "".join(node.itertext())


def is_parsed(run):
    return run.tag.endswith("}r") and run.find(".//{*}nor") is None and run.find(".//{*}lit") is None


def test_no_equation_has_what_libreoffice_marks_as_an_error(path):
    root = word_xml(path)
    assert not root.findall(".//{*}eqArr")
    for math in root.findall(".//{*}oMath"):
        symbols = [text(run) for run in math.findall(".//{*}r") if is_parsed(run)]
        assert not set("".join(symbols)) & set("&|()[]%#,") and "size" not in "".join(symbols)
        assert not (is_parsed(math[0]) and text(math[0]) in "=+×")
    sums = root.findall(".//{*}nary")
    assert sums and all(text(each.find("{*}e")).strip("\u200b\u2009") for each in sums)


def test_a_power_stands_on_the_whole_bracket_or_unit(path):
    bases = {text(base).replace("\u2009", "") for base in word_xml(path).findall(".//{*}sSup/{*}e")}
    assert {"1.234mm", "mm"} <= bases and "m" not in bases


def test_headings_are_black_and_stay_with_what_follows(path):
    opened = docx.Document(path)
    assert {str(opened.styles[f"Heading {level}"].font.color.rgb) for level in (1, 2, 3)} == {"000000"}
    leading = [p for p in opened.paragraphs if p.text.endswith(":") or p.text == "Partial derivatives"]
    assert len(leading) > 1 and all(p.paragraph_format.keep_with_next for p in leading)
    assert opened.styles["Captioned Figure"].paragraph_format.alignment == docx.enum.text.WD_ALIGN_PARAGRAPH.CENTER
    assert "PAGE" in zipfile.ZipFile(path).read("word/footer1.xml").decode()


def test_tables_are_ruled_and_have_room_for_every_word(path):
    opened = docx.Document(path)
    for table in opened.tables:
        assert sum(column.width.mm for column in table.columns) <= 210 - 2 * 23 + 0.1
        for column in table.columns:
            longest = max(len(word) for cell in column.cells for word in cell.text.split(" "))
            assert column.width.pt >= longest * 4.5 + 7  # a digit of 9 pt Times, and the margins
    assert len(word_xml(path).findall(".//{*}tblBorders/{*}bottom")) == len(opened.tables) == 3
