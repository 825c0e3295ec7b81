"""Snakemake's own checks of the rules."""

import re
import subprocess
import sys

from project import ROOT

# Every job runs in the environment of the run, so no rule has one of its own.
NOT_WANTED = "Specify a conda environment or container for each rule."


def test_it_finds_nothing_but_the_lack_of_conda(tmp_path):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    done = subprocess.run([*command, "--lint"], cwd=tmp_path, capture_output=True, text=True)
    assert set(re.findall(r"^ +\* (.*):$", done.stderr, re.MULTILINE)) == {NOT_WANTED}
