"""`ringcast forecast`: forecast Dst, SYM-H or Kp from files, the archives or the live feed."""

import re
from argparse import Namespace
from pathlib import Path

from ringcast.cli.options import (
    FIGURE_SUFFIXES,
    check_output,
    check_sources,
    hints_of,
    printable,
    sources_of,
    tell,
)
from ringcast.errors import RingcastError
from ringcast.forecasting import display, saving
from ringcast.forecasting.request import parse_request
from ringcast.forecasting.several import (
    exogenous_inputs,
    forecast_each,
    indices_read,
    load_each,
    one_table,
)
from ringcast.formats.any_file import read_files
from ringcast.formats.dates import parse_period
from ringcast.formats.reading import Measurements

DEFAULT_FIGURE = "forecast.png"
FILE_SUFFIX = re.compile(r"\.[A-Za-z]\w*$")


def run(arguments: Namespace) -> None:
    period = _take_period(arguments)
    is_fetched = not (arguments.files or arguments.live)
    if is_fetched and not (arguments.at or arguments.start or arguments.end):
        arguments.start, arguments.end = period.start, period.stop
    request = parse_request(
        arguments.at,
        arguments.start,
        arguments.end,
        arguments.day_first,
        history=arguments.history,
        replay=arguments.replay,
        live=arguments.live,
        index_delay_minutes=arguments.index_delay,
        threshold=arguments.threshold,
    )
    check_sources(arguments, request)
    check_output(arguments.output, saving.SUFFIXES, arguments.files)
    check_output(arguments.plot, FIGURE_SUFFIXES, arguments.files)
    models = load_each(arguments.index, arguments.model, request)
    hints = hints_of(arguments, exogenous_inputs(models))
    readings = read_files(arguments.files, hints) if arguments.files else []
    notes: list[str] = []
    if arguments.live:
        from ringcast.forecasting.live import read_live

        live, notes = read_live(arguments.address, indices_read(models))
        readings += live
    data = Measurements(readings, hints)
    if is_fetched:
        from ringcast.forecasting.fetching import fetch_for_forecast

        data = fetch_for_forecast(models, request, hints, arguments.mirror, tell, period)
    try:
        outcomes = forecast_each(data, models, request)
    except RingcastError as error:
        raise RingcastError(f"{sources_of(arguments)}: {error}") from None

    parts = []
    for name, outcome in outcomes.items():
        parts.append(f"Model {name}" if len(outcomes) > 1 else "")
        parts.append(display.summary(outcome))
        parts.append("\n".join(f"Note: {printable(note)}" for note in notes + outcome.notes))
        if arguments.explain:
            parts.append(display.explanation(outcome))
    if arguments.output:
        indices = [outcome.model.task.index for outcome in outcomes.values()]
        saving.save_table(arguments.output, one_table(outcomes), indices)
        parts.append(f"Wrote {arguments.output}")
    if arguments.plot:
        from ringcast.forecasting.figure import save_figure

        save_figure(arguments.plot, outcomes, period)
        parts.append(f"Wrote {arguments.plot}")
    print("\n\n".join(filter(None, parts)))


def _take_period(arguments: Namespace) -> slice:
    """Sort the words after --plot: two times, the figure's file, and then files to read."""
    if arguments.plot is None:
        return slice(None)
    times = [word for word in arguments.plot if _is_meant_as_time(word)]
    figure, *inputs = [word for word in arguments.plot if word not in times] or [DEFAULT_FIGURE]
    arguments.plot = Path(figure)
    arguments.files = [*arguments.files, *map(Path, inputs)]
    if len(times) not in (0, 2):
        raise RingcastError(
            "--plot takes a first and a last time, such as 2024-05-10T12:00 2024-05-12. "
            f"It got: {' '.join(times)}."
        )
    first, last = times or (None, None)
    return parse_period(first, last, arguments.day_first)


def _is_meant_as_time(word: str) -> bool:
    has_digit = any(map(str.isdigit, word))
    return has_digit and not FILE_SUFFIX.search(word) and not Path(word).exists()
