"""A slider move against a bare matplotlib redraw of the same figure."""

import io
import itertools

from timing import seconds

import errprop
from errprop._quantity import evaluation_of
from errprop.notebook.explore import Explore
from errprop.present.figures.canvas import own_style
from errprop.present.figures.comparison import screen_plot


def run():
    y = errprop.propagate("m = 2 ± 0.02 kg; v = 3 ± 0.1 m/s; r = 0.5 ± 0.01 m; F = m*v^2/r -> N")["F"]
    handle, places = Explore(evaluation_of(y)).sliders.all[0].handle, itertools.cycle(range(-20, 20))

    def move():
        handle.value = next(places)

    def redraw():
        screen_plot()[0].savefig(io.BytesIO(), format="png")

    with own_style():
        ours, bare = seconds(move, redraw, rounds=60)
    yield "Slider move, three inputs", "a bare redraw", f"{ours / bare:.2f}× the time", "at most 1.5×", ours, bare
