"""`ringcast forecast`"""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.any_file import read_files
from ringcast.formats.columns import QUANTITIES
from ringcast.formats.delimited import Hints
from ringcast.operation import display
from ringcast.operation.api import moment, placed
from ringcast.operation.forecaster import load_models, make_forecasts


def run(arguments: Namespace) -> None:
    _check(arguments)
    hints = Hints(dict(map(_mapping, arguments.column)), arguments.day_first)
    models, at = (
        load_models(arguments.index, arguments.model),
        moment(arguments.at, hints.day_first),
    )
    tables = []
    notes: list[str] = []
    if arguments.files:
        tables.append(placed(read_files(arguments.files, hints), arguments.wind_at))
    if arguments.live:
        from ringcast.operation.live import read_live

        live, notes = read_live(arguments.address, next(iter(models.values())).task.target)
        tables.append(live)
    try:
        outcome = make_forecasts(
            pd.concat(tables).sort_index(kind="stable"), models, at, arguments.history
        )
    except RingcastError as error:
        sources = [
            *map(str, arguments.files[:3]),
            *["..."] * (len(arguments.files) > 3),
            *[arguments.address] * arguments.live,
        ]
        raise RingcastError(f"{', '.join(sources)}: {error}") from None
    parts = [display.summary(outcome), "\n".join(f"Note: {note}" for note in notes + outcome.notes)]
    if arguments.explain:
        parts.append(display.explanation(outcome))
    for path, save in (
        (arguments.output, display.save_table),
        (arguments.plot, display.save_figure),
    ):
        if path:
            save(path, outcome)
            parts.append(f"Wrote {path}")
    print("\n\n".join(filter(None, parts)))


def _check(arguments: Namespace) -> None:
    if not (arguments.files or arguments.live):
        raise RingcastError("Name the files to forecast from, or pass --live.")
    if arguments.history and not (arguments.output or arguments.plot):
        raise RingcastError("--history needs --output FILE, to write its forecasts to.")
    if arguments.live and not arguments.address.startswith(("http://", "https://", "file://")):
        raise RingcastError(
            f"The address '{arguments.address}' must start with http:// or https://."
        )
    for path, suffixes in (
        (arguments.output, display.TABLE_SUFFIXES),
        (arguments.plot, display.FIGURE_SUFFIXES),
    ):
        if path and path.suffix.lower() not in suffixes:
            raise RingcastError(
                f"Cannot write {path}: its name must end in {' or '.join(suffixes)}."
            )
        if path and path.resolve() in map(Path.resolve, arguments.files):
            raise RingcastError(f"Will not write {path}: it is one of the inputs.")


def _mapping(text: str) -> tuple[str, str]:
    label, _, name = text.rpartition("=")
    if not label or name.strip().lower() not in ("time", *QUANTITIES):
        raise RingcastError(
            f"--column takes LABEL=NAME, and NAME is one of: time, {', '.join(QUANTITIES)}. "
            f"Not '{text}'."
        )
    return label, name.strip().lower()
