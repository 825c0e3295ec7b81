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


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="ringcast", description="Forecasts of geomagnetic storms.")
    top.add_argument("--version", action="version", version=version("ringcast"))
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    add = commands.add_parser
    add(
        "run",
        help="the workflow, in the current folder. It takes Snakemake's arguments, and "
        "--snakemake-output for Snakemake's own text in place of the progress bars",
    )
    demo = add("demo", help="the workflow on a simulated archive, in demo/")
    demo.add_argument("--all", action="store_true", help="with every model and analysis")
    new = add("new", help="write a project folder with a model and a study to start from")
    new.add_argument("folder", type=Path, metavar="FOLDER")
    check = add("check", help="test that a model has no look-ahead, reloads, and is reproducible")
    check.add_argument("model", metavar="MODEL", help="a model of the config, or a file in models/")
    _add_forecast(add("forecast", help="forecast for a past date, from your own files, or live"))
    _add_outlook(add("outlook", help="the probability of a storm on each of the next three days"))
    _add_score(add("score", help="score a forecast table or a watcher's record, with its alerts"))
    _add_read(add("read", help="show what ringcast understands of your files, and convert them"))
    _add_watch(add("watch", help="keep a page of live forecasts up to date, and send alerts"))
    return top


def _add_forecast(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="solar wind and past index, in any mix of formats (default: fetch them for the date)",
    )
    add(
        "--index",
        type=index_key,
        choices=TARGETS,
        help="what to forecast; hp30 and ae need --model",
    )
    add("--at", metavar="TIME", help="the issue time (UTC); only what was known then is used")
    _add_period(command, "of a replay or a history")
    _add_mirror(command)
    add("--history", action="store_true", help="forecast from every row")
    add("--replay", action="store_true", help="forecast as if live, at every quarter of an hour")
    add(
        "--index-delay",
        type=float,
        metavar="MINUTES",
        help="from the end of an index's bin until it is known (default: 30 with --replay or --at)",
    )
    add(
        "--threshold",
        type=_level,
        metavar="LEVEL",
        help="for the probability (default: -100 nT, or for Kp 5, also written G1)",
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
        help="draw it (default: forecast.png); with a first and a last time, only that period",
    )
    add("--explain", action="store_true", help="show what each input adds")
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
        help="the index and the solar wind (default: fetch them, and the CMEs, for the date)",
    )
    add("--index", type=index_key, choices=DAILY_PEAKS, help="what to forecast (default: dst)")
    add(
        "--cmes",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="CMEs: DONKI's JSON, or a table",
    )
    add("--at", metavar="TIME", help="the issue time (UTC; default: the end of the data)")
    _add_period(command, "of a replay")
    _add_mirror(command)
    add("--replay", action="store_true", help="issue every 6 h, from 00 UTC (Kp: from 04 UTC)")
    add(
        "--output", type=Path, metavar="OUT", help="write the table as .csv, .parquet, .json or .nc"
    )
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=Path("outlook.png"),
        metavar="FILE",
        help="draw it (default: outlook.png)",
    )
    add("--model", type=Path, metavar="DIR", help="a model that the workflow trained")
    add("--live", action="store_true", help="read NOAA's feed, DONKI's CMEs and past rotations")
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
    add("files", nargs="*", type=Path, metavar="FILE", help="observations, in place of its own")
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
        help="the time between rounds (default: 5); or with a unit, as in 90s",
    )
    add("--once", action="store_true", help="do one round and end, as for cron")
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
    add("--notify", metavar="COMMAND", help="run this for each alert, with JSON on its input")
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
        help="the probability of that level to alert at, as 0.5 (the default) or 50%%",
    )
    _add_models(command, "to run beside the shipped one")
    add(
        "--headline",
        type=Path,
        metavar="DIR",
        help="a trained model, to take the shipped one's place in the headline and the alerts",
    )
    add("--demo", action="store_true", help="play a simulated storm at speed, without a network")


def _add_period(command: ArgumentParser, purpose: str) -> None:
    add = command.add_argument
    add("--start", metavar="TIME", help=f"the first issue time {purpose} (UTC)")
    add("--end", metavar="TIME", help="the last one; a day without a time counts whole")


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
            help=f"{name}'s address, up to {up_to} (default: its own, unless --address is given)",
        )


def _add_read(command: ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="measurements, in any mix of formats")
    add(
        "--output",
        type=Path,
        metavar="OUT",
        help="write them in ringcast's columns and in GSM, as .csv, .parquet or .json",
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
    add("--day-first", action="store_const", const=True, help="01/02/2003 is 1 February")
    add(
        "--month-first",
        action="store_const",
        const=False,
        dest="day_first",
        help="01/02/2003 is 2 January",
    )


def _interval(text: str) -> timedelta:
    found = re.fullmatch(r"(\d*\.?\d+) ?(s|m|min|h|)", text.strip())
    seconds = float(found[1]) * SECONDS_IN[found[2]] if found else 0
    if not 0 < seconds <= LONGEST_INTERVAL.total_seconds():
        raise ArgumentTypeError(f"give minutes, or such as 90s or 1h, up to a day. Not '{text}'")
    return timedelta(seconds=seconds)


def _level(text: str) -> float:
    try:
        return float(KP.levels.get(text.strip().upper(), text))
    except ValueError:
        raise ArgumentTypeError(f"give a number, or one of G1 to G5. Not '{text}'") from None


def _probability(text: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+) ?(%?)", text.strip())
    share = float(found[1]) / (100 if found[2] else 1) if found else 0
    if not 0 < share < 1:
        raise ArgumentTypeError(f"give a probability in (0, 1), such as 0.5 or 50%. Not '{text}'")
    return share
