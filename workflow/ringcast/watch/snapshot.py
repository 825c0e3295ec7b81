"""The state after one round, with the track record, and its form in latest.json."""

from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP, stamp
from ringcast.feed.quality_control.solar_wind import CheckedWind, check_wind
from ringcast.feed.travel import timed
from ringcast.forecasting.live import STALE
from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.forecasting.warnings import OUTSIDE, beyond_training, old_after
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR
from ringcast.formats.reading import Measurements
from ringcast.series.kinds import FIELD, PLASMA
from ringcast.targets import DST, KP, TARGETS
from ringcast.watch.arrivals import shock_times, with_arrivals
from ringcast.watch.forecasts import Attempt
from ringcast.watch.newest import Newest, newest_forecast, shortest_forecasts
from ringcast.watch.outlooks import as_shown, newest_outlooks
from ringcast.watch.store import Store
from ringcast.watch.track_record import track_record
from ringcast.watch.watched_models import LIVE_INDICES, WATCHED, Key

INPUTS = {"bz": "field", "speed": "plasma", "density": "plasma", "dst": "dst"}  # and their tables
WIND = ["bz", "speed", "density"]
SHOWN = timedelta(days=2)
QUALITY_CONTROL_HISTORY = timedelta(days=1)
ROUND_TAKES_AT_MOST = timedelta(minutes=5)


@dataclass
class Faults:
    """What went wrong in a round. The page is public."""

    warnings: list[str] = field(default_factory=list)  # for the top of the page
    notes: list[str] = field(default_factory=list)  # for its foot
    errors: list[str] = field(default_factory=list)  # for whoever runs the watcher


@dataclass
class ModelState:
    newest: Newest
    warnings: list[str]
    track_record: pd.DataFrame  # empty for SYM-H

    def scores_json(self) -> list[dict[str, Any]]:
        scores = self.track_record.round(3).astype(object)
        return scores.where(scores.notna(), None).to_dict("records")

    def as_json(self) -> dict[str, Any]:
        return {
            **(self.newest.as_json() or {"issued": None, "leads": []}),
            "warnings": self.warnings,
            "track_record": self.scores_json(),
        }


@dataclass
class Snapshot:
    now: pd.Timestamp
    every: timedelta  # between rounds
    is_simulated: bool
    dst: pd.Series
    kp: pd.Series  # the blocks that have ended
    earlier_symh: pd.Series  # as it was forecast, since none is measured
    wind: pd.DataFrame  # quality-controlled, in 5-minute bins at L1
    flagged: pd.DataFrame
    newest: dict[str, pd.Timestamp]  # each input's last valid value; NaT if there is none
    spacecraft: dict[str, str | None]  # of the newest IMF and plasma
    models: dict[Key, ModelState]
    headline: str  # the name of the primary model of Dst
    issued_outlooks: dict[str, dict[str, Any]]  # by index
    warnings: list[str]
    notes: list[str]

    def primary(self, target: str) -> ModelState:
        """Give the model whose forecast of this index the page shows in full."""
        return self.models[self.headline if target == "dst" else SHIPPED_NAME, target]

    def others(self, target: str) -> dict[str, ModelState]:
        """Give the models that run beside the primary one, by name."""
        of_target = {name: each for (name, its), each in self.models.items() if its == target}
        return {name: each for name, each in of_target.items() if each is not self.primary(target)}

    @property
    def forecast_warnings(self) -> list[str]:
        """Every reason to trust the primary forecast of Dst less, which an alert carries."""
        outside = [beyond_training(self.outside_training, DST)] if self.outside_training else []
        return list(dict.fromkeys([*outside, *self.primary("dst").warnings, *self.warnings]))

    @property
    def kp_warnings(self) -> list[str]:
        """The same for the forecast of Kp."""
        return list(dict.fromkeys([*self.primary("kp").warnings, *self.warnings]))

    @property
    def last_dst(self) -> float:
        """The newest valid Dst, or NaN if it is too old to say anything about now."""
        return np.nan if self.is_old("dst") else self.dst.iloc[-1]

    def last_value(self, name: str) -> float:
        """Give the newest Bz, speed or density at L1, or NaN if it is old."""
        values = self.wind[name].dropna()
        return np.nan if self.is_old(name) or values.empty else values.iloc[-1]

    @property
    def overdue_after(self) -> timedelta:
        """The time within which a running watcher writes the page again."""
        return 2 * self.every + ROUND_TAKES_AT_MOST

    def old_after(self, name: str) -> timedelta:
        """Give the age from which an input is stale. It allows for the time between rounds."""
        return max(old_after(TARGETS[name]) if name in TARGETS else STALE, self.overdue_after)

    def is_old(self, name: str) -> bool:
        return pd.isna(self.newest[name]) or self.now - self.newest[name] > self.old_after(name)

    def ahead(self, target: str) -> pd.DataFrame:
        """Give the rows of the primary forecast whose bins have not yet ended."""
        return self.primary(target).newest.rows

    @property
    def probabilities(self) -> pd.Series:
        """The probability that Dst reaches each level in the hours ahead, or NaN."""
        return self.primary("dst").newest.cumulative.max()

    @cached_property
    def outlook(self) -> dict[str, Any] | None:
        """The outlook, brought up to date with the forecast and with the shocks that have come."""
        if not (issued := self.issued_outlooks.get("dst")):
            return None
        cmes = with_arrivals(issued["cmes"], shock_times(self.wind))
        return as_shown(issued, self.primary("dst").newest, DST) | {"cmes": cmes}

    @cached_property
    def kp_outlook(self) -> dict[str, Any] | None:
        """The same for Kp. Its CMEs are those of `outlook`."""
        if not (issued := self.issued_outlooks.get("kp")):
            return None
        shown = as_shown(issued, self.primary("kp").newest, KP)
        return {key: value for key, value in shown.items() if key != "cmes"}

    @property
    def last_kp(self) -> float:
        """The Kp of the last block, or NaN if it is too old to say anything about now."""
        is_recent = self.now - self.kp.index.max() <= self.old_after("kp")
        return self.kp.iloc[-1] if is_recent else np.nan

    @property
    def outside_training(self) -> str | None:
        """The inputs of the current forecast of Dst that are outside its model's range."""
        inputs = self.ahead("dst")[OUTSIDE].dropna()
        return inputs.iloc[0] if len(inputs) else None

    def forecast_json(self, target: str) -> dict[str, Any] | None:
        forecast = self.primary(target).newest.as_json()
        if target == "dst":
            return forecast and forecast | {
                "model": self.headline,
                "warnings": self.forecast_warnings,
            }
        if target == "kp":
            return forecast and forecast | {"warnings": self.kp_warnings}
        return forecast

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
            "last_kp": None if np.isnan(self.last_kp) else round(self.last_kp, 2),
            "wind": {name: _rounded(self.last_value(name)) for name in WIND},
            "forecasts": {target: self.forecast_json(target) for target in WATCHED},
            "models": {
                name: {"index": target, **each.as_json()}
                for (name, target), each in self.models.items()
                if name != SHIPPED_NAME or target == "dst"  # `forecasts` always has the others
            },
            "outlook": self.outlook,
            OUTSIDE: self.outside_training,
            "inputs": inputs,
            "spacecraft": self.spacecraft,
            "track_record": self.primary("dst").scores_json(),
        }


