"""`ringcast outlook`: the probability of a storm on each of the next three days."""

from argparse import Namespace

import pandas as pd

from ringcast.cli.forecast import FIGURE_SUFFIXES, sources_of
from ringcast.cli.options import (
    TABLE_SUFFIXES,
    check_address,
    check_output,
    donki_address,
    hints_of,
    printable,
)
from ringcast.errors import RingcastError
from ringcast.forecasting.days_ahead import display
from ringcast.forecasting.days_ahead.api import read_cmes
from ringcast.forecasting.days_ahead.issuing import issue_outlook, last_issue, outlook_model
from ringcast.forecasting.display import save_table
from ringcast.forecasting.request import Request, parse_issue_time
from ringcast.formats.any_file import read_files
from ringcast.formats.reading import Measurements


def run(arguments: Namespace) -> None:
    _check(arguments)
    at = parse_issue_time(arguments.at, arguments.day_first)
    request = Request(at=at, replay=arguments.replay, live=arguments.live)
    model = outlook_model(arguments.model)
    hints = hints_of(arguments)
    analyses = read_cmes(arguments.cmes)
    readings = read_files(arguments.files, hints) if arguments.files else []
    notes: list[str] = []
    if arguments.live:
        from ringcast.forecasting.live import read_live

        live, notes = read_live(arguments.address)
        readings += live
    data = Measurements(readings, hints)
    try:
        if arguments.live:
            analyses = _with_live_cmes(analyses, arguments, last_issue(data, request), notes)
        outlook = issue_outlook(data, analyses, model, request)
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
    analyses: pd.DataFrame, arguments: Namespace, now: pd.Timestamp, notes: list[str]
) -> pd.DataFrame:
    """Add DONKI's recent CMEs to the analyses, or else append the reason to `notes`."""
    from ringcast.downloads.live_source import LiveOutage
    from ringcast.forecasting.days_ahead.live import open_donki, recent_cmes

    address = donki_address(arguments)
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


def _check(arguments: Namespace) -> None:
    if not (arguments.files or arguments.live):
        raise RingcastError("Name the files of Dst and solar wind, before --cmes. Or pass --live.")
    if arguments.replay and not (arguments.output or arguments.plot):
        raise RingcastError("--replay needs --output FILE, to write its outlooks to.")
    if arguments.live:
        check_address(arguments.address)
        donki_address(arguments)
    inputs = [*arguments.files, *arguments.cmes]
    check_output(arguments.output, TABLE_SUFFIXES, inputs)
    check_output(arguments.plot, FIGURE_SUFFIXES, inputs)
