"""What the plots share. Matplotlib is imported when one is drawn."""

from __future__ import annotations

from collections.abc import Callable
from importlib.util import find_spec
from io import BytesIO
from typing import TYPE_CHECKING, Any

from ._errors import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def axes_or_new(ax: Axes | None) -> Axes:
    return ax or optional("matplotlib.pyplot", "a plot").subplots(layout="constrained")[1]


def plain(text: str) -> str:
    """Matplotlib would read what stands between dollars as mathematics."""
    return text.replace("$", r"\$")


def show_legend(ax: Axes, handles: list[Any], captions: list[str]) -> None:
    """Beside the axes, where it hides nothing."""
    captions = [plain(caption) for caption in captions]
    ax.legend(
        handles, captions, loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0, fontsize="small"
    )


def as_png(draw: Callable[[Axes], object]) -> bytes | None:
    """A plot that pyplot does not know of, and so does not show again. `None` without Matplotlib."""
    if not find_spec("matplotlib"):
        return None
    figure = optional("matplotlib.figure", "a plot").Figure(figsize=(5.5, 3.8), layout="constrained")
    draw(figure.subplots())
    figure.savefig(png := BytesIO(), format="png", dpi=150)
    return png.getvalue()
