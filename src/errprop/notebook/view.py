"""The tabs, and the choice of result above them."""

import ipywidgets

from errprop.present.document import Document
from errprop.present.writers import html


class View:
    def __init__(self, document: Document) -> None:
        self.chapters = document.chapters
        sections = self.chapters[document.main].sections
        self.pages = {
            section.title: ipywidgets.HTMLMath(layout={"width": "100%", "margin": "0"}) for section in sections
        }
        self.tabs = ipywidgets.Tab(list(self.pages.values()), titles=list(self.pages))
        self.choice = ipywidgets.ToggleButtons(
            options=[(chapter.name, i) for i, chapter in enumerate(self.chapters)],
            value=document.main,
            style={"button_width": "auto"},
        )
        self.choice.observe(self._refresh, "value")
        self._refresh()
        self.widget = ipywidgets.VBox([self.choice, self.tabs] if len(self.chapters) > 1 else [self.tabs])

    def _refresh(self, _change: object = None) -> None:
        for section in self.chapters[self.choice.value].sections:
            self.pages[section.title].value = html.blocks(section.blocks)
