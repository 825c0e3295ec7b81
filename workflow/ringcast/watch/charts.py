"""The page's charts, in percent of their width and height, so that one drawing fits any screen."""

import json
import math
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.travel import arrival_times
from ringcast.targets import KP, TARGETS
from ringcast.watch.kp_summary import STATES, g_level
from ringcast.watch.snapshot import SHOWN, ModelState, Snapshot
from ringcast.watch.watched_models import STORM_LEVELS

AHEAD = timedelta(hours=7)  # page.css counts on the sum of this and SHOWN
HOUR = timedelta(hours=1)
MARGIN = 0.04  # of the range of the values
MOST_TICKS = 6
TICK_EVERY = "3h"
# The range that each chart always shows, so that a quiet day looks quiet
INDEX_RANGE = (-100, 20)
WIND_CHARTS = {
    "bz": ("Bz (nT, GSM)", (-10, 10)),
    "speed": ("Speed (km/s)", (300, 500)),
    "density": ("Density (cm⁻³)", (0, 10)),
}


@dataclass
class Chart:
    name: str
    title: str
    now: pd.Timestamp
    always_shown: tuple[float, float]
    lines: dict[str, pd.Series]  # by the name of their style, in the order of drawing
    band: pd.DataFrame  # q05 and q95
    marks: pd.DatetimeIndex  # where quality control flagged values
    levels: dict[float, tuple[str, str]] = field(default_factory=dict)  # each one's label and style
    others: dict[str, pd.Series] = field(default_factory=dict)  # other models' forecasts, by name

    def __post_init__(self) -> None:
        self.lines = {style: line[self.now - SHOWN :] for style, line in self.lines.items()}
        self.band = self.band[self.now - SHOWN :]
        self.marks = self.marks[self.marks >= self.now - SHOWN]
        self.others = {name: line[self.now - SHOWN :] for name, line in self.others.items()}
        lines = [*self.lines.values(), *self.others.values()]
        drawn = [*lines, self.band.to_numpy(float).ravel(), self.always_shown]
        values = np.concatenate(drawn)
        margin = MARGIN * (np.nanmax(values) - np.nanmin(values))
        self.bottom = np.nanmin(values) - margin
        self.top = np.nanmax(values) + margin
        self.ticks = _round_ticks(self.bottom, self.top)

    def x(self, times: pd.DatetimeIndex | pd.Timestamp) -> np.ndarray:
        return np.round(100 * np.asarray((times - self.now + SHOWN) / (SHOWN + AHEAD)), 2)

    def y(self, values: pd.Series | float) -> np.ndarray:
        return np.round(100 * (self.top - np.asarray(values)) / (self.top - self.bottom), 1)

    def path(self, line: pd.Series) -> str:
        """Build an SVG path that breaks at gaps. A value between two gaps is a dot."""
        starts = line.notna() & line.shift().isna()
        points = zip(self.x(line.index), self.y(line), starts, strict=True)
        return "".join(
            f"M{x} {y}h0" if is_start else f"L{x} {y}"
            for x, y, is_start in points
            if np.isfinite(y)
        )

    def band_path(self) -> str:
        return self.path(pd.concat([self.band["q05"], self.band["q95"][::-1]]))

    def time_ticks(self) -> dict[pd.Timestamp, str]:
        first = (self.now - SHOWN).ceil(TICK_EVERY)
        times = pd.date_range(first, self.now + AHEAD - HOUR, freq=TICK_EVERY)
        return {time: f"{time:%H:%M}" if time.hour else f"{time.day} {time:%b}" for time in times}

    def readings(self) -> str:
        """List each point's x, time and text as JSON, for readout.js."""
        words: dict[pd.Timestamp, str] = {}
        form = "z.1f" if self.name in ("bz", "density", "kp") else "z.0f"
        for style, line in self.lines.items():
            if style != "stand-in":
                words |= {time: f"{value:{form}}" for time, value in line.dropna().items()}
        for time, low, high in self.band.itertuples():
            words[time] = f"forecast {words[time]} ({low:{form}} to {high:{form}})"
        for name, line in self.others.items():
            for time, value in line.items():
                words[time] = "; ".join(filter(None, [words.get(time), f"{name} {value:{form}}"]))
        times = pd.DatetimeIndex(sorted(words))
        half_a_bin = TARGETS[self.name].step / 2 if self.name in TARGETS else timedelta(0)
        starts = (times - half_a_bin).strftime("%d %b %H:%M")
        points = zip(self.x(times).tolist(), starts, map(words.get, times), strict=True)
        return json.dumps(list(points), separators=(",", ":"))


