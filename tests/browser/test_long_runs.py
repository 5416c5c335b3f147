from playwright.sync_api import expect


def test_a_long_run_shows_its_progress_and_can_be_interrupted(lab):
    lab.create(
        "%load_ext errprop",
        "%%propagate\nx = 3.0 ± 0.1 m\ny = 2*x",
        "%%propagate --draws 2e9 --sampler random\ny = x^2",
    )
    lab.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(lab.output(2).locator("progress")).to_be_visible()
    lab.command("notebook:interrupt-kernel")
    expect(lab.output(2)).to_contain_text("Interrupted")
    expect(lab.output(2).locator("progress")).to_have_count(0)
    lab.type(0, "\nprint(y)")
    lab.command("notebook:run-cell")
    expect(lab.output(0)).to_contain_text("(6.00 ± 0.20) m")
