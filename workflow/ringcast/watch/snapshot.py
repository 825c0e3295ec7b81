"""All that one round has to tell, with the track record, and its form in latest.json."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.clock import INDEX_STEPS, STEP, stamp
from ringcast.feed.index_screen import sound_values
from ringcast.feed.screen import Screened, screen
from ringcast.feed.travel import timed
from ringcast.forecasting.live import STALE
from ringcast.forecasting.outcome import OUTSIDE
from ringcast.forecasting.remarks import OLD_DST
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.formats.reading import Measurements
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.watch.forecasts import by_level, newest_forecast, shortest_forecasts
from ringcast.watch.outlooks import newest_outlook
from ringcast.watch.store import Store
from ringcast.watch.track_record import track_record

INPUTS = {"bz": "field", "speed": "plasma", "density": "plasma", "dst": "dst"}  # and their tables
WIND = ["bz", "speed", "density"]
SHOWN = timedelta(days=2)
SCREEN_LOOKS_BACK = timedelta(days=1)
ROUND_TAKES_AT_MOST = timedelta(minutes=5)
NANOTESLA = ["forecast", "q05", "q95", "lowest", "lowest_q05", "lowest_q95"]


@dataclass
class Faults:
    """What went wrong in a round. The page is public."""

    warnings: list[str] = field(default_factory=list)  # for the top of the page
    notes: list[str] = field(default_factory=list)  # for its foot
    troubles: list[str] = field(default_factory=list)  # for whoever runs the watcher


@dataclass
class Snapshot:
    now: pd.Timestamp
    every: timedelta  # between rounds
    is_simulated: bool
    dst: pd.Series
    earlier_symh: pd.Series  # as it was forecast, since none is measured
    wind: pd.DataFrame  # screened, in 5-minute bins at L1
    set_aside: pd.DataFrame
    newest: dict[str, pd.Timestamp]  # each input's last sound value; NaT if there is none
    spacecraft: dict[str, str | None]  # of the newest field and plasma
    forecasts: dict[str, pd.DataFrame]  # by index, as [lead, column]
    chances: dict[str, pd.DataFrame]  # by index, as [lead, level]
    by_then: dict[str, pd.DataFrame]  # the same, for any time from the issue up to the lead
    track_record: pd.DataFrame
    outlook: dict[str, Any] | None
    warnings: list[str]
    notes: list[str]

    @property
    def last_dst(self) -> float:
        """NaN if it is too old to say anything about now."""
        return np.nan if self.is_old("dst") else self.dst.iloc[-1]

    def last_value(self, name: str) -> float:
        """Of Bz, the speed or the density at L1. NaN if it is old."""
        values = self.wind[name].dropna()
        return np.nan if self.is_old(name) or values.empty else values.iloc[-1]

    @property
    def overdue_after(self) -> timedelta:
        """By then, a living watcher has written the page again."""
        return 2 * self.every + ROUND_TAKES_AT_MOST

    def old_after(self, name: str) -> timedelta:
        """An input ages between rounds, which is no fault."""
        return max(OLD_DST if name == "dst" else STALE, self.overdue_after)

    def is_old(self, name: str) -> bool:
        return pd.isna(self.newest[name]) or self.now - self.newest[name] > self.old_after(name)

    def ahead(self, target: str) -> pd.DataFrame:
        """The rows of the newest forecast whose bin has not yet ended."""
        rows = self.forecasts[target]
        return rows[rows["valid"] + INDEX_STEPS[target] > self.now]

    def chances_ahead(self, target: str) -> pd.Series:
        """Of each level, at any time that the forecast still has ahead; NaN if it has none.

        Once some bins are past, it is at most the sum of the chances of those that are left.
        """
        leads = self.ahead(target).index
        chances = self.by_then[target].loc[leads].max()
        if len(leads) < len(self.forecasts[target]):
            return chances.clip(upper=self.chances[target].loc[leads].sum())
        return chances

    @property
    def outside_training(self) -> str | None:
        """The inputs of the current forecast of Dst that are outside its model's range."""
        inputs = self.ahead("dst")[OUTSIDE].dropna()
        return inputs.iloc[0] if len(inputs) else None

    def forecast_json(self, target: str) -> dict[str, Any] | None:
        rows = self.forecasts[target]
        if rows.empty:
            return None
        leads = []
        for lead, row in rows.iterrows():
            values = {name: round(value, 2) for name, value in row[NANOTESLA].dropna().items()}
            chances = {
                "chances": by_level(self.chances[target].loc[lead]),
                "chances_by_then": by_level(self.by_then[target].loc[lead]),
            }
            when = {"lead_minutes": lead, "valid": stamp(row["valid"])}
            leads.append(when | values | chances)
        return {"issued": stamp(rows["issued"].iloc[0]), "leads": leads}

    def as_json(self) -> dict[str, Any]:
        inputs = {
            name: {"newest": stamp(newest), "is_old": self.is_old(name)}
            for name, newest in self.newest.items()
        }
        return {
            "simulated": self.is_simulated,
            "updated": stamp(self.now),
            "overdue": stamp(self.now + self.overdue_after),
            "last_dst": None if np.isnan(self.last_dst) else self.last_dst,
            "wind": {name: _rounded(self.last_value(name)) for name in WIND},
            "forecasts": {target: self.forecast_json(target) for target in self.forecasts},
            "outlook": self.outlook,
            OUTSIDE: self.outside_training,
            "inputs": inputs,
            "spacecraft": self.spacecraft,
            "track_record": self.track_record.round(3).to_dict("records"),
            "warnings": self.warnings,
            "notes": self.warnings + self.notes,
        }


