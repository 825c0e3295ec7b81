"""The default workflow's plan under the Slurm profile, and the same after a checkpoint."""

import json
import subprocess
import sys
from collections import defaultdict

import pytest

from project import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("bundles")]
SIZES = {"resample_files": 24, "train_model": 8, "prepare_series": 2}
# Snakemake forms its groups again, as it does after each checkpoint.
SHOW_BUNDLES = """
import json, os
from snakemake.cli import main
from snakemake.dag import DAG

def show(dag):
    def bundles():
        groups = {dag.get_job_group(job) for job in dag.needrun_jobs()} - {None}
        return sorted(sorted(str(job.log[0]) for job in group) for group in groups)

    def downloads(job):
        upstream = dag.bfs(dag.dependencies, job)
        return sorted(str(j.log[0]) for j in upstream if j.rule.name == "download_files")

    first = bundles()
    for _ in range(3):
        dag.update_groups()
    series = [job for job in dag.jobs if job.rule.name == "prepare_series"]
    needs = {job.wildcards.study: downloads(job) for job in series}
    with open("bundles.json", "w") as file:
        json.dump({"first": first, "later": bundles(), "downloads": needs}, file)
    os._exit(0)

DAG.stats = show
main()
"""


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundles")
    words = ["--dry-run", "--profile", ROOT / "config/slurm", "--snakefile", ROOT / "Snakefile"]
    command = [sys.executable, "-c", SHOW_BUNDLES, *words]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return json.loads((folder / "bundles.json").read_text())


def of_rule(plan, rule):
    return [bundle for bundle in plan["first"] if any(f"/{rule}/" in log for log in bundle)]


@pytest.mark.parametrize("rule", SIZES)
def test_bundles_fill_their_size_and_never_pass_it(plan, rule):
    assert max(map(len, of_rule(plan, rule))) == SIZES[rule]


def test_no_bundle_mixes_studies(plan):
    for bundle in of_rule(plan, "train_model") + of_rule(plan, "prepare_series"):
        assert len({log.split("/")[2].removesuffix(".log") for log in bundle}) == 1


def test_no_study_waits_for_the_downloads_of_another(plan):
    readers = defaultdict(set)
    for study, downloads in plan["downloads"].items():
        for log in downloads:
            readers[log.replace("download_files", "resample_files")].add(study)
    for bundle in of_rule(plan, "resample_files"):
        assert readers[bundle[0]]
        assert all(readers[log] == readers[bundle[0]] for log in bundle)


def test_a_checkpoint_moves_no_job_to_another_bundle(plan):
    assert plan["first"] and plan["later"] == plan["first"]
