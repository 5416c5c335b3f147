"""The tabs, and the choice of result above them."""

from collections.abc import Sequence
from typing import Any

import ipywidgets

from errprop._analysis import Analysis, shown_of
from errprop.engine.methods.evaluation import Evaluation
from errprop.present.compose import chapter
from errprop.present.document import Document
from errprop.present.writers import html


def open_view(document: Document, analysis: Analysis, shell: Any) -> ipywidgets.Widget:
    return View(document, shown_of(analysis, [found.name for found in document.chapters])).widget


class View:
    def __init__(self, document: Document, shown: Sequence[Evaluation]) -> None:
        self.evaluations = {evaluation.variable.name: evaluation for evaluation in shown}
        self.chapters = {(found.name, False): found for found in document.chapters}
        main = document.chapters[document.main]
        self.pages = {section.title: ipywidgets.HTMLMath(layout={"margin": "0"}) for section in main.sections}
        self.choice = ipywidgets.ToggleButtons(
            options=[found.name for found in document.chapters], value=main.name, style={"button_width": "auto"}
        )
        self.more = ipywidgets.Checkbox(description="More methods", indent=False)
        tabs = self.pages.copy()
        if "Compare" in tabs and "all" not in shown[0].options.compare:
            tabs["Compare"] = ipywidgets.VBox([self.more, tabs["Compare"]])
        self.tabs = ipywidgets.Tab(list(tabs.values()), titles=list(tabs))
        self.widget = ipywidgets.VBox([self.choice, self.tabs] if len(document.chapters) > 1 else [self.tabs])
        for control in (self.choice, self.more):
            control.observe(self._refresh, "value")
        self._refresh()

    def _refresh(self, _change: object = None) -> None:
        key = self.choice.value, self.more.value
        if key not in self.chapters:
            self.chapters[key] = chapter(self.evaluations[self.choice.value], everything=True)
        for section in self.chapters[key].sections:
            self.pages[section.title].value = html.blocks(section.blocks)
