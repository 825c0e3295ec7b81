"""`ringcast score`: verify a forecast table or a watcher's record, with its alerts."""

from argparse import Namespace
from dataclasses import replace

import pandas as pd

from ringcast.cli.options import check_output, hints_of, printable
from ringcast.errors import RingcastError
from ringcast.formats.any_file import read_files
from ringcast.formats.dates import parse_period
from ringcast.formats.reading import Measurements
from ringcast.storage.tables import write_csv
from ringcast.verification import display
from ringcast.verification.alerts import alerts_of_a_record, alerts_of_a_replay, verify_alerts
from ringcast.verification.cases import Case, Recorded, read_cases
from ringcast.verification.skill import scores_of
from ringcast.watch.alert_rule import AlertRule

USUAL_CHANCE = 0.5


def run(arguments: Namespace) -> None:
    path = arguments.path
    check_output(arguments.output, (".csv",), [path, *arguments.files])
    period = parse_period(arguments.start, arguments.end, arguments.day_first)
    hints = hints_of(arguments)
    files = Measurements(read_files(arguments.files, hints), hints) if arguments.files else None
    try:
        cases, recorded = read_cases(path, files, arguments.index, arguments.threshold)
        parts, tables = _scores(cases, period)
    except RingcastError as error:
        raise RingcastError(str(error) if str(path) in str(error) else f"{path}: {error}") from None
    parts.append(display.LEGEND)
    if recorded is None:
        parts += [_replayed(case, arguments.chance or USUAL_CHANCE, period) for case in cases]
    elif arguments.chance:
        raise RingcastError("--chance is for a replay. A record has the alerts that were raised.")
    else:
        parts += [_recorded(alerts, cases, index, period) for index, alerts in recorded.items()]
    if arguments.output:
        write_csv(arguments.output, pd.concat(tables))
        parts.append(f"Wrote {arguments.output}")
    print("\n".join(map(printable, "\n\n".join(filter(None, parts)).split("\n"))))


def _scores(cases: list[Case], period: slice) -> tuple[list[str], list[pd.DataFrame]]:
    """Score each model's issues in the period. Return the text and the tables."""
    parts = []
    tables = []
    for case in cases:
        times = case.issue_times
        is_chosen = times.between(period.start or times.min(), period.stop or times.max())
        chosen = replace(case, rows=case.rows[is_chosen])
        about = f"{case.index.name}, model {case.model}"
        if chosen.rows.empty:
            parts.append(
                f"{about}: its issue times, {times.min()} to {times.max()}, miss the period."
            )
        elif chosen.rows["observed"].isna().all():
            parts.append(
                f"{about}: there is no observation for any forecast in {case.observed_in}."
            )
        else:
            scores = scores_of(chosen)
            tables.append(scores.assign(target=case.index.key, scored_with=case.model))
            parts.append(display.scores_text(chosen, scores))
            parts.append("\n".join(f"Note: {note}" for note in display.notes_on(chosen)))
    if not tables:
        advice = "Files of observations may be named after the forecasts."
        raise RingcastError(" ".join(["Nothing can be scored.", *parts, advice]))
    return parts, tables


def _replayed(case: Case, chance: float, period: slice) -> str:
    """Verify a replay's alerts. A study's storms would say nothing about false alarms."""
    rows = case.rows
    if not {"issued", "probability"} <= set(rows) or rows["storm"].notna().any():
        return ""
    if rows["issued"].nunique() < 2 or case.observed.empty:
        return ""
    rule = AlertRule(rows["threshold"].iloc[0], chance, case.index)
    verified = verify_alerts(alerts_of_a_replay(rows, rule), case, rule.threshold)
    how = f"as the watcher would raise them from {case.model}, at a probability of {chance:.0%}"
    return display.alerts_text(verified.within(period), case.index, rule.threshold, how)


def _recorded(recorded: Recorded, cases: list[Case], index: str, period: slice) -> str:
    """Verify a watcher's alerts, over all the time in which any model forecast that index."""
    own = [case for case in cases if case.index.key == index]
    if not own:
        return ""
    case = replace(own[0], rows=pd.concat(each.rows for each in own))
    verified = verify_alerts(alerts_of_a_record(recorded, case.index), case, recorded.level)
    how = "as the watcher raised them"
    return display.alerts_text(verified.within(period), case.index, recorded.level, how)
