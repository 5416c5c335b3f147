import pytest
from helpers import PENDULUM
from IPython.utils.capture import capture_output

from errprop import Analysis, PropagateError


def run(shell, body, flags=""):
    with capture_output() as captured:
        result = shell.run_cell(f"%%propagate {flags}\n{body}")
    return result, captured


def test_each_name_is_bound_and_a_later_cell_uses_it(shell):
    run(shell, PENDULUM)
    run(shell, "h = g*T^2/(4*pi^2) - L")
    assert str(shell.user_ns["g"]) == "(9.790 ± 0.028) m/s²"
    assert shell.user_ns["h"].uncertainty == 0


def test_a_terminal_shows_plain_text(shell, capsys):
    shell.run_cell(f"%%propagate\n{PENDULUM}")
    shown = capsys.readouterr().out
    assert shown.startswith("g = (9.790 ± 0.028) m/s²\n")
    assert all(words in shown for words in ("Derivation", "∂g/∂T = −8·π²·L/T³", "Compare", "Budget"))
    assert "\\" not in shown and "<" not in shown


def test_the_static_form_is_whole(shell):
    bundle = run(shell, PENDULUM, "--static")[1].outputs[0].data
    assert "data:image/png" in bundle["text/html"]
    for form in ("text/html", "text/latex"):
        assert all(words in bundle[form] for words in (r"9.790 \pm 0.028", r"\partial", "Compare", "Budget"))


def test_a_failed_cell_binds_nothing_and_shows_no_traceback(shell):
    result, captured = run(shell, "L = 1 ± 0.1 cm\nT = 2 ± 0.1 s\ny = L + T")
    assert isinstance(result.error_in_exec, PropagateError) and "L" not in shell.user_ns
    assert captured.stdout.startswith("Line 3: cannot add a length")
    assert "Traceback" not in captured.stdout + captured.stderr


def test_flags(shell):
    _, captured = run(shell, "x = 1 ± 0.123\ny = 2*x\nz = 3*x", "--rounding 1 --show y --out found --draws=1e4")
    assert captured.outputs[0].data["text/plain"].startswith("y = 2.0 ± 0.2\n")
    assert isinstance(shell.user_ns["found"], Analysis) and shell.user_ns["z"].simulation.draws == 10_000
    assert run(shell, "w = 1 ± 0.1", "--quiet")[1].outputs == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--covrage 0.9", "Did you mean --coverage?"),
        ("--coverage 95", "0.95"),
        ("--show q", "not in this cell"),
        ("--out x", "would replace"),
        ("--out 2", "Python name"),
        ("--seed", "expected one argument"),
        ('--show "x', "never closed"),
    ],
)
def test_bad_flags(shell, flags, words):
    result, captured = run(shell, "x = 1 ± 0.1", flags)
    assert not result.success and words in captured.stdout and "x" not in shell.user_ns


def test_config_sets_defaults_and_a_flag_wins(shell):
    shell.run_line_magic("config", "PropagateMagics.rounding = 1")
    run(shell, "x = 1 ± 0.123")
    run(shell, "y = 1 ± 0.123", "--rounding 3")
    assert (str(shell.user_ns["x"]), str(shell.user_ns["y"])) == ("1.0 ± 0.1", "1.000 ± 0.123")


def test_a_cell_that_takes_over_a_python_name_can_run_twice(shell):
    shell.user_ns["T"] = [1, 2, 3]
    for _ in range(2):
        assert run(shell, "T = $T s ± 0.1", "--quiet")[0].success
        assert str(shell.user_ns["T"]) == "(2.00 ± 0.59) s"


def test_the_help_fits_one_screen(shell):
    lines = shell.object_inspect("%%propagate")["docstring"].splitlines()
    assert len(lines) <= 30 and max(map(len, lines)) <= 100
