"""What all figures share: colours, axis labels, and the way to a picture."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from errprop.present.document import Picture

# Blue, orange and grey stay apart in colour blindness, and the dashes and markers keep them apart in grey print.
BLUE, ORANGE, GREY = "#2a8fd8", "#dd6b20", "#8c8c8c"
STYLES = {"first-order": (BLUE, "-", "o"), "second-order": (ORANGE, "--", "s"), "simulation": (GREY, "-", "D")}
FURTHER = [("#1b9e77", "-."), ("#cc79a7", ":"), ("#b59a00", (0, (5, 1, 1, 1, 1, 1))), ("#8470d8", (0, (8, 3)))]

_INK = "#838383"  # readable on white and on black, so one picture suits both themes
_ON_SCREEN = {
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), _INK),
    **dict.fromkeys(("figure.facecolor", "axes.facecolor"), "none"),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right"), False),
    "font.size": 10,
    "figure.dpi": 200,
}
WIDTH = 6.4  # inches, at 100 CSS pixels each


class NotebookFigure(Figure):
    """An ordinary figure that a notebook can show without pyplot, with its label as the alt text."""

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=200)
        details = {"width": round(100 * self.get_figwidth()), "alt": self.get_label()}
        return {"image/png": image.getvalue()}, {"image/png": details}


@contextlib.contextmanager
def on_screen() -> Iterator[None]:
    """Our own style, whatever the user's is."""
    with matplotlib.style.context(["default", _ON_SCREEN]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def picture(figure: Figure, description: str) -> Picture:
    """Call it inside `on_screen`. 256 colours are plenty, and make the file a third the size."""
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    image = io.BytesIO()
    pixels.quantize(method=Image.Quantize.FASTOCTREE).save(image, "png", compress_level=4)
    return Picture(image.getvalue(), round(100 * figure.get_figwidth()), description)


def label_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
