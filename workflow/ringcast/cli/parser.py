"""The command's flags."""

import os
import re
from argparse import ArgumentParser, ArgumentTypeError
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

from ringcast.downloads.noaa import NOAA
from ringcast.targets import DAILY_PEAKS, KP, TARGETS, index_key

SECONDS_IN = {"s": 1, "": 60, "m": 60, "min": 60, "h": 3600}
LONGEST_INTERVAL = timedelta(days=1)
COMMANDS = {
    "run": "Run the workflow in the current folder. It takes Snakemake's arguments. "
    "--snakemake-output shows Snakemake's own text in place of the progress bars.",
    "demo": "Run the workflow on simulated data, in the folder demo/.",
    "new": "Write a project folder with a model and a study to start from.",
    "check": "Test that a model uses no future data, can be reloaded, and is reproducible.",
    "forecast": "Forecast the next hours, for a past date, from your own files, or live.",
    "outlook": "Give the probability of a storm on each of the next three days.",
    "score": "Score a forecast table or a watcher's record, and verify its alerts.",
    "read": "Show how ringcast reads your files, and convert them.",
    "watch": "Keep a page of live forecasts up to date, and send alerts.",
}


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="ringcast",
        description="Forecast geomagnetic storms, and compare methods of forecasting them.",
        epilog="`ringcast COMMAND --help` explains a command's options.",
    )
    top.add_argument("--version", action="version", version=version("ringcast"))
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    named = {
        name: commands.add_parser(name, help=purpose, description=purpose)
        for name, purpose in COMMANDS.items()
    }
    named["demo"].add_argument("--all", action="store_true", help="run every study and model")
    named["new"].add_argument("folder", type=Path, metavar="FOLDER", help="the folder to write")
    named["check"].add_argument(
        "model", metavar="MODEL", help="a model of the config, or a file in models/"
    )
    _add_forecast(named["forecast"])
    _add_outlook(named["outlook"])
    _add_score(named["score"])
    _add_read(named["read"])
    _add_watch(named["watch"])
    return top


def _add_forecast(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="files of the solar wind and the past index (default: fetch them for the date)",
    )
    add(
        "--index",
        type=index_key,
        choices=TARGETS,
        help="the index to forecast; hp30 and ae need --model",
    )
    add(
        "--at",
        metavar="TIME",
        help="issue the forecast at this time (UTC), from what was known then",
    )
    _add_period(command, "of a replay or a history")
    _add_mirror(command)
    add("--history", action="store_true", help="forecast from every row, with no delays")
    add("--replay", action="store_true", help="forecast every 15 minutes, as if live")
    add(
        "--index-delay",
        type=float,
        metavar="MINUTES",
        help="the publishing delay of the index (default: 30 with --replay or --at)",
    )
    add(
        "--threshold",
        type=_level,
        metavar="LEVEL",
        help="give the probability of this level (default: -100 nT, or G1 for Kp)",
    )
    add(
        "--output",
        type=Path,
        metavar="OUT",
        help="write the forecast table as .csv, .parquet, .json or .nc",
    )
    add(
        "--plot",
        nargs="*",
        metavar="PNG|TIME",
        help="draw the forecast (default: forecast.png); two times limit the period",
    )
    add("--explain", action="store_true", help="show how much each input adds to the forecast")
    _add_models(command, "to forecast with")
    add("--live", action="store_true", help="read NOAA's real-time solar wind, and its Dst or Kp")
    _add_address(command)
    _add_reading_flags(command)


def _add_outlook(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="files of the index and the solar wind (default: fetch them for the date)",
    )
    add("--index", type=index_key, choices=DAILY_PEAKS, help="the index to forecast (default: dst)")
    add(
        "--cmes",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="files of CMEs, as DONKI's JSON or as a table",
    )
    add("--at", metavar="TIME", help="the issue time (UTC; default: the end of the data)")
    _add_period(command, "of a replay")
    _add_mirror(command)
    add("--replay", action="store_true", help="issue every 6 h from 00 UTC, or for Kp from 04 UTC")
    add(
        "--output", type=Path, metavar="OUT", help="write the table as .csv, .parquet, .json or .nc"
    )
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=Path("outlook.png"),
        metavar="FILE",
        help="draw the outlook (default: outlook.png)",
    )
    add("--model", type=Path, metavar="DIR", help="use a model that the workflow trained")
    add("--live", action="store_true", help="read NOAA's feed, and fetch the CMEs from DONKI")
    _add_address(command)
    _add_service_addresses(command)
    _add_reading_flags(command)


