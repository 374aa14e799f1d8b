"""What the plots share. Matplotlib is imported when one is drawn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from io import BytesIO
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The longest side of a picture in a plot, and the inches below which axes have no room for a key.
PLOTTED, SMALL = 4000, 3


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


def _is_small(ax: Axes) -> bool:
    return bool(ax.get_window_extent().width < SMALL * ax.figure.dpi)


def has_room_for_a_key(ax: Axes) -> bool:
    return not _is_small(ax) or len(ax.figure.axes) == 1


def fit_lettering(ax: Axes) -> None:
    """Small axes get fewer ticks and smaller text."""
    if _is_small(ax):
        ax.locator_params(nbins=3)
        ax.tick_params(labelsize="x-small")
        for text in (ax.title, ax.xaxis.label, ax.yaxis.label):
            text.set_fontsize("small")


def show_map(
    ax: Axes,
    png: bytes,
    extent: tuple[float, float, float, float],
    size: Sequence[int],
    names: Sequence[str],
    title: str,
) -> None:
    """A strip has no name for its second axis."""
    picture = optional("matplotlib.image", "a plot").imread(BytesIO(_native.shrunk(png, PLOTTED)))
    ax.imshow(picture, extent=extent, origin="upper", aspect="auto")
    # What is drawn over the map may reach beyond it.
    ax.set_autoscale_on(False)
    # The pixels keep their shape, whatever the units of the axes.
    ax.set_box_aspect(max(0.1, min(10, size[1] / size[0])))
    ax.set(xlabel=plain(names[0]), ylabel=plain(names[1]), title=plain(title))
    fit_lettering(ax)
    if not names[1]:
        ax.set_yticks([])


def mark(ax: Axes, x: Any, y: Any, shape: str) -> None:
    ax.plot(x, y, shape, color="black", markeredgecolor="white", markersize=5, scalex=False, scaley=False)


def show_key(ax: Axes, entries: list[tuple[str, str]], bar: Any, is_wanted: bool | None) -> None:
    """The legend and the colour bar. Unless they are asked for, small axes get neither."""
    from matplotlib import cm, colors, patches

    if is_wanted is False or (is_wanted is None and not has_room_for_a_key(ax)):
        return
    if entries:
        swatches = [patches.Patch(facecolor=color, edgecolor="grey", linewidth=0.5) for color, _ in entries]
        show_legend(ax, swatches, [caption for _, caption in entries])
    if bar:
        quantity, shades, ticks = bar
        scale = cm.ScalarMappable(colors.Normalize(0, len(shades)), colors.ListedColormap(shades))
        key = ax.figure.colorbar(scale, ax=ax, location="bottom", label=quantity, aspect=35, shrink=0.8)
        key.set_ticks([place for place, _ in ticks], labels=[text for _, text in ticks])


def as_png(draw: Callable[[Axes], object]) -> bytes | None:
    """A plot that pyplot does not know of, and so does not show again. `None` without Matplotlib."""
    if not find_spec("matplotlib"):
        return None
    figure = optional("matplotlib.figure", "a plot").Figure(figsize=(5.5, 3.8), layout="constrained")
    draw(figure.subplots())
    figure.savefig(png := BytesIO(), format="png", dpi=150)
    return png.getvalue()
