"""How many coarse pictures a second the explorer's server gives while a parameter's slider moves."""

import json
import re
import subprocess
import time
import urllib.request
from pathlib import Path
from typing import Any

from harness import RENDER, ROOT

MOVES = 20
# A config, the parameter that moves, and how far.
SLIDERS = [
    ("configs/presets/duffing-five.yaml", "force", 0.21, 0.23),
    ("benches/configs/everyday/pendulum.yaml", "torque", 0.4, 0.6),
    ("benches/configs/everyday/four-body.yaml", "m", 0.3, 0.44),
]


def ask(address: str, **request: Any) -> Any:
    headers = {"Content-Type": "application/json"}
    with urllib.request.urlopen(
        urllib.request.Request(f"{address}api", json.dumps(request).encode(), headers)
    ) as answer:
        return json.load(answer)


def pictures_a_second(address: str, parameter: str, low: float, high: float) -> float:
    began = time.perf_counter()
    for move in range(MOVES):
        value = f"{low + (high - low) * move / MOVES:.4f}"
        opened = ask(
            address, task="open", edits=[{"path": ["problem", "parameters", parameter], "value": value}]
        )
        view = {"x": opened["x"], "y": opened["y"], "size": [800, 800]}
        ask(address, task="coarse", config=opened["config"], methods=opened["methods"], view=view)
    return MOVES / (time.perf_counter() - began)


def time_sliders() -> None:
    print("\nslider             pictures a second")
    for config, parameter, low, high in SLIDERS:
        command = [str(Path(RENDER).with_name("basins")), "view", str(ROOT / config), "--no-open"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
            try:
                found = (re.search(r"http://\S+/", line) for line in server.stdout or [])
                address = next(filter(None, found))[0]
                print(f"{Path(config).stem:18} {pictures_a_second(address, parameter, low, high):6.1f}")
            finally:
                server.terminate()
