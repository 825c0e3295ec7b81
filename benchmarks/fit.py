"""python benchmarks/fit.py [STUDY...]: a fit of `ringcast`, now and at commit b1115e2.

Run it where the studies have their series and folds. Each fit is the training job of the first
fold, from a cold start on one thread. The CPU seconds are the job's own record, which includes
importing torch and XGBoost. Both commits get the study's `settings:`, over their own defaults.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from ringcast.config.load import read_config
from ringcast.files import read_json
from ringcast.folds.splits import read_folds
from ringcast.planning.study import StudyPlan

EARLIER_COMMIT = "b1115e2"
STUDIES = ["symh", "symh_loso", "dst_arena", "dst_boosted"]
PROJECT = Path(__file__).resolve().parents[1]
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def unpack_earlier_commit(folder: Path) -> None:
    """Only its library."""
    command = ["git", "-C", str(PROJECT), "archive", EARLIER_COMMIT, "workflow"]
    archive = subprocess.check_output(command)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def training_job(study: str) -> list[str]:
    """The command for the study's first fold, but for where it writes."""
    config = read_config(PROJECT, {})
    folds = Path(f"results/{study}/folds.json")
    params = {
        "method": "ringcast",
        "settings": config.studies[study].settings.get("ringcast", {}),
        "task": StudyPlan(study, config, PROJECT).task,
        "fold": next(iter(read_folds(folds))),
    }
    stage = [sys.executable, "-m", "ringcast.stages", "train", json.dumps(params)]
    inputs = ["--series", f"data/series/{study}.parquet", "--folds", str(folds), "--parts"]
    return [*stage, *inputs, "--threads", "1"]


def seconds_of_fit(job: list[str], project: Path) -> float:
    """With the library of `project`."""
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(project / "workflow")}
    with tempfile.TemporaryDirectory() as folder:
        outputs = ["--output", f"{folder}/model", "--log", f"{folder}/log"]
        subprocess.run([*job, *outputs], env=environment, check=True)
        return read_json(Path(folder, "model/cost.json"))["seconds"]


def main() -> None:
    with tempfile.TemporaryDirectory() as earlier_project:
        unpack_earlier_commit(Path(earlier_project))
        for study in sys.argv[1:] or STUDIES:
            job = training_job(study)
            before = seconds_of_fit(job, Path(earlier_project))
            now = seconds_of_fit(job, PROJECT)
            times = f"{before:.1f} s at {EARLIER_COMMIT}, {now:.1f} s now"
            print(f"{study}: {times}, {before / now:.1f} times faster", flush=True)


if __name__ == "__main__":
    main()
