"""`ringcast outlook`: the probability of a storm on each of the next three days."""

from argparse import Namespace

import pandas as pd

from ringcast.cli.options import (
    FIGURE_SUFFIXES,
    check_output,
    check_sources,
    hints_of,
    printable,
    services_of,
    sources_of,
    tell,
)
from ringcast.errors import RingcastError
from ringcast.forecasting.days_ahead import display
from ringcast.forecasting.days_ahead.api import read_cmes
from ringcast.forecasting.days_ahead.issuing import issue_outlook, last_issue, outlook_model
from ringcast.forecasting.request import Request, parse_request
from ringcast.forecasting.saving import SUFFIXES, save_table
from ringcast.formats.any_file import read_files
from ringcast.formats.reading import Measurements
from ringcast.targets import Target


def run(arguments: Namespace) -> None:
    request = parse_request(
        arguments.at,
        arguments.start,
        arguments.end,
        arguments.day_first,
        replay=arguments.replay,
        live=arguments.live,
    )
    _check(arguments, request)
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
    if not readings:
        from ringcast.forecasting.fetching import fetch_for_outlook

        data, cmes = fetch_for_outlook(request, hints, arguments.mirror, not arguments.cmes, tell)
        analyses = read_cmes(cmes) if cmes else analyses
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
        save_table(arguments.output, outlook.table, [model.index])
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


def _check(arguments: Namespace, request: Request) -> None:
    if arguments.cmes and not (arguments.files or arguments.live or request.at):
        raise RingcastError(
            "Name the files of the index and the solar wind, before --cmes. Or use --live or --at."
        )
    check_sources(arguments, request)
    if arguments.live:
        services_of(arguments)
    inputs = [*arguments.files, *arguments.cmes]
    check_output(arguments.output, SUFFIXES, inputs)
    check_output(arguments.plot, FIGURE_SUFFIXES, inputs)
