"""Several studies through the Slurm profile, against a local run. tests/slurm.sh runs this."""

import os
import re
import subprocess
from collections import Counter
from pathlib import Path

import pandas as pd
import yaml

from ringcast.simulate.archive import write_archive

ROOT = Path(__file__).parents[2]
WORK = Path.cwd()
QUICK_START = Path(__file__).parents[1] / "quick_start"
ON_SLURM = [
    *("--profile", str(ROOT / "config/slurm"), "--slurm-no-account"),
    *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "3"),
    *("--seconds-between-status-checks", "2", "--slurm-logdir", "site_logs"),
]
# Python runs this at each start, so that a job that starts twice is seen whatever Snakemake says.
NOTE_THE_JOB = """
import sys
if sys.orig_argv[1:3] == ["-m", "ringcast.stages"]:
    with open("started.txt", "a") as file:
        file.write(sys.orig_argv[sys.orig_argv.index("--log") + 1] + "\\n")
"""
OWN_MODEL = """
from ringcast.methods.baselines.persistence import Persistence
from ringcast.methods.baselines.settings import PersistenceSettings as Settings
from .scale import FACTOR

class Own(Persistence):
    def predict(self, series, times):
        return {"forecast": FACTOR * super().predict(series, times)["forecast"]}
"""
BUNDLES = {"large": 2, "small": 2, "found": 0, "sets": 0, "twin": 0}  # of trainings
SETS = ["storm_0-storm_7", "storm_8-storm_12"]


def write_config():
    for name, count in [("large", 10), ("small", 3), ("sets", 13)]:
        firsts = pd.date_range("2001-01-20", periods=count, freq="15D")
        lasts = firsts + pd.Timedelta(days=5)
        storms = {"storm": range(count), "first_day": firsts, "last_day": lasts}
        pd.DataFrame(storms).to_csv(f"{name}.csv", index=False)
    shared = {"series": "omni_1h", "leads_minutes": [60], "split": {"kind": "leave_one_out"}}
    studies = {
        "large": shared | {"catalogue": str(WORK / "large.csv"), "models": ["burton"]},
        "small": shared | {"catalogue": str(WORK / "small.csv"), "models": ["mixture"]},
        "found": shared | {"detect": {"days": ["2001-01-16", "2001-02-28"]}, "models": ["own"]},
    }
    studies["sets"] = shared | {"catalogue": str(WORK / "sets.csv"), "models": ["set_mixture"]}
    studies["twin"] = studies["sets"] | {"shares_with": "sets"}
    models = {
        "own": {"method": "own", "minutes": 2},
        "part": {"method": "svr", "learners": 2, "steps": 20, "landmarks": 20, "minutes": 3},
        "mixture": {"method": "bagging", "families": ["part"], "minutes": 3},
    }
    models["set_part"] = models["part"] | {"folds_per_job": 8}
    models["set_mixture"] = models["mixture"] | {"families": ["set_part"], "folds_per_job": 8}
    config = {"mirror": str(WORK / "archive"), "studies": studies, "models": models}
    Path("studies.yaml").write_text(yaml.safe_dump(config))


def run(folder, *words):
    """Run in this folder, and count how often each job has started there."""
    Path(folder, "models").mkdir(parents=True, exist_ok=True)
    Path(folder, "models/own.py").write_text(OWN_MODEL)
    Path(folder, "models/scale.py").write_text("FACTOR = 0.9\n")
    command = ["ringcast", "run", *BUNDLES, "--configfile", WORK / "studies.yaml", *words]
    environment = os.environ | {"PYTHONPATH": f"{WORK}:{QUICK_START}"}
    if folder == "cluster":
        environment["HOME"] = "/dev/null/home"
    subprocess.run(command, cwd=folder, env=environment, check=True, timeout=900)
    return Counter(Path(folder, "started.txt").read_text().split())


def slurm(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()


def leave_a_job(folder, name):
    (WORK / folder).mkdir(exist_ok=True)
    slurm("sbatch", "--hold", "--chdir", WORK / folder, "--job-name", name, "--wrap", "true")


def main():
    write_archive(Path("archive"), images=False)
    write_config()
    Path("sitecustomize.py").write_text(NOTE_THE_JOB)
    leave_a_job("cluster", "ringcast_" + "0" * 36)  # as a killed run would
    leave_a_job("cluster", "the_users_own")
    on_cluster = run("cluster", *ON_SLURM, "--slurm-jobname-prefix", "site")
    (name,) = set(slurm("squeue", "--noheader", "--states", "COMPLETED", "--format", "%j"))
    assert name.startswith("site_")
    leave_a_job("cluster", name)
    leave_a_job("elsewhere", name)
    Path("cluster/results/report/index.html").unlink()
    again = run("cluster", *ON_SLURM)
    assert list(again - on_cluster) == ["logs/write_first_page.log"]  # and nothing else reruns
    local = run("local", "--cores", "1", "--quiet", "all")

    assert on_cluster == local and set(local.values()) == {1}, on_cluster - local
    assert sum("train_model/found" in log for log in local) >= 2
    states = Counter(slurm("squeue", "--noheader", "--states", "all", "--format", "%T"))
    assert states.pop("CANCELLED") == 2 and states.pop("PENDING") == 2
    assert list(states) == ["COMPLETED"], states
    comments = slurm("squeue", "--noheader", "--states", "COMPLETED", "--format", "%k")
    for study, count in BUNDLES.items():
        assert sum(f"short_training.{study}" in each for each in comments) == count, comments
    in_sets = {log for log in local if re.search("train_model/(sets|twin)/", log)}
    models = ("set_part", "set_mixture")
    assert in_sets == {f"logs/train_model/sets/{m}/{name}.log" for m in models for name in SETS}
    assert sum(each.startswith("rule_train_folds") for each in comments) == len(in_sets), comments

    tables = [*Path("local").glob("results/*/forecasts/*"), *Path("local").glob("results/**/*.csv")]
    assert len(tables) > 3 * len(BUNDLES)
    for path in tables:
        assert path.read_bytes() == Path("cluster", *path.parts[1:]).read_bytes(), path
    first_page = Path("cluster/results/report/index.html").read_text()
    assert all(f"{study}/index.html" in first_page for study in BUNDLES)
    print(f"{len(local)} jobs ran once each, in {states['COMPLETED']} of Slurm's.")
    print("The results equal the local ones.")


if __name__ == "__main__":
    main()
