"""Typing in a %%propagate cell: colours, ±, completion and underlines."""

import pytest
from playwright.sync_api import expect

CELL = """%%propagate --rounding 1
m = 2.50(5) kg    # mass, for if
lambda = [1.9, 2.0] m/s^2 ± 2%, uniform, "meter"
x ~ gamma(mean=$mu, sd=2) s
corr(m, x) = unknown
y = sqrt(9.81 [N/kg]*m)*const.c -> J
r = rows("a.csv", "L") cm
fit r = a*x + b for a=1, b"""
KINDS = {
    "keyword": ["%%propagate", "corr", "fit", "for"],
    "declared": ["m", "lambda", "x", "y", "r", "a", "b"],
    "name": ["1", "m", "x", "m", "const.c", "r", "a", "x", "b"],
    "number": ["2.50(5)", "1.9", "2.0", "2", "2", "9.81", "1"],
    "unit": ["kg", "m/s^2", "%", "s", "N/kg", "J", "cm"],
    "qualifier": ["--rounding", "uniform", "mean", "sd", "unknown"],
    "function": ["gamma", "sqrt", "rows"],
    "plusminus": ["±"],
    "python": ["$mu"],
    "comment": ["# mass, for if"],
}
# The colour of an element's innermost part is the one that is seen.
CONTRASTS = """selector => {
    const paint = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    const background = getComputedStyle(document.body).getPropertyValue("--jp-cell-editor-background");
    const light = colour => {
        for (paint.fillStyle of [background, colour]) paint.fillRect(0, 0, 1, 1);
        const [r, g, b] = [...paint.getImageData(0, 0, 1, 1).data].map(part => (part / 255) ** 2.2);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const ground = light(background);
    return [...document.querySelectorAll(selector)].map(token => {
        const { color } = getComputedStyle([token, ...token.querySelectorAll("*")].at(-1));
        return [color, Math.max(light(color) / ground, ground / light(color))];
    });
}"""


@pytest.mark.parametrize("theme", ["Light", "Dark"])
def test_highlighting(lab, settings, theme):
    settings("@jupyterlab/apputils-extension/themes", theme=f"JupyterLab {theme}")
    lab.create(CELL, "m = 2  # plain Python")
    expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
    expect(lab.cell(0).locator("span > .errprop-token-comment")).to_be_visible()  # inside Python's own mark
    colours = set()
    for kind, words in KINDS.items():
        tokens = lab.cell(0).locator(f".errprop-token-{kind}")
        assert "".join(tokens.all_text_contents()) == "".join(words)  # the editor may cut a token in parts
        seen = lab.page.evaluate(CONTRASTS, f".errprop-token-{kind}")
        colour, contrast = seen[0]
        assert seen == [[colour, contrast]] * len(seen) and contrast > 3, (kind, seen)
        if kind in ("name", "number", "plusminus", "unit", "qualifier", "comment"):
            colours.add(colour)
    assert len(colours) == 6
    expect(lab.cell(1).locator(".errprop-token")).to_have_count(0)


def test_plus_minus_is_typed_only_in_a_propagation_and_one_undo_takes_it_back(lab):
    lab.create("%%propagate\n", "", "%%propagate\n")
    lab.type(0, "x = 1 +-")
    assert lab.sources()[0] == "%%propagate\nx = 1 ±"
    lab.page.keyboard.press("Control+z")
    assert lab.sources()[0] == "%%propagate\nx = 1 +-"
    lab.type(1, "x = 1 +- 2")
    lab.type(2, 'x = 1 +- 2, "a+-b')
    assert lab.sources()[1] == "x = 1 +- 2"
    assert lab.sources()[2].startswith('%%propagate\nx = 1 ± 2, "a+-b')


def test_tab_completes_before_anything_has_run(lab):
    lab.create("%%propagate\nlength = 1 ± 0.1 cm, oops")
    lab.type(0, " ")
    expect(lab.cell(0).locator(".errprop-underline")).to_have_text("oops")  # the kernel has heard of the cell
    lab.page.keyboard.press("Control+Backspace")
    lab.page.keyboard.type("trian")
    lab.page.keyboard.press("Tab")
    offered = lab.page.locator(".jp-Completer-item:visible .jp-Completer-match")
    expect(offered).to_have_text(["triangular"])
    lab.page.keyboard.press("Enter")
    expect(lab.cell(0)).to_contain_text("cm, triangular")
    lab.page.keyboard.type("\ny = 2*l")
    lab.page.keyboard.press("Tab")
    expect(offered).to_contain_text(["length", "log10"])
    assert "lambda" not in offered.all_inner_texts()
    lab.page.keyboard.press("Enter")
    expect(lab.cell(0)).to_contain_text("y = 2*length")


def test_an_error_is_underlined_as_it_is_typed_and_nothing_runs(lab):
    lab.create("%%propagate\nL = 1 ± 0.1 cm  # 📏\nT = 2 ± 0.1 s\n", "print(len(In), 'L' in globals())")
    lab.type(0, "y = L + T")
    underlined = lab.cell(0).locator(".errprop-underline-error")
    expect(underlined).to_have_text("+")
    underlined.hover()
    expect(lab.page.locator(".errprop-message")).to_contain_text("Cannot add a length (L, in cm) to a time (T, in s).")
    lab.page.keyboard.type("*2 [cm/s] + Tt")
    expect(underlined).to_have_text("Tt")
    lab.type(1, "")
    lab.command("notebook:run-cell")
    expect(lab.output(1)).to_contain_text("2 False")
    expect(lab.cell(1).locator(".jp-InputPrompt")).to_have_text("[1]:")


def test_a_name_from_another_cell_is_marked_until_that_cell_runs(lab):
    lab.create("%%propagate --quiet\nL = 1 ± 0.1 cm", "%%propagate\n")
    lab.type(1, "y = 2*L")
    expect(lab.cell(1).locator(".errprop-underline-warning")).to_have_text("L")
    lab.type(0, "")
    lab.command("notebook:run-cell")
    expect(lab.cell(1).locator(".errprop-underline")).to_have_count(0)


def test_checking_with_a_busy_restarted_and_absent_kernel(lab):
    flag = lab.folder / f"{lab.name}.go"
    lab.create(
        f"import os, time\nprint('wait')\nwhile not os.path.exists({flag.name!r}): time.sleep(0.05)", "%%propagate\n"
    )
    lab.page.evaluate("void jupyterapp.commands.execute('notebook:run-cell')")
    expect(lab.output(0)).to_contain_text("wait")
    underlined = lab.cell(1).locator(".errprop-underline")
    lab.type(1, "y = one")
    assert lab.sources()[1].endswith("y = one") and underlined.count() == 0
    flag.touch()
    expect(underlined).to_have_text("one")

    lab.restart_kernel()
    lab.type(1, "two")
    expect(underlined).to_have_text("onetwo")

    lab.shut_down_kernel()
    expect(underlined).to_have_count(0)
    lab.type(1, " +- 3")
    assert lab.sources()[1].endswith("y = onetwo ± 3")
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.changeKernel({name: 'python3'}).then(() => {})")
    expect(underlined).to_have_count(1)
