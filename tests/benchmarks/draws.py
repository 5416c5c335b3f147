"""Very many plain draws: their speed against metrolopy, and their memory."""

import subprocess
import sys

from models import RATIO
from simulation import ours
from timing import seconds

MEMORY = """
import resource, time, errprop
def peak(draws):
    errprop.propagate({cell!r}, draws=draws, sampler="random")["y"].plot()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
small, start = peak(1000), time.perf_counter()
print((peak(5e8) - small) * 1024 / 1e6, time.perf_counter() - start)
"""


def run():
    def plain(draws):
        return lambda: ours(RATIO, draws=draws, sampler="random")

    a, b, c = seconds(plain(10**7), lambda: RATIO.with_metrolopy(10**7), plain(10**8), rounds=5)
    yield "10⁷ plain draws", "metrolopy", f"{b / a:.1f}× faster", "2.5×", a, b
    yield "10⁸ plain draws", "10⁷", f"{c / a:.1f}× the time", "linear", c, a
    # A shell starts it, as a child would inherit this process's peak. Linux gives the peak in kB.
    command = ["sh", "-c", '"$0" -c "$1"; true', sys.executable, MEMORY.format(cell=RATIO.cell)]
    extra, time = map(float, subprocess.check_output(command, stderr=subprocess.DEVNULL).split())
    yield "5×10⁸ plain draws, with intervals and histogram", "1,000", f"{extra:.0f} MB more", "under 100 MB", time, 0
