"""Run errprop beside its peers and print the ratios: `python tests/benchmarks [names]`."""

import importlib
import math
import sys

from errprop.engine import progress

progress.DELAY = math.inf
BENCHMARKS = ["simulation", "coverage_of_errors", "draws", "taylor", "cells", "scaling", "rows", "slider"]

print("| Work | Against | Result | Target | Ours | Theirs |\n|---|---|---|---|---|---|")
for name in sys.argv[1:] or BENCHMARKS:
    for *words, ours, theirs in importlib.import_module(name).run():
        times = [f"{1000 * time:,.1f} ms" if time else "" for time in (ours, theirs)]
        print(f"| {' | '.join([*words, *times])} |", flush=True)
