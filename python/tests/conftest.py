import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

matplotlib.use("agg")


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def command(tmp_path):
    """Runs a script that the wheel installed."""

    def run(name, *arguments):
        program = Path(sys.executable).with_name(name)
        return subprocess.run([program, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True)

    return run
