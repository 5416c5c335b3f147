"""The progress bar in a notebook. It is plain HTML, so a notebook that is saved meanwhile holds no widget."""

import html
import time

from IPython.display import DisplayHandle

_BETWEEN_UPDATES = 0.2  # seconds


class NotebookBar:
    def __init__(self, title: str) -> None:
        self.title, self.shown = html.escape(title), 0.0
        self.handle = DisplayHandle()
        self.handle.display({"text/plain": ""}, raw=True)

    def show(self, done: int, total: int) -> None:
        if time.monotonic() - self.shown > _BETWEEN_UPDATES:
            bar = f'<progress class="errprop-progress" value="{done}" max="{total}"></progress>'
            self.handle.update({"text/html": f"{self.title} {bar} {done:,} of {total:,} draws"}, raw=True)
            self.shown = time.monotonic()

    def close(self) -> None:
        self.handle.update({"text/plain": ""}, raw=True)
