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
    def __init__(self, folder, mirror):
        self.folder = folder
        for name in ("workflow", "profiles", "envs"):
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "shipped")
            )
        shutil.copytree(
            ROOT / "config", folder / "config", ignore=shutil.ignore_patterns("studies")
        )
        shutil.copy(ROOT / "Snakefile", folder)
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
        (self.folder / "config/config.yaml").write_text(
            yaml.safe_dump(self.config, sort_keys=self.sort_keys)
        )
        return [sys.executable, "-m", "snakemake", "--cores", str(cores), *words]

    def run(self, *words, fails=False, cores=2, env=None, **options):
        """What Snakemake printed."""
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
        """In a process group of its own, so that a test can kill it whole."""
        return subprocess.Popen(
            self.command(*words),
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def due(self, *words):
        return jobs(self.run("--dry-run", *words))

    def edit(self, path, old, new):
        file = self.folder / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new, 1))

    def forecasts(self, model="trees", study="tiny"):
        return pd.read_parquet(self.folder / f"results/{study}/forecasts/{model}.parquet")


def jobs(printed):
    """Each job by its log's name, such as train_model/tiny/trees/fixed."""
    return set(re.findall(r"^ +log: logs/(\S+)\.log", printed, re.MULTILINE))
