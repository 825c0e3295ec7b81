"""What the commands make of the flags that they share."""

from argparse import Namespace
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.hints import NAMES, Hints, plain

TABLE_SUFFIXES = (".csv", ".parquet", ".json")


def hints_of(arguments: Namespace) -> Hints:
    return Hints(dict(map(_mapping, arguments.column)), arguments.day_first, arguments.wind_at)


def check_output(path: Path | None, suffixes: tuple[str, ...], inputs: list[Path]) -> None:
    """Refuse a name that says no format, or that would replace an input."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise RingcastError(f"Cannot write {path}: its name must end in {' or '.join(suffixes)}.")
    if path.resolve() in map(Path.resolve, inputs):
        raise RingcastError(f"Will not write {path}: it is one of the inputs.")


def check_address(address: str) -> None:
    if not address.startswith(("http://", "https://", "file://")):
        raise RingcastError(f"The address '{address}' must start with http:// or https://.")


def _mapping(text: str) -> tuple[str, str]:
    label, equals, name = text.rpartition("=")
    if not equals or plain(name) not in NAMES:
        raise RingcastError(
            f"--column takes LABEL=NAME, and NAME is one of: {', '.join(NAMES)}. Not '{text}'."
        )
    return label, name


def printable(text: str) -> str:
    """A file's words must not act on the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
