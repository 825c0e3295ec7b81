"""Reading forecasts back from the record, as the page, latest.json and the alerts show them."""

from typing import Any, NamedTuple

import pandas as pd

from ringcast.feed.clock import INDEX_STEPS, stamp
from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.watch.store import Store
from ringcast.watch.watched_models import NANOTESLA, Key

OF_ONE_ISSUE = "model = ? AND target = ? AND issued = ?"


def last_issue(store: Store, key: Key, now: pd.Timestamp) -> str | None:
    statement = "SELECT max(issued) FROM forecasts WHERE model = ? AND target = ? AND issued <= ?"
    return store.value(statement, *key, now + CLOCK_ERROR)


class Newest(NamedTuple):
    """What is still ahead of a model's last forecast. Each is by lead, and empty if nothing is."""

    rows: pd.DataFrame
    chances: pd.DataFrame  # by level, for each lead's own bin
    cumulative: pd.DataFrame  # the same, for any time up to it

    def as_json(self) -> dict[str, Any] | None:
        if self.rows.empty:
            return None
        leads = []
        for lead, row in self.rows.iterrows():
            values = row[NANOTESLA].dropna().to_dict()
            chances = {
                "chances": by_level(self.chances.loc[lead]),
                "chances_by_then": by_level(self.cumulative.loc[lead]),
            }
            when = {"lead_minutes": lead, "valid": stamp(row["valid"])}
            leads.append(when | values | chances)
        return {"issued": stamp(self.rows["issued"].iloc[0]), "leads": leads}


def newest_forecast(store: Store, key: Key, now: pd.Timestamp) -> Newest:
    issued = last_issue(store, key, now)

    def rows_of(tables: str) -> pd.DataFrame:
        return store.table(f"SELECT * FROM {tables} WHERE {OF_ONE_ISSUE}", *key, issued)

    def chances_in(table: str) -> pd.DataFrame:
        chances = rows_of(table).pivot(index="lead_minutes", columns="level", values="probability")
        return chances.sort_index(axis=1, ascending=False)

    rows = rows_of("forecasts NATURAL LEFT JOIN forecasts_by_then").set_index("lead_minutes")
    rows[NANOTESLA] = rows[NANOTESLA].astype(float)
    chances = chances_in("chances")
    so_far = chances_in("chances_by_then")
    if so_far.empty and key[0] == SHIPPED_NAME:  # release 20722e2 stored this forecast
        so_far = chances.cummax()
    newest = Newest(rows, chances.reindex(rows.index), so_far.reindex(rows.index))
    has_ended = rows["valid"] + INDEX_STEPS[key[1]] <= now
    rows, chances, so_far = _without(newest, has_ended) if has_ended.any() else newest
    rows[NANOTESLA] = rows[NANOTESLA].round(2)  # here, so that all show the same
    return Newest(rows, chances.round(4), so_far.round(4))


def _without(newest: Newest, has_ended: pd.Series) -> Newest:
    """Drop the bins that have ended, also from what is cumulative over the window.

    With p a bin's own probability and B the cumulative one, a level is reached from bin j to k
    either in j, or for the first time after it. So the probability is at least p[j] + B[k] − B[j].
    The lowest value is moved in the same way.
    """
    rows, chances, so_far = (table[~has_ended].copy() for table in newest)
    own = chances[so_far.columns]
    so_far = (so_far + (own - so_far).cummax()).clip(0, 1).cummin(axis=1)
    for lowest, value in (("lowest", "forecast"), ("lowest_q05", "q05"), ("lowest_q95", "q95")):
        rows[lowest] += (rows[value] - rows[lowest]).cummin()
    rows["lowest"] = rows["lowest"].clip(rows["lowest_q05"], rows["lowest_q95"])
    return Newest(rows, chances, so_far)


def by_level(chances: pd.Series) -> dict[str, float]:
    """As JSON has them."""
    return {f"{level:g}": round(chance, 4) for level, chance in chances.items()}


def shortest_forecasts(store: Store, key: Key, since: pd.Timestamp) -> pd.Series:
    """Each forecast's first lead, by the time that it was for."""
    statement = """SELECT valid, forecast, min(lead_minutes) FROM forecasts
        WHERE model = ? AND target = ? AND issued >= ? GROUP BY issued"""
    rows = store.table(statement, *key, since)
    return rows.groupby("valid")["forecast"].last().astype(float)
