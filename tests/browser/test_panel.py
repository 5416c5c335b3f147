"""The side panel of quantities."""

from helpers import PENDULUM
from playwright.sync_api import expect


def row(lab, name):
    return lab.page.locator(".errprop-quantity", has=lab.page.get_by_text(name, exact=True))


def test_the_panel_lists_follows_and_jumps(lab):
    words = "<b>bold</b>"
    lab.create(f"%%propagate\n{PENDULUM.strip()}", "\n" * 120, f"%%propagate --quiet\nx = 0 ± 1 # {words}\ny = x^2", "")
    lab.command("errprop:show-quantities")
    panel = lab.page.locator(".errprop-panel")
    expect(panel).to_contain_text("No quantities yet")
    lab.run_all()
    expect(panel.locator(".errprop-quantity-name")).to_have_text(["L", "T", "g", "x", "y"])
    expect(row(lab, "g")).to_contain_text("g = (9.790 ± 0.028) m/s²")
    expect(row(lab, "g").locator(".errprop-quantity-verdict")).to_have_text("first order")
    expect(row(lab, "x")).to_contain_text(words)

    expect(row(lab, "y")).to_contain_text("unchecked")
    row(lab, "y").get_by_role("button", name="Check").click()
    expect(row(lab, "y")).to_contain_text("y = 1.0 ± 1.4second order")

    lab.type(3, "del x")
    lab.command("notebook:run-cell")
    expect(panel.locator(".errprop-quantity-name")).to_have_text(["L", "T", "g", "y"])

    expect(lab.cell(0).locator(".cm-content")).not_to_be_in_viewport()
    row(lab, "T").click()
    expect(lab.cell(0).locator(".cm-content")).to_be_focused()
    expect(lab.cell(0).locator(".cm-content")).to_be_in_viewport()
    lab.page.keyboard.type("#")
    assert "\n#T = " in lab.sources()[0]

    lab.restart_kernel()
    expect(panel).to_contain_text("No quantities yet")
    lab.shut_down_kernel()
    expect(panel).to_contain_text("no Python kernel")


def test_the_panel_follows_the_current_notebook(lab):
    lab.create("%%propagate --quiet\n" + "\n".join(f"x{i} = {i} ± 1\ny{i} = x{i}^2" for i in range(200)))
    lab.run_all()
    lab.command("errprop:show-quantities")
    expect(lab.page.locator(".errprop-quantity")).to_have_count(400)
    lab.command("errprop:new-notebook")
    expect(lab.page.locator(".errprop-panel")).to_contain_text("No quantities yet")
    lab.shut_down_kernel()
    lab.command("docmanager:open", path=lab.name)
    expect(lab.page.locator(".errprop-quantity")).to_have_count(400)


def test_a_jump_reaches_a_cell_outside_the_drawn_window(lab, settings):
    settings("@jupyterlab/notebook-extension/tracker", windowingMode="full")
    lab.create("%load_ext errprop", *["\n" * 40] * 40, "%%propagate --quiet\nfar = 1 ± 0.1")
    lab.command("errprop:show-quantities")
    lab.run_all()
    lab.page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 0")
    lab.page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(0)")
    row(lab, "far").click()
    editor = lab.page.locator(".cm-content", has_text="far = 1")
    expect(editor).to_be_focused()
    expect(editor).to_be_in_viewport()
