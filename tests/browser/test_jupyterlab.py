from helpers import GUM_H2, PENDULUM
from playwright.sync_api import expect

LOAD = "%load_ext errprop"


def test_the_pendulum_from_cell_to_saved_notebook(lab, pytestconfig):
    lab.create(LOAD, f"%%propagate\n{PENDULUM.strip()}", "g.value")
    lab.run_all()
    output = lab.output(1)
    assert lab.typeset(output.locator(".errprop-answer")) == "g=(9.790±0.028)m/s2"
    expect(output).to_contain_text("First order is enough")
    assert "∂g∂T=−8π2LT3" in lab.typeset(lab.open_tab(1, "Derivation"))
    compare = lab.open_tab(1, "Compare")
    expect(compare).to_contain_text("9.7358 to 9.8449")
    assert compare.locator("img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 600
    if pytestconfig.getoption("--screenshot"):
        lab.page.mouse.move(0, 0)
        lab.cell(1).screenshot(path=pytestconfig.rootpath / "docs/screenshot.png")
    budget = lab.open_tab(1, "Budget")
    expect(budget).to_contain_text("85.7 %")
    assert lab.typeset(budget) == "TL"
    expect(output.locator("details").first).to_be_hidden()

    lab.command("docmanager:save")
    lab.shut_down_kernel()
    lab.open()
    assert "∂g∂T=−8π2LT3" in lab.typeset(lab.output(1))
    expect(lab.output(1).locator("details img")).to_be_visible()
    expect(lab.output(1).locator(".jp-OutputArea-child").nth(1)).to_be_hidden()


def test_choosing_among_results_and_hostile_text(lab):
    words = r"100% <b>bold</b> $a$ \(b\) \begin{x}"
    lab.create(LOAD, f"%%propagate\n{GUM_H2}µ_1 = 5 ± 1 Å/°C # {words}\nΔT = 30 ± 1°\ny = µ_1*abs(ΔT)^2*2%")
    lab.run_all()
    page = lab.open_tab(1, "Derivation")
    expect(page).to_contain_text(words)
    assert "∂y∂μ1" in lab.typeset(page)
    lab.output(1).get_by_role("button", name="X", exact=True).click()
    expect(page).not_to_contain_text(words)
    assert "X=(219.85±0.30)Ω" in lab.typeset(page)


def test_a_bad_cell_stops_run_all(lab):
    lab.create(LOAD, "%%propagate\nL = 1 ± 0.1 cm\nT = 2 ± 0.1 s\ny = L + T", "print('reached')")
    lab.run_all()
    expect(lab.output(1)).to_contain_text("Line 3: cannot add a length (L, in cm) to a time (T, in s).")
    expect(lab.output(1)).not_to_contain_text("Traceback")
    expect(lab.output(2)).not_to_contain_text("reached")


def test_more_methods_are_one_click_away(lab):
    lab.create(
        LOAD, "%%propagate\nx = [9.7, 9.9, 10.4] cm\ny = sqrt(x^2 + 2 [cm^2])\ntarget(y) = 1%\nreference(y) = 10 cm"
    )
    lab.run_all()
    compare = lab.open_tab(1, "Compare")
    expect(compare).to_contain_text("Second order")
    expect(compare).not_to_contain_text("Winzer")
    compare.get_by_role("checkbox").check()
    expect(compare).to_contain_text("Predicted and seen errors")
    derivation = lab.open_tab(1, "Derivation")
    expect(derivation).to_contain_text("Rode's rules")
    assert "Enew=E2+D" in lab.typeset(derivation)
