"""What planning/snakemake_internals.py relies on. A failure here means that Snakemake changed."""

import re
import subprocess
import sys
from base64 import urlsafe_b64encode

import pytest

from project import ROOT

SNAKEFILE = """
import sys
import threading

sys.path.insert(0, LIBRARY)
from ringcast.planning import snakemake_internals

snakemake_internals.limit_connections(workflow, 1)
if config.get("leave"):
    snakemake_internals.leave_records_to_the_submitter(workflow)

def inputs(wildcards):
    print("targets:", sorted(snakemake_internals.command_line_targets(workflow, rules)))
    return ["a.txt", "b.txt"]

class ReportedTimer(threading.Timer):
    def start(self):
        print("timer started")
        super().start()

threading.Timer = ReportedTimer

rule both:
    input: inputs

rule fetch:
    output: "{name}.txt"
    resources: connections=1
    shell: "touch {output}"

onstart:
    if config.get("drop"):
        snakemake_internals.drop_default_rate_limit(workflow)
"""


def run(folder, *words):
    library = repr(str(ROOT / "workflow"))
    (folder / "Snakefile").write_text(SNAKEFILE.replace("LIBRARY", library))
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--scheduler", "greedy", *words]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def default_run(tmp_path_factory):
    return run(tmp_path_factory.mktemp("internals"))


def test_the_targets_are_those_typed(default_run, tmp_path):
    assert "targets: []" in default_run
    assert "targets: ['a.txt', 'both']" in run(tmp_path, "--dry-run", "both", "a.txt")


def test_one_connection_runs_one_job_at_a_time(default_run):
    assert set(re.findall(r"Execute (\d+) jobs", default_run)) == {"1"}


@pytest.mark.slow
@pytest.mark.parametrize("leave", [0, 1])
def test_what_a_node_finished_unrecorded_is_done_again(tmp_path, leave):
    """`leave_records_to_the_submitter` can go once Snakemake reruns the job without it."""
    marker = tmp_path / ".snakemake/incomplete" / urlsafe_b64encode(b"a.txt").decode()
    marker.parent.mkdir(parents=True)
    marker.write_text('{"external_jobid": "1"}')  # as the submitter leaves it
    run(tmp_path, "a.txt", "--mode", "remote", "--ignore-incomplete", "--config", f"leave={leave}")
    assert (tmp_path / "a.txt").exists()
    printed = run(tmp_path, "a.txt", "--rerun-incomplete", "--dry-run")
    assert ("Nothing to be done" in printed) != leave


def test_the_default_rate_limit_still_starts_timers(default_run):
    """`drop_default_rate_limit` can go once this fails."""
    assert default_run.count("timer started") >= 2


def test_dropping_the_rate_limit_stops_the_timers(tmp_path):
    assert "timer started" not in run(tmp_path, "--config", "drop=1")


def test_a_sites_lower_rate_limit_stays(tmp_path):
    printed = run(tmp_path, "--max-jobs-per-timespan", "50/1s", "--config", "drop=1")
    assert "timer started" in printed