def _rounded(value: float) -> float | None:
    return None if np.isnan(value) else round(value, 1)


def take_snapshot(
    store: Store,
    data: Measurements,
    flagged_dst: pd.Index,
    attempts: dict[Key, Attempt],
    headline: str,
    faults: Faults,
    now: pd.Timestamp,
    every: timedelta,
) -> Snapshot:
    records = data.records[now - SHOWN - QUALITY_CONTROL_HISTORY :]
    wind, flagged = _quality_controlled(records)
    newest = {name: store.newest(table, name, now + CLOCK_ERROR) for name, table in INPUTS.items()}
    for name in wind.columns.intersection(list(INPUTS)):
        newest[name] = _newest_valid(newest[name], wind[name], flagged)
    received = data.records["dst"].dropna()
    dst = received.drop(flagged_dst)
    if len(dst) < len(received):
        newest["dst"] = dst.index.max()
    return Snapshot(
        now=now,
        every=every,
        is_simulated=bool(store.recall("simulated")),
        dst=dst[now - SHOWN - QUALITY_CONTROL_HISTORY :],
        kp=store.measurements("kp", now - SHOWN - KP.step, now - KP.step)["kp"].dropna(),
        earlier_symh=shortest_forecasts(store, (SHIPPED_NAME, "symh"), now - SHOWN),
        wind=wind,
        flagged=flagged,
        newest=newest,
        spacecraft={name: _last_spacecraft(store, name, now) for name in ("field", "plasma")},
        models={key: _state(store, key, attempt, now) for key, attempt in attempts.items()},
        headline=headline,
        issued_outlooks=newest_outlooks(store, now),
        warnings=list(dict.fromkeys(faults.warnings)),
        notes=list(dict.fromkeys(faults.notes)),
    )


def _state(store: Store, key: Key, attempt: Attempt, now: pd.Timestamp) -> ModelState:
    name, target = key
    is_live = target in LIVE_INDICES
    scores = track_record(store, now, name, TARGETS[target]) if is_live else pd.DataFrame()
    return ModelState(newest_forecast(store, key, now), attempt.warnings, scores)


def _last_spacecraft(store: Store, table: str, now: pd.Timestamp) -> str | None:
    names = f"SELECT spacecraft FROM {table} WHERE time <= ? ORDER BY time DESC, rowid DESC"
    return store.value(f"{names} LIMIT 1", now + CLOCK_ERROR)


def _quality_controlled(records: pd.DataFrame) -> CheckedWind:
    wind = timed(records)[FIELD + PLASMA].dropna(how="all").groupby(level=0).mean()
    return check_wind(wind, wind.index.floor(STEP))


def _newest_valid(received: pd.Timestamp, valid: pd.Series, flagged: pd.DataFrame) -> pd.Timestamp:
    """Find an input's newest valid time. If all its values are flagged, it counts as missing."""
    if valid.notna().any():
        return min(received, valid.last_valid_index() + STEP)
    return pd.NaT if (flagged["column"] == valid.name).any() else received
