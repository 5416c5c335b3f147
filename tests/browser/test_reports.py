"""The Report tab, and the command that writes the whole notebook."""

import zipfile

from documents import pdf_text, squeezed
from playwright.sync_api import expect

CELLS = ("%load_ext errprop", "%%propagate\nx = 3.0 ± 0.1 m\ny = 2*x")


def downloaded(lab, link, path):
    with lab.page.expect_download() as download:
        link.click()
    download.value.save_as(path)
    return path


def test_the_report_tab_downloads_and_copies(lab, tmp_path):
    lab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    lab.create(*CELLS)
    lab.run_all()
    tab = lab.open_tab(1, "Report")
    pdf = downloaded(lab, tab.get_by_text("Download report.pdf"), tmp_path / "r.pdf")
    assert "y=(6.00±0.20)m" in squeezed(pdf_text(pdf))
    tab.get_by_label("Format").select_option("LaTeX fragment")
    with zipfile.ZipFile(downloaded(lab, tab.get_by_text("Download report.zip"), tmp_path / "r.zip")) as archive:
        assert archive.namelist() == ["report.fragment.tex", "report-fragment-figure-1.pdf"]
    tab.get_by_label("Depth").select_option("result")
    expect(tab.get_by_label("Budget")).not_to_be_checked()
    expect(tab).to_contain_text("Download report.fragment.tex")
    tab.get_by_role("button", name="Copy").click()
    expect(tab).to_contain_text("Copied")
    assert r"{6.00 \pm 0.20}" in lab.page.evaluate("navigator.clipboard.readText()")


def test_the_whole_notebook_from_the_file_menu(lab, tmp_path):
    lab.create(*CELLS)
    lab.type(1, "*2")  # not saved, and never run
    lab.page.get_by_role("menuitem", name="File").click()
    lab.page.get_by_text("Export Lab Report", exact=True).click()
    lab.page.get_by_role("menuitem", name="PDF…").click()
    lab.page.get_by_role("button", name="Write").click()
    pdf = downloaded(lab, lab.page.locator(".jp-toast-button", has_text="Download"), tmp_path / "r.pdf")
    assert "y=(12.00±0.40)m" in squeezed(pdf_text(pdf))

    lab.type(1, "*nothing")
    lab.page.evaluate("void jupyterapp.commands.execute('errprop:report')")
    lab.page.get_by_role("button", name="Replace").click()
    expect(lab.page.locator(".errprop-report-fault")).to_contain_text("Cell 2 of")
    assert (lab.folder / lab.name).with_suffix(".pdf").read_bytes() == pdf.read_bytes()
