"""A progress bar that appears once the work has taken a second, and leaves nothing behind."""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any, Protocol

DELAY = 1.0  # seconds


class Bar(Protocol):
    def show(self, done: int, total: int) -> None: ...

    def close(self) -> None: ...


class _TerminalBar:
    def __init__(self, title: str) -> None:
        self.title = title
        self.bar: Any = None

    def show(self, done: int, total: int) -> None:
        from tqdm import tqdm

        if self.bar is None:
            self.bar = tqdm(desc=self.title, initial=done, total=total, leave=False, unit=" draws", unit_scale=True)
        self.bar.total = total
        self.bar.update(done - self.bar.n)

    def close(self) -> None:
        self.bar.close()


new_bar: Callable[[str], Bar] = _TerminalBar  # a notebook puts its own here


@contextlib.contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the work done and its total, which may grow."""
    start = time.monotonic()
    bars: list[Bar] = []

    def report(done: int, total: int) -> None:
        if not bars and time.monotonic() - start >= DELAY:
            bars.append(new_bar(title))
        for bar in bars:
            bar.show(done, total)

    try:
        yield report
    finally:
        for bar in bars:
            bar.close()
