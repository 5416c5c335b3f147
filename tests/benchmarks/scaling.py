"""Ten times the lines or the inputs, against ourselves. Each is timed to its printed answer and verdict."""

from timing import seconds

import errprop


def chain(lines):
    steps = (f"y{i + 1} = y{i}*1.0001 + sin(x)/1000" for i in range(lines))
    return "\n".join(["x = 1 ± 0.01", "y0 = 2 ± 0.01", *steps])


def wide(inputs):
    declared = (f"x{i} = {1 + i / inputs} ± 0.01" for i in range(inputs))
    return "\n".join([*declared, f"y = sqrt({' + '.join(f'x{i}^2' for i in range(inputs))})"])


def run():
    for make, words, size in ((chain, "lines", 200), (wide, "inputs", 100)):
        cells = make(10 * size), make(size)
        a, b = seconds(*(lambda cell=cell: repr(errprop.propagate(cell, draws=2**16)) for cell in cells), rounds=3)
        target = "linear" if words == "lines" else "quadratic, for the Hessian"
        yield f"{10 * size:,} {words}", f"{size}", f"{a / b:.1f}× the time", target, a, b
