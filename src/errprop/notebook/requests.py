"""The kernel's answers to the JupyterLab extension, whose side of this is `kernel.ts`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import JSON

from errprop._quantity import Quantity
from errprop.engine.errors import PropagateError
from errprop.notebook.checking import Problem, problems
from errprop.notebook.listing import Part, list_quantities
from errprop.notebook.magics import register
from errprop.notebook.source import Source


def answer(request: str, parameters: str) -> JSON:
    return JSON({"value": _HANDLERS[request](get_ipython(), **json.loads(parameters))})


def _check(shell: Any, source: str, cells: list[list[str]]) -> list[Problem]:
    found = Source.read(source)
    return problems(found, shell.user_ns, _sources(cells).values()) if found else []


def _quantities(shell: Any, cells: list[list[str]], start: int) -> Part:
    return list_quantities(shell.user_ns, _sources(cells), start)


def _settle(shell: Any, name: str) -> str | None:
    """Run the simulation that a verdict needs. The quantity keeps it."""
    quantity = shell.user_ns.get(name)
    return quantity.verdict.method if isinstance(quantity, Quantity) else None


def _report(_shell: Any, notebook: str, output: str, depth: str | None) -> str | None:
    """Gives what went wrong, if anything did."""
    from errprop.notebook.reporting import export_notebook

    try:
        export_notebook(Path(notebook), Path(output), {"depth": depth} if depth else {})
    except PropagateError as error:
        return str(error)
    return None


def _sources(cells: list[list[str]]) -> dict[str, Source]:
    return {cell: source for cell, text in cells if (source := Source.read(text))}


_HANDLERS: dict[str, Callable[..., object]] = {
    "load": register,
    "check": _check,
    "quantities": _quantities,
    "settle": _settle,
    "report": _report,
}
