"""The commands where the home folder cannot be written, as in many containers."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from ringcast.simulate.sun import write_frames
from ringcast.storage.caches import VARIABLES

pytestmark = pytest.mark.slow


def run(folder, *words):
    (folder / "tmp").mkdir()
    inherited = {name: value for name, value in os.environ.items() if name not in VARIABLES}
    variables = inherited | {"HOME": "/dev/null/home", "TMPDIR": str(folder / "tmp")}
    program = Path(sys.executable).with_name("ringcast")
    done = subprocess.run(
        [program, *words], cwd=folder, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "/dev/null/home" not in done.stderr
    assert list((folder / "tmp").iterdir()) == []


def test_a_run_with_images(tmp_path, archive):
    """Snakemake, astropy and sunpy each want a folder of their own."""
    times = pd.date_range("2001-01-20", periods=2, freq="2h")
    write_frames(tmp_path / "frames", times, [], seed=0)
    config = ["--config", f"mirror={archive}", "images=frames"]
    run(tmp_path, "run", "data/frames/folder.json", *config)
    assert "2001-01-20" in (tmp_path / "data/frames/folder.json").read_text()


def test_a_forecast_that_fetches_and_draws(tmp_path, archive):
    words = ["--index", "dst", "--at", "2001-06-01", "--mirror", archive, "--plot", "storm.png"]
    run(tmp_path, "forecast", *words)
    assert (tmp_path / "storm.png").exists()
