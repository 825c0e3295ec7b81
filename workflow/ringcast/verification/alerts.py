"""Verifying alerts against the storms that came: hits, misses, false alarms and warning time."""

from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from ringcast.targets import Target
from ringcast.verification.cases import Case, Recorded
from ringcast.watch.alert_rule import CALM_FOR, FORGOTTEN_AFTER, AlertRule

SAME_STORM_WITHIN = timedelta(hours=24)
LEAST_OBSERVED = 0.75  # of the hours that an alert was about, to call it false
ALERT_COLUMNS = ["raised", "ended"]  # `ended` is NaT if no all-clear came


@dataclass
class Verified:
    """Each storm and each alert, with its `outcome`."""

    storms: pd.DataFrame  # onset, peak, alerted, warning; caught, late, missed or no forecast
    alerts: pd.DataFrame  # raised, ended; hit, false alarm or undecided

    def within(self, period: slice) -> "Verified":
        storms = self.storms.set_index("onset", drop=False)[period]
        return Verified(storms, self.alerts.set_index("raised", drop=False)[period])


def alerts_of_a_record(recorded: Recorded, index: Target) -> pd.DataFrame:
    """Pair each storm's first alert at the level, or beyond it, with its all-clear."""
    pairs: list[list[pd.Timestamp]] = []
    is_in_force = False
    for time, kind, level in recorded.alerts.itertuples(index=False):
        if kind == "all_clear" and is_in_force:
            pairs[-1][1] = time
        if kind != "deeper":
            is_in_force = False
        reaches = index.severity(level) >= index.severity(recorded.level)
        if kind != "all_clear" and reaches and not is_in_force:
            pairs.append([time, pd.NaT])
            is_in_force = True
    return pd.DataFrame(pairs, columns=ALERT_COLUMNS).astype("datetime64[ns]")


def alerts_of_a_replay(rows: pd.DataFrame, rule: AlertRule) -> pd.DataFrame:
    """Raise the alerts that the watcher would have, from each issue's cumulative probability."""
    issues = rows.groupby("issued")
    has_cumulative = "probability_by_then" in rows and rows["probability_by_then"].notna().all()
    probabilities = issues["probability_by_then" if has_cumulative else "probability"].max()
    last_values = issues["persistence"].first()
    pairs: list[list[pd.Timestamp]] = []
    last_stormy = None  # of the storm under way
    for time, probability in probabilities.items():
        if last_stormy is not None and time - last_stormy > FORGOTTEN_AFTER:
            last_stormy = None
        if last_stormy is None:
            if probability >= rule.probability:
                pairs.append([time, pd.NaT])
                last_stormy = time
        elif rule.is_stormy(probability, last_values[time], rule.threshold):
            last_stormy = time
        elif time - last_stormy >= CALM_FOR:
            pairs[-1][1] = time
            last_stormy = None
    return pd.DataFrame(pairs, columns=ALERT_COLUMNS).astype("datetime64[ns]")


def verify_alerts(alerts: pd.DataFrame, case: Case, level: float) -> Verified:
    """Match the alerts with the storms that reached the level while forecasts were issued.

    A storm's onset is the start of its first bin at the level. It is caught if an alert was in
    force by then, and its warning time counts from that alert.
    """
    issues = pd.DatetimeIndex(case.issue_times.unique()).sort_values()
    horizon = timedelta(minutes=int(case.rows["lead_minutes"].max())) + case.index.step
    until = alerts["ended"].fillna(_last_issue_after(alerts["raised"], issues))
    is_hit = pd.Series(False, alerts.index)
    storms = []
    for onset, end, peak in _storms(case.observed, case.index, level):
        is_in_force = (alerts["raised"] < end) & (until >= onset)
        is_hit |= is_in_force
        alerted = alerts.loc[is_in_force, "raised"].min()
        was_forecast = ((issues > onset - horizon) & (issues <= onset)).any()
        if not is_in_force.any() and not issues[0] <= onset <= issues[-1]:
            continue
        storms.append((onset, peak, alerted, _outcome(onset, alerted, was_forecast)))
    table = pd.DataFrame(storms, columns=["onset", "peak", "alerted", "outcome"])
    table = table.astype({"onset": "datetime64[ns]", "alerted": "datetime64[ns]"})
    table["warning"] = (table["onset"] - table["alerted"]).where(table["outcome"] != "no forecast")

    bins = horizon / case.index.step
    was_observed = [
        len(case.observed[time : time + horizon]) >= LEAST_OBSERVED * bins
        for time in alerts["raised"]
    ]
    is_false = alerts["ended"].notna() & pd.Series(was_observed, alerts.index, bool)
    outcomes = (
        pd.Series("undecided", alerts.index).mask(is_false, "false alarm").mask(is_hit, "hit")
    )
    return Verified(table, alerts.assign(outcome=outcomes))


def _outcome(onset: pd.Timestamp, alerted: pd.Timestamp, was_forecast: bool) -> str:
    if alerted <= onset:
        return "caught"
    if not was_forecast:
        return "no forecast"
    return "missed" if pd.isna(alerted) else "late"


def _storms(
    observed: pd.Series, index: Target, level: float
) -> list[tuple[pd.Timestamp, pd.Timestamp, float]]:
    """List each storm's onset, end and peak."""
    stormy = observed[index.reaches(observed, level)].sort_index()
    is_first = stormy.index.to_series().diff() > SAME_STORM_WITHIN
    return [
        (values.index[0], values.index[-1] + index.step, values.agg(index.extreme))
        for _, values in stormy.groupby(is_first.cumsum())
    ]


def _last_issue_after(times: pd.Series, issues: pd.DatetimeIndex) -> pd.Series:
    """Find the last issue before the forecasts stop for so long that an alert is forgotten."""
    is_last = ~(issues.to_series().diff(-1).abs() <= FORGOTTEN_AFTER)
    lasts = issues[is_last]
    following = lasts[lasts.searchsorted(times - FORGOTTEN_AFTER).clip(max=len(lasts) - 1)]
    return pd.Series(following, times.index).clip(lower=times)
