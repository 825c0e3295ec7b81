"""Reading forecasts back from the record, as the page, latest.json and the alerts show them."""

from typing import Any, NamedTuple

import pandas as pd

from ringcast.feed.clock import stamp
from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.series.kp_scales import with_g_level_and_ap
from ringcast.targets import KP, TARGETS
from ringcast.watch.store import Store
from ringcast.watch.watched_models import NANOTESLA, Key

OF_ONE_ISSUE = "model = ? AND target = ? AND issued = ?"


def last_issue(store: Store, key: Key, now: pd.Timestamp) -> str | None:
    statement = "SELECT max(issued) FROM forecasts WHERE model = ? AND target = ? AND issued <= ?"
    return store.value(statement, *key, now + CLOCK_ERROR)


class Newest(NamedTuple):
    """The bins of a model's last forecast that have not ended. Each table is by lead time."""

    rows: pd.DataFrame
    probabilities: pd.DataFrame  # by level, for each lead time's own bin
    cumulative: pd.DataFrame  # the same, for any time up to it

    def as_json(self) -> dict[str, Any] | None:
        if self.rows.empty:
            return None
        leads = []
        for lead, row in self.rows.iterrows():
            values = row.filter([*NANOTESLA, "g_level", "ap"]).dropna().to_dict()
            values["chances"] = by_level(self.probabilities.loc[lead])
            values["chances_by_then"] = by_level(self.cumulative.loc[lead])
            leads.append({"lead_minutes": lead, "valid": stamp(row["valid"])} | values)
        return {"issued": stamp(self.rows["issued"].iloc[0]), "leads": leads}

    def without(self, has_ended: pd.Series) -> "Newest":
        """Drop the bins that have ended, also from what is cumulative over the window.

        With p a bin's own probability and B the cumulative one, a level is reached from bin j to
        k either in j, or for the first time after it. So the probability is at least
        p[j] + B[k] − B[j]. The lowest value is moved in the same way.
        """
        if not has_ended.any():
            return self
        rows, probabilities, cumulative = (table[~has_ended].copy() for table in self)
        own = probabilities[cumulative.columns]
        cumulative = (cumulative + (own - cumulative).cummax()).clip(0, 1).cummin(axis=1)
        for lowest, value in (("lowest", "forecast"), ("lowest_q05", "q05"), ("lowest_q95", "q95")):
            rows[lowest] += (rows[value] - rows[lowest]).cummin()
        rows["lowest"] = rows["lowest"].clip(rows["lowest_q05"], rows["lowest_q95"])
        return Newest(rows, probabilities, cumulative)


def newest_forecast(store: Store, key: Key, now: pd.Timestamp) -> Newest:
    issued = last_issue(store, key, now)
    index = TARGETS[key[1]]

    def rows_of(tables: str) -> pd.DataFrame:
        return store.table(f"SELECT * FROM {tables} WHERE {OF_ONE_ISSUE}", *key, issued)

    def probabilities_in(table: str) -> pd.DataFrame:
        wide = rows_of(table).pivot(index="lead_minutes", columns="level", values="probability")
        return wide.sort_index(axis=1, key=index.severity)

    rows = rows_of("forecasts NATURAL LEFT JOIN forecasts_by_then").set_index("lead_minutes")
    rows[NANOTESLA] = rows[NANOTESLA].astype(float)
    probabilities = probabilities_in("chances")
    cumulative = probabilities_in("chances_by_then")
    if cumulative.empty and key[0] == SHIPPED_NAME:  # the oldest records lack it
        cumulative = probabilities.cummax()
    newest = Newest(rows, probabilities.reindex(rows.index), cumulative.reindex(rows.index))
    has_ended = rows["valid"] + index.step <= now
    rows, probabilities, cumulative = newest.without(has_ended)
    rows[NANOTESLA] = rows[NANOTESLA].round(2)  # here, so that all show the same
    if index == KP:
        rows = with_g_level_and_ap(rows)
    return Newest(rows, probabilities.round(4), cumulative.round(4))


def by_level(probabilities: pd.Series) -> dict[str, float]:
    """Key the probabilities by their level as text, and round them, for JSON."""
    return {f"{level:g}": round(value, 4) for level, value in probabilities.items()}


def shortest_forecasts(store: Store, key: Key, since: pd.Timestamp) -> pd.Series:
    """Read each forecast at its shortest lead time, indexed by valid time."""
    statement = """SELECT valid, forecast, min(lead_minutes) FROM forecasts
        WHERE model = ? AND target = ? AND issued >= ? GROUP BY issued"""
    rows = store.table(statement, *key, since)
    return rows.groupby("valid")["forecast"].last().astype(float)
