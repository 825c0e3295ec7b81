"""`ringcast run` and `ringcast demo`, which start Snakemake."""

import os
import signal
import subprocess
import sys
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries the Snakefile and the config inside the package; a checkout has them above it.
PROJECT = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
SNAKEFILE = str(PROJECT / "Snakefile")
OWN_OUTPUT_FLAG = "--snakemake-output"
WHOLE_DEMO_FLAG = "--all"
# With any of these, the user or a profile has decided how many cores to use.
FLAGS_ON_CORES = ("--cores", "-c", "--jobs", "-j", "--profile")


def run_workflow(words: list[str]) -> int:
    """Run Snakemake in the current folder, by default on all cores and with ringcast's logger."""
    command = [sys.executable, "-m", "snakemake"]
    if not any(word.startswith((OWN_OUTPUT_FLAG, "--logger")) for word in words):
        command += ["--logger", "ringcast"]
    command += ["--snakefile", SNAKEFILE]
    command += ["--workflow-profile", str(PROJECT / "profiles/default")]
    has_cores = any(word.startswith(FLAGS_ON_CORES) for word in words)
    if not has_cores and "SNAKEMAKE_PROFILE" not in os.environ:
        command += ["--cores", "all"]
    return _wait_for([*command, *(_resolved(word) for word in words if word != OWN_OUTPUT_FLAG)])


def _resolved(word: str) -> str:
    """Resolve a path such as config/slurm to ringcast's own, unless the current folder has it."""
    is_shipped = word.startswith("config/") and (PROJECT / word).exists()
    return str(PROJECT / word) if is_shipped and not Path(word).exists() else word


def _wait_for(command: list[str]) -> int:
    """Run Snakemake and return its exit status. A stop signal goes to it, so it can tidy up."""
    with subprocess.Popen(command) as snakemake:
        earlier = signal.signal(signal.SIGTERM, lambda number, _: snakemake.send_signal(number))
        try:
            return snakemake.wait()
        except KeyboardInterrupt:  # the terminal has told it too
            snakemake.wait()
            raise
        finally:
            signal.signal(signal.SIGTERM, earlier)


def run_demo(words: list[str]) -> int:
    """Run the workflow on a simulated archive in demo/."""
    from ringcast.simulate.archive import write_archive

    is_whole = WHOLE_DEMO_FLAG in words
    minutes = 5 if is_whole else 2
    print(
        f"The demo runs on simulated data, and takes about {minutes} minutes on 2 cores.",
        file=sys.stderr,
    )
    write_archive(Path("demo/archive"))
    names = ["demo"] if is_whole else ["demo", "demo_quick"]
    configs = [str(PROJECT / f"config/{name}.yaml") for name in names]
    others = [word for word in words if word != WHOLE_DEMO_FLAG]
    return run_workflow(["--configfile", *configs, "--directory", "demo", *others])
