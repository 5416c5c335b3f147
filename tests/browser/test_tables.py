from playwright.sync_api import expect


def test_a_file_its_rows_and_a_fit(lab):
    (lab.folder / "run.csv").write_text("Length (cm);Period (s)\n20;0,9\n40;1,27\n60;1,56\n80;1,79\n1;0,2\n", "utf-8")
    declared = 'L = rows("run.csv", "Length") ± 0.1\nT = rows("run.csv", "Period") ± 0.02\n'
    lab.create(
        "%load_ext errprop",
        f"%%propagate\n{declared}g = 4*pi^2*L/T^2 -> m/s^2",
        "%%propagate\nfit T^2 = k*L + c for k, c\nG = 4*pi^2/k -> m/s^2",
    )
    lab.run_all()
    expect(lab.output(1)).to_contain_text("First order is not enough in 1 of 5 rows")
    expect(lab.open_tab(1, "Rows").get_by_alt_text("with error bars")).to_be_visible()
    box = lab.output(1).get_by_label("Open row")
    expect(box).to_have_value("5")
    box.fill("2")
    box.press("Enter")
    compare = lab.open_tab(1, "Compare")
    expect(compare).to_contain_text("For row 2")
    expect(compare).to_contain_text("Simulation")
    assert "∂g∂L" in lab.typeset(lab.open_tab(1, "Derivation"))

    expect(lab.open_tab(2, "Fit").get_by_alt_text("its band and the residuals")).to_be_visible()
    assert "χ2" in lab.typeset(lab.open_tab(2, "Derivation"))
    assert lab.errors == []
