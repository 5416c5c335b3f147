"""Templates, the launcher's card, and loading the magic."""

from playwright.sync_api import expect

LOAD = "%load_ext errprop"
CELL = "%%propagate\nx = 3.0 ± 0.1 m\ny = 2*x"


def test_the_launcher_makes_a_notebook_that_runs(lab):
    lab.visit()
    lab.page.locator(".jp-LauncherCard", has_text="Lab Notebook").click()
    lab.wait_for_kernel()
    lab.run_all()
    assert lab.typeset(lab.output(1).locator(".errprop-answer")) == "g=(9.790±0.032)m/s2"
    expect(lab.output(0)).to_have_text("")


def test_templates_from_the_toolbar_and_the_palette(lab):
    lab.create("")
    lab.page.get_by_title("Insert a propagation cell").first.click()
    lab.page.get_by_role("menuitem", name="Correlated inputs").click()
    expect(lab.cell(0)).to_contain_text("corr(V, I)")
    expect(lab.cell(0).locator(".cm-content")).to_be_focused()
    lab.command("apputils:activate-command-palette")
    lab.page.locator(".lm-CommandPalette-input").fill("propagation repeated")
    lab.page.locator(".lm-CommandPalette-item", has_text="Repeated readings").click()
    expect(lab.cell(1)).to_contain_text("time of fall")
    expect(lab.cell(1).locator(".cm-content")).to_be_focused()
    assert len(lab.sources()) == 2


def test_a_first_cell_just_works_and_the_line_is_offered(lab):
    lab.create("1", CELL)
    lab.run_all()
    assert lab.typeset(lab.output(1).locator(".errprop-answer")) == "y=(6.00±0.20)m"
    expect(lab.cell(1).locator(".jp-InputPrompt")).to_have_text("[2]:")
    lab.restart_kernel()
    lab.command("notebook:clear-all-cell-outputs")
    lab.run_all()
    expect(lab.output(1)).to_contain_text("First order is exact")

    lab.page.get_by_role("button", name="Add the line").click()
    assert lab.sources() == [LOAD, "1", CELL]
    lab.run_all()
    expect(lab.cell(0).locator(".jp-InputPrompt")).to_have_text("[3]:")
    expect(lab.output(0)).to_have_text("")


def test_a_setting_turns_loading_off(lab, settings):
    settings("errprop/loading", loadMagic=False)
    lab.create(CELL)
    lab.type(0, "*oops")
    expect(lab.cell(0).locator(".errprop-underline")).to_have_text("oops")
    lab.run_all()
    expect(lab.output(0)).to_contain_text("Cell magic `%%propagate` not found")


def test_a_kernel_without_errprop_is_named_as_the_cause(lab):
    lab.create("import sys; sys.modules['errprop'] = None", CELL)
    lab.run_all()
    expect(lab.page.get_by_text("kernel does not have errprop")).to_be_visible()
    lab.command("errprop:show-quantities")
    expect(lab.page.locator(".errprop-panel")).to_contain_text("does not have errprop")


def test_notebook_7(notebook_7):
    lab = notebook_7
    lab.write("%%propagate\n")
    lab.open_in_notebook_7()
    lab.type(0, "x = 3.0 +- 0.1 m\ny = 2*xx")
    expect(lab.cell(0).locator(".errprop-token-unit")).to_have_text("m")
    expect(lab.cell(0).locator(".errprop-underline")).to_have_text("xx")
    lab.page.keyboard.press("Backspace")
    lab.run_all()
    expect(lab.open_tab(0, "Budget")).to_contain_text("100")
    lab.command("errprop:show-quantities")
    expect(lab.page.locator(".errprop-quantity").last).to_contain_text("y = (6.00 ± 0.20) m")
    expect(lab.page.locator(".errprop-quantity").last).to_be_visible()
    lab.page.get_by_title("Insert a propagation cell").first.click()
    lab.page.get_by_role("menuitem", name="Correlated inputs").click()
    expect(lab.cell(1)).to_contain_text("corr(V, I)")
    lab.excuse("Cannot read properties of undefined (reading 'schema')")  # Notebook 7.7 throws this by itself