def index_charts(snapshot: Snapshot, threshold: float) -> list[Chart]:
    """Chart each index at the middle of its bins. Dst stands in for SYM-H, which is not live."""
    dst = snapshot.dst.asfreq(HOUR).shift(freq=HOUR / 2)
    lowest, highest = INDEX_RANGE
    shown = (min(lowest, threshold), highest)
    levels = {level: (f"{name} {level:g}", name) for level, name in STORM_LEVELS.items()}
    levels.setdefault(threshold, (f"alert level {threshold:g}", "own"))
    earlier = snapshot.earlier_symh.shift(freq=TARGETS["symh"].step / 2)
    lines = {
        "dst": {"observed": dst},
        "symh": {"stand-in": dst, "earlier": _broken_at_gaps(earlier)},
    }
    return [_index_chart(snapshot, name, shown, lines[name], levels) for name in lines]


def kp_chart(snapshot: Snapshot) -> Chart:
    observed = snapshot.kp.asfreq(KP.step).shift(freq=KP.step / 2)
    levels = {level: (name, STATES[g_level(level)]) for name, level in KP.levels.items()}
    return _index_chart(snapshot, KP.key, (0, 9), {"observed": observed}, levels)


def _index_chart(
    snapshot: Snapshot,
    name: str,
    shown: tuple[float, float],
    lines: dict[str, pd.Series],
    levels: dict[float, tuple[str, str]],
) -> Chart:
    rows = _by_middle(snapshot.primary(name), name)
    lines = lines | {"forecast": rows["forecast"].astype(float)}
    band = rows[["q05", "q95"]].astype(float)
    others = {
        model: _by_middle(state, name)["forecast"].astype(float)
        for model, state in snapshot.others(name).items()
    }
    title = TARGETS[name].axis_label
    return Chart(
        name, title, snapshot.now, shown, lines, band, pd.DatetimeIndex([]), levels, others
    )


def _by_middle(state: ModelState, index: str) -> pd.DataFrame:
    return state.newest.rows.set_index("valid").shift(freq=TARGETS[index].step / 2)


def wind_charts(snapshot: Snapshot) -> list[Chart]:
    """Chart the solar wind against its time of arrival at the Earth."""
    wind = snapshot.wind.asfreq(STEP)
    arrivals = arrival_times(wind)
    no_band = pd.DataFrame({"q05": [], "q95": []}, pd.DatetimeIndex([]))
    charts = []
    for name, (title, always_shown) in WIND_CHARTS.items():
        values = wind[name].set_axis(pd.DatetimeIndex(arrivals))
        lines = {"observed": values, "coming": values[snapshot.now :]}
        faulty = snapshot.flagged.index[snapshot.flagged["column"] == name]
        marks = pd.DatetimeIndex(arrivals[arrivals.index.isin(faulty)])
        charts.append(Chart(name, title, snapshot.now, always_shown, lines, no_band, marks))
    return charts


def _broken_at_gaps(values: pd.Series) -> pd.Series:
    """Insert a NaN wherever the next value is over an hour away."""
    gap_starts = values.index[:-1][np.diff(values.index) > pd.Timedelta(HOUR)]
    return values.reindex(values.index.union(gap_starts + STEP))


def _round_ticks(lowest: float, highest: float) -> list[float]:
    """Choose ticks between these values, at multiples of 1, 2 or 5 times a power of ten."""
    finest = (highest - lowest) / (MOST_TICKS - 1)
    power = 10 ** math.floor(math.log10(finest))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= finest)
    return [step * n for n in range(math.ceil(lowest / step), math.floor(highest / step) + 1)]
