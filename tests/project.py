"""A copy of the workflow with one tiny study, for tests that run Snakemake."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).parents[1]
STORMS = (
    "storm\tfirst_day\tlast_day\trole\n1\t2001-01-20\t2001-01-27\ttrain\n"
    "2\t2001-02-04\t2001-02-11\ttrain\n3\t2001-02-19\t2001-02-26\ttest\n"
)


class Project:
    def __init__(self, folder, mirror, figures=False):
        """Copy the workflow. Figures take most of a tiny study's time, so they are optional."""
        self.folder = folder
        left_out = shutil.ignore_patterns("shipped", "studies")
        for name in ("workflow", "profiles", "envs", "config"):
            shutil.copytree(ROOT / name, folder / name, ignore=left_out)
        shutil.copy(ROOT / "Snakefile", folder)
        if not figures:
            self.append("workflow/ringcast/report/figure_files.py", "def save_figure(*_): pass")
        (folder / "storms.tsv").write_text(STORMS)
        self.study = {
            "series": "omni_1h",
            "catalogue": "storms.tsv",
            "leads_minutes": [60],
            "split": {"kind": "fixed"},
            "models": ["persistence", "trees"],
        }
        self.config = {
            "mirror": str(mirror),
            "network": {"retries": 1, "backoff_seconds": 0, "timeout_seconds": 20},
            "studies": {"tiny": self.study},
            "models": {
                "persistence": {"method": "persistence"},
                "trees": {
                    "method": "gbm",
                    "inputs": ["bz", "speed"],
                    "trees": 10,
                    "column_share": 0.7,
                },
            },
        }
        self.sort_keys = True

    def command(self, *words, cores=2):
        config = yaml.safe_dump(self.config, sort_keys=self.sort_keys)
        (self.folder / "config/config.yaml").write_text(config)
        return [sys.executable, "-m", "snakemake", "--cores", str(cores), *words]

    def run(self, *words, fails=False, cores=2, env=None, **options):
        """Run Snakemake, and return what it printed."""
        done = subprocess.run(
            self.command(*words, cores=cores),
            cwd=self.folder,
            env=os.environ | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )
        assert (done.returncode != 0) == fails, done.stdout[-2500:]
        return done.stdout

    def start(self, *words):
        """Start a run in its own process group, so that a test can kill it whole."""
        return subprocess.Popen(
            self.command(*words),
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def due(self, *words):
        """The jobs that a run would start."""
        return jobs(self.run("--dry-run", *words))

    def append(self, path, text):
        with (self.folder / path).open("a") as file:
            file.write(f"\n{text}\n")

    def change_code(self, module):
        """Add a statement to a file of the library, whatever else it holds."""
        self.append(f"workflow/ringcast/{module}", "CHANGED = True")

    def first_page(self):
        return (self.folder / "results/report/index.html").read_text()

    def listed_as(self, label):
        """The studies that the first page lists after a label, such as "Missing"."""
        found = re.search(rf"{label}[^.:<]*: ([\w, ]+)", self.first_page())
        return found[1].split(", ") if found else []

    def forecasts(self, model="trees", study="tiny"):
        return pd.read_parquet(self.folder / f"results/{study}/forecasts/{model}.parquet")


def says(text, *facts):
    """Count the lines of the text that name all of these facts."""
    return sum(all(fact in line for fact in facts) for line in text.splitlines())


def jobs(printed):
    """Name each job by its log, such as train_model/tiny/trees/fixed."""
    return set(re.findall(r"^ +log: logs/(\S+)\.log", printed, re.MULTILINE))
