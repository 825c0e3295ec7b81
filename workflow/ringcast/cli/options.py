"""Parsing and checking the flags that several commands share."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ringcast.downloads.addresses import SERVICES
from ringcast.downloads.noaa import is_noaa
from ringcast.errors import RingcastError
from ringcast.forecasting.request import Request
from ringcast.formats.hints import Hints, plain

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
MOST_FILES_NAMED = 3


def hints_of(arguments: Namespace, exogenous: Sequence[str] = ()) -> Hints:
    names = Hints(exogenous=exogenous).names
    columns = dict(_mapping(text, names) for text in arguments.column)
    return Hints(columns, arguments.day_first, arguments.wind_at, exogenous=exogenous)


def check_output(path: Path | None, suffixes: tuple[str, ...], inputs: list[Path]) -> None:
    """Refuse an output name that has no known suffix, or that would replace an input."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise RingcastError(f"Cannot write {path}: its name must end in {' or '.join(suffixes)}.")
    if path.resolve() in map(Path.resolve, inputs):
        raise RingcastError(f"Will not write {path}: it is one of the inputs.")


def check_sources(arguments: Namespace, request: Request) -> None:
    """Require files, the live feed or a date to fetch data for, and an output for a replay."""
    if arguments.files or arguments.live:
        if arguments.mirror:
            raise RingcastError("--mirror is for fetching. Leave it out with files or --live.")
    elif request.issue_span is None:
        raise RingcastError(
            "Name the files to forecast from, or pass --live. To fetch the data of a past date, "
            "give --at TIME, or both --start and --end."
        )
    if (request.replay or request.history) and not (arguments.output or arguments.plot):
        replay = "--replay" if arguments.replay else "A period"
        flag = "--history" if request.history else replay
        raise RingcastError(f"{flag} needs --output FILE, to write its forecasts to.")
    if arguments.live:
        check_address(arguments.address)


def sources_of(arguments: Namespace) -> str:
    """Name the sources of the data, to begin an error."""
    sources = [str(path) for path in arguments.files[:MOST_FILES_NAMED]]
    if len(arguments.files) > MOST_FILES_NAMED:
        sources.append("...")
    if arguments.live:
        sources.append(arguments.address)
    return ", ".join(sources) or "The archives' data"


def tell(text: str) -> None:
    """Show progress, apart from the results."""
    print(printable(text), file=sys.stderr)


def check_address(address: str) -> None:
    if not address.startswith(("http://", "https://", "file://")):
        shown = address.partition("?")[0].rpartition("@")[2]  # without a key or a password
        raise RingcastError(f"The address '{shown}' must start with http:// or https://.")


def services_of(arguments: Namespace) -> dict[str, str]:
    """Choose the services' addresses. Beside another feed none has a default: it may be offline."""
    addresses = {}
    for name, default in SERVICES.items():
        if given := getattr(arguments, f"{name.lower()}_address"):
            check_address(given)
        if given or is_noaa(arguments.address):
            addresses[name] = given or default
    return addresses


def _mapping(text: str, names: list[str]) -> tuple[str, str]:
    label, equals, name = text.rpartition("=")
    if not equals or plain(name) not in map(plain, names):
        raise RingcastError(
            f"--column takes LABEL=NAME, and NAME is one of: {', '.join(names)}. Not '{text}'."
        )
    return label, name


def printable(text: str) -> str:
    """Blank out control characters, so that text from a file cannot act on the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
