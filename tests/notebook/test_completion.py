"""Tab, through IPython's own completer. A | marks the cursor."""

import pytest
from IPython.core.completer import provisionalcompleter

START = "%%propagate\nlength = 1 ± 0.1 m\n"


def offered(shell, marked):
    text, cursor = marked.replace("|", ""), marked.index("|")
    with provisionalcompleter():
        return {text[found.start : cursor] + "→" + found.text for found in shell.Completer.completions(text, cursor)}


@pytest.mark.parametrize(
    ("line", "some", "never"),
    [
        ("y = 2*l|", "l→length l→log10", "l→litre l→lambda l→lognormal"),
        ("y = la|*2\nlater = 2 ± 1", "la→later", "la→lambda"),
        ("y = 2*ear|", "ear→earlier", "ear→early"),
        ("y = 2e3*sq|", "sq→sqrt", "sq→sq_ft"),
        ("y = 2 [m]*l|", "l→length", "l→litre"),
        ("y = hypot(length,\n  l|)", "l→length", "l→litre"),
        ("y = const.h|", "const.h→const.hbar", "const.h→const.c"),
        ("x = $e|", "$e→$early $e→$earlier", "$e→$exit"),
        ("x = 1 ± 0.1 m|", "m→mm m→mL m→mol", "m→max"),
        ("x = 1 ± 0.1m|", "m→mm", "m→max"),
        ("x = [1, 2] kg m/s|", "s→s s→second", "s→sqrt"),
        ("x = $early °|", "°→°C °→°F", "°→°"),
        ("x = 5 ± 1 de|", "de→degree", "de→decibel"),
        ("x = 5 ± 1 GH|", "GH→GHz", "GH→GHk"),
        ("y = 2*9.81 [k|]", "k→kg", "k→k="),
        ("y = length^2 -> c|", "c→cm", "c→cos"),
        ("x = 1 ± 0.1 m, t|", "t→t t→triangular", "t→tan"),
        ("x = 1 ± 0.1, uniform, d|", "d→dof=", "d→deg"),
        ("x ~ l|", "l→lognormal", "l→length"),
        ("x ~ uniform(|", "→low= →high= →mean=", "→length"),
        ("x ~ gamma(mean=1, s|", "s→sd=", "s→single"),
        ("y = wm|", "wm→wmean", "wm→wm"),
        ("y = r|", "r→rows r→readings", "r→reference"),
        ("y = 2*sl|\nfit v = slope*t + c for c=1, slope", "sl→slope", "sl→slug"),
        ("co|", "co→corr co→cov", "co→cos"),
        ("corr(length, e|", "e→earlier", "e→exp"),
        ("corr(a, b) = p|", "p→paired", "p→pi"),
        ("x = 1 ± 0.1  # pri|", "pri→pri", "pri→print"),
        ("y = 2*impo|", "impo→impo", "impo→import"),
        ("\\alpha|", "\\alpha→α", "alpha→alpha"),
    ],
)
def test_the_place_decides_what_is_offered(shell, line, some, never):
    shell.run_cell("%%propagate --quiet\nearlier = 1 ± 0.1")
    shell.user_ns["early"] = 2.0
    found = offered(shell, START + line)
    assert found >= set(some.split()) and not found & set(never.split())


@pytest.mark.parametrize(
    ("flags", "only"),
    [("--cov|", "--cov→--coverage"), ("--method sec|", "sec→second-order"), ("--show l|", "l→length")],
)
def test_flags(shell, flags, only):
    assert offered(shell, f"%%propagate {flags}\nlength = 1 ± 0.1") == {only}


def test_python_cells_are_left_alone(shell):
    shell.Completer.use_jedi = False
    assert offered(shell, "x = 1\nimpo|") == {"impo→import"}


def test_loading_twice_keeps_the_settings_and_one_completer(shell):
    shell.run_line_magic("config", "PropagateMagics.rounding = 1")
    shell.run_line_magic("reload_ext", "errprop")
    assert len(shell.Completer.custom_matchers) == 1
    assert shell.magics_manager.registry["PropagateMagics"].rounding == 1
