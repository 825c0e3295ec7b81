"""The command's flags."""

import os
from argparse import ArgumentParser
from importlib.metadata import version
from pathlib import Path

NOAA = "https://services.swpc.noaa.gov/"


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="ringcast", description="Forecasts of geomagnetic storms.")
    top.add_argument("--version", action="version", version=version("ringcast"))
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    add = commands.add_parser
    add("run", help="the workflow, in the current folder; takes Snakemake's arguments")
    add("demo", help="the workflow on a simulated archive, in demo/")
    _add_forecast(add("forecast", help="forecast from your own files or the live feed"))
    _add_read(add("read", help="show what ringcast understands of your files, and convert them"))
    return top


def _add_forecast(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="solar wind and past index, in any mix of formats",
    )
    add("--index", type=_index_name, choices=["dst", "symh"], help="what to forecast")
    add("--at", metavar="TIME", help="forecast from this moment (UTC), not from the newest data")
    add("--history", action="store_true", help="forecast from every row")
    add("--replay", action="store_true", help="forecast as if live, at every quarter of an hour")
    add(
        "--index-delay",
        type=float,
        metavar="MINUTES",
        help="from the end of an index's bin until it is known (default: 30 with --replay or --at)",
    )
    add("--threshold", type=float, metavar="NT", help="give this level's chance (default: -100)")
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
    _add_reading_flags(command)


def _add_read(command: ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="measurements, in any mix of formats")
    add(
        "--output",
        type=Path,
        metavar="OUT",
        help="write them in our columns and in GSM, as .csv, .parquet or .json",
    )
    _add_reading_flags(command)


def _add_reading_flags(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="LABEL=NAME",
        help="read the column LABEL as NAME, such as bz, time or unused; may be repeated",
    )
    add(
        "--wind-at",
        choices=["l1", "earth"],
        help="where the wind was measured, for files that do not say",
    )
    add("--day-first", action="store_const", const=True, help="01/02/2003 is 1 February")
    add(
        "--month-first",
        action="store_const",
        const=False,
        dest="day_first",
        help="01/02/2003 is 2 January",
    )


def _index_name(text: str) -> str:
    """SYM-H is symh."""
    return text.lower().replace("-", "")
