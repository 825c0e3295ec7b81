"""What the small environment lacks is named in one line."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

MODELS = Path(__file__).parents[1] / "release/simulated/models/dst"
ABSENT = ["torch", "xgboost", "sklearn", "scipy", "snakemake", "rich", "yaml", "netCDF4"]


@pytest.fixture
def command(hourly, tmp_path):
    hourly[:500].to_csv(tmp_path / "in.csv")
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({ABSENT})); "
        "from ringcast.cli import main; sys.exit(main())"
    )

    def command(*words):
        words = [sys.executable, "-c", code, *words]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)

    return command


def assert_names(library, done):
    assert done.returncode == 1
    assert done.stderr.startswith("ringcast: ") and f"library {library}," in done.stderr
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(("model", "library"), [("gru", "torch"), ("gbm", "xgboost")])
def test_a_model_without_its_library_is_not_called_damaged(command, model, library):
    assert_names(library, command("forecast", "in.csv", "--model", MODELS / model))


def test_a_model_of_the_method_ringcast_needs_none_of_them(command):
    done = command("forecast", "in.csv", "--model", MODELS / "ringcast")
    assert done.returncode == 0, done.stderr
    assert "Dst forecast from" in done.stdout


def test_a_method_that_does_not_exist_is_no_missing_library(command, tmp_path):
    about = shutil.copytree(MODELS / "persistence", tmp_path / "model") / "model.json"
    about.write_text(about.read_text().replace('"persistence"', '"gone"'))
    assert "Supply 'models/gone.py'" in command("forecast", "in.csv", "--model", "model").stderr


def test_a_netcdf_file_without_its_library(command, tmp_path):
    (tmp_path / "in.nc").write_bytes(b"CDF\x01" + bytes(100))
    assert_names("netCDF4", command("read", "in.nc"))
