"""Draws pictures in output/showcase again, supersampled. Run it from the root of the checkout.

Give some pictures' names to draw only those.
"""

import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import basin_atlas as ba
from PIL import Image

CONFIGS, SHOWCASE = Path("configs"), Path("output/showcase")
MAPS = [*sorted(CONFIGS.glob("presets/*.yaml")), *sorted(CONFIGS.glob("examples/henon-[ep]*.yaml"))]
# For each picture: its config, its figure there, and its width.
FIGURES = {
    "figure-11": ("paper/figures-10-14.yaml", "figure-11", 1200),
    "figure-17": ("paper/figures-16-20.yaml", "figure-17", 1200),
    "journal": ("examples/journal.yaml", "roots", 1200),
}


def is_wanted(name: str) -> bool:
    """With no names given, all are."""
    return name in (sys.argv[1:] or [name])


def render(config: Path, size: int) -> ba.Result:
    """With four starts to a pixel."""
    return ba.render(config, size=size, picture={"supersample": 2}, statistics={"samples": 0})


def keep(name: str, png: bytes, width: int) -> None:
    """Writes a picture, no wider than this."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    picture.thumbnail((width, 2 * width), Image.Resampling.LANCZOS)
    picture.save(SHOWCASE / f"{name}.png", optimize=True)
    print(name, flush=True)


for config in MAPS:
    if is_wanted(config.stem):
        keep(config.stem, next(iter(render(config, 300).runs.values())).png, 300)

for name, (path, figure, width) in FIGURES.items():
    if is_wanted(name):
        with TemporaryDirectory() as folder:
            keep(name, (render(CONFIGS / path, 600).save(folder) / f"{figure}.png").read_bytes(), width)
