"""The sliders of the Explore tab. A large model starts with a few, and a menu adds the rest."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets

from errprop.engine.model.knobs import Knob
from errprop.present.document import headed


class Slider:
    """A slider that starts exactly at the declared setting, with a box in which to type any other."""

    def __init__(self, knob: Knob, moved: Callable[[], None]) -> None:
        self.knob, self.moved, self.setting = knob, moved, knob.declared
        self.busy = False
        span = max(knob.high - knob.low, 1e-12 * abs(knob.declared))
        fine = knob.declared / 10 if knob.kind == "u" and knob.declared else math.inf
        self.step = 10.0 ** math.floor(math.log10(max(min(span / 150, fine), 1e-300)))
        low, high = math.ceil(knob.low / self.step - 1e-9), math.floor(knob.high / self.step + 1e-9)
        # The slider counts steps, so that 1e-34 is no harder for it than 1.
        self.start = round(knob.declared / self.step)
        stretch = {"flex": "1 1 5em", "width": "auto"}
        self.handle = ipywidgets.IntSlider(
            0, min=low - self.start, max=high - self.start, readout=False, layout=stretch
        )
        self.box = ipywidgets.Text(
            f"{knob.declared:.10g}", continuous_update=False, layout={"flex": "0 0 6.5em", "width": "6.5em"}
        )
        label = ipywidgets.Label(headed(knob.name, knob.unit), layout={"flex": "0 0 8em"})
        self.widget = ipywidgets.HBox([label, self.handle, self.box], layout={"flex": "1 1 22em", "max_width": "30em"})
        self.widget.add_class("errprop-slider")
        self.handle.observe(self._dragged, "value")
        self.box.observe(self._typed, "value")
        self.show(knob.declared)

    def show(self, setting: float, *, dragged: bool = False) -> None:
        self.setting, self.busy = setting, True
        figures = max(math.ceil(math.log10(max(abs(setting) / self.step, 1))) + 1, 4)
        self.box.value = f"{setting:.{min(figures, 15)}g}"
        if not dragged:
            self.handle.value = round(max(min(setting / self.step - self.start, 1e9), -1e9))
        self.busy = False

    def _dragged(self, change: Any) -> None:
        if not self.busy:
            setting = float(f"{(self.start + change.new) * self.step:.15g}")
            self.show(setting if change.new else self.knob.declared, dragged=True)
            self.moved()

    def _typed(self, change: Any) -> None:
        if self.busy:
            return
        try:
            setting = float(change.new.replace(",", ".").replace("−", "-"))
        except ValueError:
            setting = math.nan
        self.show(setting if math.isfinite(setting) else self.setting)
        self.moved()


class Sliders:
    def __init__(self, groups: Sequence[Sequence[Knob]], first: int, moved: Callable[[], None]) -> None:
        """Each group is a row. The `first` few are shown at once."""
        self.moved = moved
        self.all: list[Slider] = []
        self.live = True
        self.rows = ipywidgets.VBox()
        self.waiting = {group[0].name: group for group in groups}
        self.menu = ipywidgets.Dropdown(layout={"width": "14em"})
        self.widget = ipywidgets.VBox([self.rows, self.menu])
        self._add([group[0].name for group in groups[:first]])
        self.menu.observe(self._chosen, "value")

    @property
    def settings(self) -> dict[Knob, float]:
        return {slider.knob: slider.setting for slider in self.all}

    def reset(self) -> None:
        for slider in self.all:
            slider.show(slider.knob.declared)

    def follow_live(self, live: bool) -> None:
        self.live = live
        for slider in self.all:
            slider.handle.continuous_update = live

    def _chosen(self, change: Any) -> None:
        if change.new:
            self._add([change.new])

    def _add(self, names: Sequence[str]) -> None:
        for name in names:
            sliders = [Slider(knob, self.moved) for knob in self.waiting.pop(name)]
            self.all += sliders
            row = ipywidgets.HBox([slider.widget for slider in sliders], layout={"flex_flow": "row wrap"})
            self.rows.children += (row,)
        self.follow_live(self.live)
        self.menu.options = [("Add a slider…", ""), *((name, name) for name in self.waiting)]
        self.menu.value = ""
        self.menu.layout.display = None if self.waiting else "none"
