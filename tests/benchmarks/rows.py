"""Row-by-row propagation against `uncertainties.unumpy`, and against itself at ten times the rows."""

import tracemalloc
from math import pi

import numpy as np
from timing import seconds
from uncertainties import ufloat, unumpy

import errprop

CELL = """
L = rows($lengths) ± 0.1 cm
T = rows($periods) ± 0.01 s
offset = 0.2 ± 0.1 cm
g = 4*pi^2*(L + offset)/T^2
"""


def data(count):
    lengths = np.linspace(40, 120, count)
    return {"lengths": lengths, "periods": 0.2 * np.sqrt(lengths)}


def ours(given, more=""):
    analysis = errprop.propagate(CELL + more, given)
    return [analysis[name].first_order.uncertainty for name in list(analysis)[3:]]


def theirs(given):
    g = (
        4
        * pi**2
        * (unumpy.uarray(given["lengths"], 0.1) + ufloat(0.2, 0.1))
        / unumpy.uarray(given["periods"], 0.01) ** 2
    )
    return unumpy.std_devs(g)


def peak(job):
    tracemalloc.start()
    job()
    found = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return found


def run():
    small, large = data(100_000), data(1_000_000)
    np.testing.assert_allclose(ours(small)[0], theirs(small))
    a, b = seconds(lambda: ours(small), lambda: theirs(small), rounds=3)
    yield "100,000 rows", "unumpy", f"{b / a:.0f}× faster", "100×", a, b
    jobs = [lambda given=given: ours(given, "G = wmean(g)") for given in (large, small)]
    a, b = seconds(*jobs, rounds=3)
    memory = peak(jobs[0]) / peak(jobs[1])
    yield (
        "1,000,000 rows and their wmean",
        "100,000",
        f"{a / b:.1f}× the time, {memory:.1f}× the memory",
        "linear",
        a,
        b,
    )
