"""`ringcast forecast`"""

from argparse import Namespace

from ringcast.cli.options import TABLE_SUFFIXES, check_address, check_output, hints_of, printable
from ringcast.errors import RingcastError
from ringcast.forecasting import display
from ringcast.forecasting.forecaster import further_inputs, load_models, make_forecasts
from ringcast.forecasting.request import Request, moment
from ringcast.formats.any_file import read_files
from ringcast.formats.reading import Measurements

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
MOST_FILES_NAMED = 3


def run(arguments: Namespace) -> None:
    _check(arguments)
    request = Request(
        at=moment(arguments.at, arguments.day_first),
        history=arguments.history,
        replay=arguments.replay,
        live=arguments.live,
        index_delay_minutes=arguments.index_delay,
        threshold=arguments.threshold,
    )
    models = load_models(arguments.index, arguments.model, request)
    hints = hints_of(arguments, further_inputs(models.values()))
    readings = read_files(arguments.files, hints) if arguments.files else []
    notes: list[str] = []
    if arguments.live:
        from ringcast.forecasting.live import read_live

        live, notes = read_live(arguments.address)
        readings += live
    try:
        outcome = make_forecasts(Measurements(readings, hints), models, request)
    except RingcastError as error:
        raise RingcastError(f"{_sources(arguments)}: {error}") from None

    parts = [display.summary(outcome)]
    parts.append("\n".join(f"Note: {printable(note)}" for note in notes + outcome.notes))
    if arguments.explain:
        parts.append(display.explanation(outcome))
    if arguments.output:
        display.save_table(arguments.output, outcome)
        parts.append(f"Wrote {arguments.output}")
    if arguments.plot:
        from ringcast.forecasting.figure import save_figure

        save_figure(arguments.plot, outcome)
        parts.append(f"Wrote {arguments.plot}")
    print("\n\n".join(filter(None, parts)))


def _check(arguments: Namespace) -> None:
    if not (arguments.files or arguments.live):
        raise RingcastError("Name the files to forecast from, or pass --live.")
    for flag, is_set in {"--history": arguments.history, "--replay": arguments.replay}.items():
        if is_set and not (arguments.output or arguments.plot):
            raise RingcastError(f"{flag} needs --output FILE, to write its forecasts to.")
    if arguments.live:
        check_address(arguments.address)
    check_output(arguments.output, TABLE_SUFFIXES, arguments.files)
    check_output(arguments.plot, FIGURE_SUFFIXES, arguments.files)


def _sources(arguments: Namespace) -> str:
    sources = [str(path) for path in arguments.files[:MOST_FILES_NAMED]]
    if len(arguments.files) > MOST_FILES_NAMED:
        sources.append("...")
    if arguments.live:
        sources.append(arguments.address)
    return ", ".join(sources)