def _rounded(value: float) -> float | None:
    return None if np.isnan(value) else round(value, 1)


def take_snapshot(
    store: Store, data: Measurements, faults: Faults, now: pd.Timestamp, every: timedelta
) -> Snapshot:
    records = data.records[now - SHOWN - SCREEN_LOOKS_BACK :]
    wind, set_aside = _screened(records)
    newest = {name: store.newest(table, name, now + CLOCK_ERROR) for name, table in INPUTS.items()}
    for name in wind.columns.intersection(list(INPUTS)):
        newest[name] = _newest_sound(newest[name], wind[name], set_aside)
    received = data.records["dst"].dropna()
    dst = sound_values(received, "dst", timed(data.wind))
    if len(dst) < len(received):
        newest["dst"] = dst.index.max()
    forecasts = {target: newest_forecast(store, target, now) for target in INDEX_STEPS}
    return Snapshot(
        now=now,
        every=every,
        is_simulated=bool(store.recall("simulated")),
        dst=dst[now - SHOWN - SCREEN_LOOKS_BACK :],
        earlier_symh=shortest_forecasts(store, "symh", now - SHOWN),
        wind=wind,
        set_aside=set_aside,
        newest=newest,
        spacecraft={name: _last_spacecraft(store, name, now) for name in ("field", "plasma")},
        forecasts={target: each.rows for target, each in forecasts.items()},
        chances={target: each.chances for target, each in forecasts.items()},
        by_then={target: each.by_then for target, each in forecasts.items()},
        track_record=track_record(store, now),
        outlook=newest_outlook(store, now),
        warnings=list(dict.fromkeys(faults.warnings)),
        notes=list(dict.fromkeys(faults.notes)),
    )


def _last_spacecraft(store: Store, table: str, now: pd.Timestamp) -> str | None:
    names = f"SELECT spacecraft FROM {table} WHERE time <= ? ORDER BY time DESC, rowid DESC"
    return store.value(f"{names} LIMIT 1", now + CLOCK_ERROR)


def _screened(records: pd.DataFrame) -> Screened:
    wind = timed(records)[FIELD + PLASMA].dropna(how="all").groupby(level=0).mean()
    return screen(wind, wind.index.floor(STEP))


def _newest_sound(
    received: pd.Timestamp, sound: pd.Series, set_aside: pd.DataFrame
) -> pd.Timestamp:
    """An instrument that sends only faulty values is as good as silent."""
    if sound.notna().any():
        return min(received, sound.last_valid_index() + STEP)
    return pd.NaT if (set_aside["column"] == sound.name).any() else received
