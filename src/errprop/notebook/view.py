"""The tabs, and the choice of result above them."""

from collections.abc import Hashable
from typing import Any

import ipywidgets

from errprop._analysis import Analysis, shown_of
from errprop.engine.methods.evaluation import Evaluation
from errprop.notebook.widgets import close
from errprop.present.compose import chapter
from errprop.present.document import Chapter, Document
from errprop.present.writers import html

_open: dict[Hashable, "View"] = {}  # by cell, so that running one again replaces its widgets


def open_view(document: Document, analysis: Analysis, shell: Any) -> ipywidgets.Widget:
    request = getattr(shell, "parent_header", {}).get("metadata", {})
    key = request.get("cellId") or tuple(analysis)
    for old in (key, *request.get("deletedCells", ())):
        if old in _open:
            close(_open.pop(old).widget)
    _open[key] = View(document, analysis)
    return _open[key].widget


class View:
    def __init__(self, document: Document, analysis: Analysis) -> None:
        self.analysis = analysis
        self.chapters = {found.name: found for found in document.chapters}
        self.choice = ipywidgets.ToggleButtons(
            options=list(self.chapters), index=document.main, style={"button_width": "auto"}
        )
        self.choice.layout.display = None if len(self.chapters) > 1 else "none"
        self.tabs: Tabs | None = None
        self.widget = ipywidgets.VBox()
        self.choice.observe(self._open_chapter, "value")
        self._open_chapter()

    def _open_chapter(self, _change: object = None) -> None:
        (evaluation,) = shown_of(self.analysis, [self.choice.value])
        old, self.tabs = self.tabs, Tabs(self.chapters[self.choice.value], evaluation, self.tabs)
        self.widget.children = [self.choice, self.tabs.widget]
        if old:
            close(old.widget)


class Tabs:
    """One quantity's tabs. They open as `previous` was left."""

    def __init__(self, found: Chapter, evaluation: Evaluation, previous: "Tabs | None") -> None:
        self.chapter, self.evaluation = found, evaluation
        self.pages = {section.title: ipywidgets.HTMLMath(layout={"margin": "0"}) for section in found.sections}
        tabs = self.pages.copy()
        self.more = None
        if "Compare" in tabs and "all" not in evaluation.options.compare:
            ticked = bool(previous and previous.more and previous.more.value)
            self.more = ipywidgets.Checkbox(ticked, description="More methods", indent=False)
            self.more.observe(self._write_pages, "value")
            tabs["Compare"] = ipywidgets.VBox([self.more, tabs["Compare"]])
        self.explore = tabs["Explore"] = ipywidgets.VBox()
        self.widget = ipywidgets.Tab(list(tabs.values()), titles=list(tabs))
        self._write_pages()
        self.widget.observe(self._fill_tab, "selected_index")
        if previous and previous.title in tabs:
            self.widget.selected_index = list(tabs).index(previous.title)

    @property
    def title(self) -> str:
        return str(self.widget.titles[self.widget.selected_index or 0])

    def _write_pages(self, _change: object = None) -> None:
        found = chapter(self.evaluation, everything=True) if self.more and self.more.value else self.chapter
        for section in found.sections:
            self.pages[section.title].value = html.blocks(section.blocks)

    def _fill_tab(self, _change: object) -> None:
        if self.title == "Explore" and not self.explore.children:
            from errprop.notebook.explore import Explore

            self.explore.children = [Explore(self.evaluation).widget]
