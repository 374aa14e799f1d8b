"""Draws the presets' pictures in output/showcase again, supersampled. Run it from the root of the checkout.

Give some presets' names to draw only those.
"""

import sys
from pathlib import Path

import basin_atlas as ba

SIDE = 300

for config in sorted(Path("configs/presets").glob("*.yaml")):
    picture = Path("output/showcase") / f"{config.stem}.png"
    if picture.exists() and config.stem in (sys.argv[1:] or [config.stem]):
        result = ba.render(config, size=SIDE, picture={"supersample": 2}, statistics={"samples": 0})
        picture.write_bytes(next(iter(result.runs.values())).png)
        print(picture, flush=True)
