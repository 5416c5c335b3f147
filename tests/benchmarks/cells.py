"""A new cell in a real kernel, from the request to its last output, against suncal's calculation and report."""

import contextlib
import itertools
import statistics
import time

from jupyter_client.manager import start_new_kernel
from timing import seconds

# Each run has other names and numbers, so that no cache of symbolic work can serve it.
OURS = """%%propagate
m{0} = 2.{0} ± 0.02 kg
v{0} = 3.{0} ± 0.1 m/s
r{0} = 0.5 ± 0.01 m
h{0} = 1.2 ± 0.01 m
g{0} = 9.81 ± 0.02 m/s^2
F = m{0}*v{0}^2/r{0} + m{0}*g{0}*h{0}/r{0} -> N
"""
THEIRS = """
model = suncal.Model("F = m{0}*v{0}^2/r{0} + m{0}*g{0}*h{0}/r{0}")
for name, value, u, unit in [
    ("m{0}", 2.{0}, 0.02, "kg"), ("v{0}", 3.{0}, 0.1, "m/s"), ("r{0}", 0.5, 0.01, "m"), ("h{0}", 1.2, 0.01, "m"),
    ("g{0}", 9.81, 0.02, "m/s^2"),
]:
    model.var(name).measure(value, units=unit).typeb(std=u, units=unit)
display(model.calculate().report.summary_withplots())
"""
PAIRS = ((OURS, "%load_ext errprop"), (THEIRS, "import suncal"))


@contextlib.contextmanager
def kernel():
    manager, client = start_new_kernel(extra_arguments=["--log-level=ERROR"])

    def execute(code):
        reply = client.execute_interactive(code, output_hook=lambda _: None)["content"]
        assert reply["status"] == "ok", reply["evalue"]

    try:
        execute("pass")
        yield execute
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def cold(cell, opening):
    with kernel() as execute:
        start = time.perf_counter()
        execute(opening)
        execute(cell.format(1))
        return time.perf_counter() - start


def run():
    numbers = itertools.count(1)
    with kernel() as ours, kernel() as theirs:
        ours(PAIRS[0][1])
        theirs(PAIRS[1][1])
        a, b = seconds(lambda: ours(OURS.format(next(numbers))), lambda: theirs(THEIRS.format(next(numbers))))
    yield "A new five-input cell, to its first view", "suncal", f"{b / a:.1f}× faster", "2×", a, b
    a, b = map(statistics.median, zip(*([cold(*pair) for pair in PAIRS] for _ in range(5)), strict=True))
    yield "Loading, and the first cell", "suncal", f"{b / a:.1f}× faster", "faster", a, b
