"""`ringcast run` and `ringcast demo`"""

import subprocess
import sys
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries the Snakefile and the config inside the package; a checkout has them above it.
PROJECT = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]


def run_workflow(words: list[str]) -> int:
    """Snakemake in the current folder. A `--cores` among the words replaces ours."""
    command = [sys.executable, "-m", "snakemake"]
    command += ["--snakefile", str(PROJECT / "Snakefile")]
    command += ["--workflow-profile", str(PROJECT / "profiles/default")]
    if not any(word.startswith("--profile") for word in words):
        command += ["--cores", "all"]
    return subprocess.run([*command, *words]).returncode


def run_demo(words: list[str]) -> int:
    """Every study, on a simulated archive in demo/."""
    from ringcast.simulate.archive import write_archive

    write_archive(Path("demo/archive"))
    config = PROJECT / "config/demo.yaml"
    status = run_workflow(["--configfile", str(config), "--directory", "demo", *words])
    if status == 0:
        print(f"The report, on simulated data: {Path('demo/results/report/index.html').resolve()}")
    return status
