"""Small things that the tabs share."""

import html as markup

import ipywidgets

_COPY = (
    "navigator.clipboard.writeText(this.nextElementSibling.textContent)"
    ".then(() => this.textContent = 'Copied', () => getSelection().selectAllChildren(this.nextElementSibling))"
)


def copy_box(text: str) -> str:
    button = f'<button class="jupyter-button widget-button" onclick="{markup.escape(_COPY)}">Copy</button>'
    return f'<div class="errprop errprop-copy">{button}<pre>{markup.escape(text)}</pre></div>'


def close(widget: ipywidgets.Widget) -> None:
    """ipywidgets keeps every widget alive until it is closed, and closes none of a box's parts."""
    for part in (*getattr(widget, "children", ()), getattr(widget, "layout", None), getattr(widget, "style", None)):
        if isinstance(part, ipywidgets.Widget):
            close(part)
    widget.unobserve_all()
    widget.close()
