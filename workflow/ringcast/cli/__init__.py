"""The `ringcast` command."""

import argparse
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from ringcast.errors import RingcastError

PACKAGE = Path(__file__).parents[1]
# A wheel carries the Snakefile and the config inside the package; a checkout has them above it.
PROJECT = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
NOAA = "https://services.swpc.noaa.gov/"


def main(words: list[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    try:
        if words[:1] == ["run"]:
            return run_workflow(words[1:])
        if words[:1] == ["demo"] and not {"-h", "--help"} & set(words):
            return run_demo(words[1:])
        arguments = parser().parse_args(words)
        # The matrices are small, and threads that wait for a busy core make them ten times slower.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        from ringcast.operation.command import run

        run(arguments)
    except (RingcastError, OSError) as error:
        print(f"ringcast: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def run_workflow(words: list[str]) -> int:
    """Snakemake in the current folder. A `--cores` among the words replaces ours."""
    start = [
        "--snakefile",
        str(PROJECT / "Snakefile"),
        "--workflow-profile",
        str(PROJECT / "profiles/default"),
    ]
    cores = [] if any(word.startswith("--profile") for word in words) else ["--cores", "all"]
    return subprocess.run([sys.executable, "-m", "snakemake", *start, *cores, *words]).returncode


def run_demo(words: list[str]) -> int:
    from ringcast.simulate.archive import write_archive

    write_archive(Path("demo/archive"))
    status = run_workflow(
        ["--configfile", str(PROJECT / "config/demo.yaml"), "--directory", "demo", *words]
    )
    if status == 0:
        print(f"The report, on simulated data: {Path('demo/results/report/index.html').resolve()}")
    return status


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="ringcast", description="Forecasts of geomagnetic storms.")
    top.add_argument("--version", action="version", version=version("ringcast"))
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser(
        "run", help="the workflow, in the current folder; takes Snakemake's arguments"
    )
    commands.add_parser("demo", help="the workflow on a simulated archive, in demo/")
    add = commands.add_parser(
        "forecast", help="forecast from your own files or the live feed"
    ).add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="solar wind and past index, in any mix of formats",
    )
    add(
        "--index",
        type=lambda name: name.lower().replace("-", ""),
        choices=["dst", "symh"],
        help="what to forecast",
    )
    add("--at", metavar="TIME", help="forecast from this moment (UTC), not from the newest data")
    add("--history", action="store_true", help="forecast from every row")
    add(
        "--output",
        type=Path,
        metavar="OUT",
        help="write the forecast table as .csv, .parquet or .json",
    )
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=Path("forecast.png"),
        metavar="PNG",
        help="draw it (default: forecast.png)",
    )
    add("--explain", action="store_true", help="show what each input adds")
    add("--model", type=Path, metavar="DIR", help="a model that the workflow trained")
    add("--live", action="store_true", help="read NOAA's real-time wind and quick-look Dst")
    add(
        "--address",
        default=os.environ.get("RINGCAST_LIVE_ADDRESS", NOAA),
        metavar="URL",
        help="of the live feed (default: %(default)s)",
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="LABEL=NAME",
        help="read the column LABEL as NAME; may be repeated",
    )
    add(
        "--wind-at",
        choices=["l1", "earth"],
        help="where the wind of a CSV, TSV or Parquet file was measured",
    )
    add("--day-first", action="store_const", const=True, help="01/02/2003 is 1 February")
    add(
        "--month-first",
        action="store_const",
        const=False,
        dest="day_first",
        help="01/02/2003 is 2 January",
    )
    return top
