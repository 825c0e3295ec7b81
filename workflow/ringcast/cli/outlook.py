"""`ringcast outlook`: the probability of a storm on each of the next three days."""

from argparse import Namespace

import pandas as pd

from ringcast.cli.forecast import FIGURE_SUFFIXES, sources_of
from ringcast.cli.options import (
    TABLE_SUFFIXES,
    check_address,
    check_output,
    hints_of,
    printable,
    services_of,
)
from ringcast.errors import RingcastError
from ringcast.forecasting.days_ahead import display
from ringcast.forecasting.days_ahead.api import read_cmes
from ringcast.forecasting.days_ahead.issuing import issue_outlook, last_issue, outlook_model
from ringcast.forecasting.display import save_table
from ringcast.forecasting.request import Request, parse_issue_time
from ringcast.formats.any_file import read_files
from ringcast.formats.reading import Measurements
from ringcast.targets import Target


def run(arguments: Namespace) -> None:
    _check(arguments)
    at = parse_issue_time(arguments.at, arguments.day_first)
    request = Request(at=at, replay=arguments.replay, live=arguments.live)
    model = outlook_model(arguments.index, arguments.model)
    hints = hints_of(arguments)
    analyses = read_cmes(arguments.cmes)
    readings = read_files(arguments.files, hints) if arguments.files else []
    notes: list[str] = []
    if arguments.live:
        from ringcast.forecasting.live import read_live

        live, notes = read_live(arguments.address, [model.index.key])
        readings += live
    data = Measurements(readings, hints)
    try:
        earlier = None
        if arguments.live:
            services = services_of(arguments)
            now = last_issue(data, model.index, request)
            analyses = _with_live_cmes(analyses, services.get("DONKI"), now, notes)
            earlier = _past_rotations(services, model.index, now, notes)
        outlook = issue_outlook(data, analyses, model, request, earlier)
    except RingcastError as error:
        raise RingcastError(f"{sources_of(arguments)}: {error}") from None

    parts = [display.summary(outlook)]
    parts.append("\n".join(f"Note: {printable(note)}" for note in notes + outlook.notes))
    if arguments.output:
        save_table(arguments.output, outlook.table)
        parts.append(f"Wrote {arguments.output}")
    if arguments.plot:
        from ringcast.forecasting.days_ahead.figure import save_figure

        save_figure(arguments.plot, outlook)
        parts.append(f"Wrote {arguments.plot}")
    print("\n\n".join(filter(None, parts)))


def _with_live_cmes(
    analyses: pd.DataFrame, address: str | None, now: pd.Timestamp, notes: list[str]
) -> pd.DataFrame:
    """Add DONKI's recent CMEs to the analyses, or else append the reason to `notes`."""
    from ringcast.downloads.live_source import LiveOutage
    from ringcast.forecasting.days_ahead.live import open_donki, recent_cmes

    if address is None:
        notes.append("DONKI was not asked: with --address, it needs --donki-address.")
        return analyses
    donki = open_donki(address)
    try:
        with donki.session:
            return pd.concat([analyses, read_cmes(recent_cmes(donki, now))])
    except LiveOutage as outage:
        notes.append(f"DONKI is down at {donki.address}: {outage.cause}.")
        return analyses


def _past_rotations(
    services: dict[str, str], index: Target, now: pd.Timestamp, notes: list[str]
) -> pd.DataFrame:
    """Fetch what the feed's week lacks, and append each failure to `notes`."""
    from ringcast.downloads.live_source import LiveOutage
    from ringcast.forecasting.days_ahead.past_rotations import NO_HOURS, SOURCES, past_rotations

    hours = NO_HOURS
    for name in filter(services.get, SOURCES[index.key]):
        try:
            hours = hours.combine_first(past_rotations(name, services[name], now))
        except LiveOutage as outage:
            notes.append(f"{name} did not deliver the past solar rotations: {outage.cause}.")
    return hours


def _check(arguments: Namespace) -> None:
    if not (arguments.files or arguments.live):
        raise RingcastError(
            "Name the files of the index and the solar wind, before --cmes. Or pass --live."
        )
    if arguments.replay and not (arguments.output or arguments.plot):
        raise RingcastError("--replay needs --output FILE, to write its outlooks to.")
    if arguments.live:
        check_address(arguments.address)
        services_of(arguments)
    inputs = [*arguments.files, *arguments.cmes]
    check_output(arguments.output, TABLE_SUFFIXES, inputs)
    check_output(arguments.plot, FIGURE_SUFFIXES, inputs)