def _add_score(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "path",
        type=Path,
        metavar="PATH",
        help="a forecast table, or a watcher's or a study's folder",
    )
    add(
        "files", nargs="*", type=Path, metavar="FILE", help="files of observations to score against"
    )
    _add_period(command, "to score")
    add("--index", type=index_key, choices=TARGETS, help="the index, if the table does not say")
    add(
        "--threshold",
        type=_level,
        metavar="LEVEL",
        help="the level of the probabilities and alerts (default: the table's or the watcher's)",
    )
    add(
        "--chance",
        type=_probability,
        metavar="P",
        help="the probability at which a replay alerts (default: 0.5)",
    )
    add("--output", type=Path, metavar="OUT", help="write every score, with its interval, as .csv")
    _add_reading_flags(command)


def _add_watch(command: ArgumentParser) -> None:
    add = command.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder for the page and the record")
    add(
        "--every",
        type=_interval,
        metavar="MINUTES",
        help="the time between updates (default: 5); it may have a unit, as in 90s",
    )
    add("--once", action="store_true", help="update once and exit, as for cron")
    _add_address(command)
    _add_service_addresses(command)
    add(
        "--serve",
        type=int,
        nargs="?",
        const=8000,
        metavar="PORT",
        help="serve the page (default port: 8000)",
    )
    add("--host", help="the address to serve on (default: 127.0.0.1)")
    add(
        "--notify", metavar="COMMAND", help="run this for each alert, and pass it the alert as JSON"
    )
    add(
        "--threshold",
        type=_level,
        action="append",
        default=[],
        metavar="LEVEL",
        help="alert at this Dst (default: -100), or at one of G1 to G5; give it twice for both",
    )
    add(
        "--chance",
        type=_probability,
        default=0.5,
        metavar="P",
        help="alert when that level is this probable, as in 0.5 (the default) or 50%%",
    )
    _add_models(command, "to run beside the shipped one")
    add(
        "--headline",
        type=Path,
        metavar="DIR",
        help="use this trained model for the headline and the alerts",
    )
    add("--demo", action="store_true", help="play a simulated storm quickly, without a network")


def _add_period(command: ArgumentParser, purpose: str) -> None:
    add = command.add_argument
    add("--start", metavar="TIME", help=f"the first issue time {purpose} (UTC)")
    add("--end", metavar="TIME", help="the last issue time; a day alone includes all of it")


def _add_mirror(command: ArgumentParser) -> None:
    command.add_argument(
        "--mirror",
        metavar="DIR",
        help="a folder or URL with a copy of the archives (default: RINGCAST_MIRROR, or NASA's)",
    )


def _add_models(command: ArgumentParser, purpose: str) -> None:
    command.add_argument(
        "--model",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help=f"a model that the workflow trained, {purpose}; may be repeated",
    )


def _add_address(command: ArgumentParser) -> None:
    command.add_argument(
        "--address",
        default=os.environ.get("RINGCAST_LIVE_ADDRESS", NOAA),
        metavar="URL",
        help=f"the live feed's address (default: RINGCAST_LIVE_ADDRESS, or {NOAA})",
    )


def _add_service_addresses(command: ArgumentParser) -> None:
    for name, up_to in {"DONKI": "CME?startDate", "OMNI": "omni/", "GFZ": "json/"}.items():
        command.add_argument(
            f"--{name.lower()}-address",
            default=os.environ.get(f"RINGCAST_{name}_ADDRESS"),
            metavar="URL",
            help=f"{name}'s address, without {up_to} (default: its own; none with --address)",
        )


def _add_read(command: ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="files of measurements, in any format")
    add(
        "--output",
        type=Path,
        metavar="OUT",
        help="write the data with ringcast's column names, as .csv, .parquet or .json",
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
        help="where the solar wind was measured, unless a file records it",
    )
    add("--day-first", action="store_const", const=True, help="read 01/02/2003 as 1 February")
    add(
        "--month-first",
        action="store_const",
        const=False,
        dest="day_first",
        help="read 01/02/2003 as 2 January",
    )


def _interval(text: str) -> timedelta:
    found = re.fullmatch(r"(\d*\.?\d+) ?(s|m|min|h|)", text.strip())
    seconds = float(found[1]) * SECONDS_IN[found[2]] if found else 0
    if not 0 < seconds <= LONGEST_INTERVAL.total_seconds():
        raise ArgumentTypeError(f"'{text}' is not a time of up to a day, such as 5, 90s or 1h")
    return timedelta(seconds=seconds)


def _level(text: str) -> float:
    try:
        return float(KP.levels.get(text.strip().upper(), text))
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is neither a number nor one of G1 to G5") from None


def _probability(text: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+) ?(%?)", text.strip())
    share = float(found[1]) / (100 if found[2] else 1) if found else 0
    if not 0 < share < 1:
        raise ArgumentTypeError(
            f"'{text}' is not a probability between 0 and 1, such as 0.5 or 50%"
        )
    return share
