"""What a round's forecast of Kp means on the G scale, for the page, the alerts and latest.json."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.clock import stamp
from ringcast.forecasting.display import percent
from ringcast.targets import KP
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.arrivals import day_and_time
from ringcast.watch.newest import by_level
from ringcast.watch.snapshot import Snapshot
from ringcast.watch.summary import LIKELY, POSSIBLE
from ringcast.watch.watched_models import G_LEVELS

# By G level: NOAA's word for it, and the state whose colour it has on the page
WORDS = {1: "minor", 2: "moderate", 3: "strong", 4: "severe", 5: "extreme"}
STATES = {0: "quiet", 1: "moderate", 2: "moderate", 3: "intense", 4: "extreme", 5: "extreme"}
MOST_LEVELS_NAMED = 3


def g_level(kp: float) -> int:
    """Find the G level of a Kp, or 0 if it is no storm or is missing."""
    return int(KP.levels_reached(kp))


def _storm(level: int) -> str:
    return f"G{level} ({WORDS[level]}) storm"


def _highest_level(probabilities: pd.Series, at_least: float) -> int:
    """Find the highest G level that has this probability, or 0."""
    return g_level(probabilities.index[probabilities >= at_least].astype(float).max())


@dataclass
class KpSummary:
    snapshot: Snapshot
    rule: AlertRule

    @cached_property
    def probabilities(self) -> pd.Series:
        """The probability of each G level, up to `until`. NaN without a forecast."""
        return self.snapshot.primary("kp").newest.cumulative.max().reindex(G_LEVELS).astype(float)

    @property
    def last_value(self) -> float:
        return self.snapshot.last_kp

    @property
    def until(self) -> pd.Timestamp:
        """The end of the forecast's last block."""
        return self.snapshot.ahead("kp")["valid"].max() + KP.step

    @property
    def measured_level(self) -> int:
        return g_level(self.last_value)

    @property
    def likely_level(self) -> int:
        return _highest_level(self.probabilities, LIKELY)

    @property
    def _possible_level(self) -> int:
        return _highest_level(self.probabilities, POSSIBLE)

    @property
    def _lacks_data(self) -> bool:
        return self.snapshot.is_old("bz") or self.snapshot.ahead("kp").empty

    @property
    def state(self) -> str:
        """The class of the storm that was measured or is likely. Else possible, quiet, unknown."""
        if level := max(self.measured_level, self.likely_level):
            return STATES[level]
        if self._lacks_data:
            return "unknown"
        return "possible" if self._possible_level or self._stormy_day else "quiet"

    @property
    def title(self) -> str:
        """The state in a few words, as for a browser's tab."""
        if self.likely_level > self.measured_level:
            return f"G{self.likely_level} storm likely"
        if self.measured_level:
            return f"G{self.measured_level} storm"
        words = {"unknown": "No current solar wind", "possible": "G1 storm possible"}
        return words.get(self.state, "No storm")

    @property
    def headline(self) -> str:
        """One sentence: on a storm that is coming, or else on the present."""
        likely = self.likely_level
        if likely > self.measured_level:
            return f"{_storm(likely)} likely {self._onset(likely)}."
        if self.measured_level:
            course = f"; G{likely} is likely again" if likely else ", now easing"
            course = "" if self._lacks_data else course
            return f"{_storm(self.measured_level)} in the last block{course}."
        if self._lacks_data:
            return "No current forecast of Kp from the solar wind, so a storm may be missed."
        if self._possible_level:
            return f"{_storm(self._possible_level)} possible by {self.until:%H:%M} UTC."
        if self._stormy_day:
            return f"No G-scale storm now. {self._stormy_day}"
        period = "on any of the next three days" if self.snapshot.kp_outlook else "within hours"
        return f"No G-scale storm now, and none is likely {period}."

    @property
    def detail(self) -> str:
        """The notable probabilities of the next hours, and of a day that the headline omits."""
        notable = self.probabilities[self.probabilities >= POSSIBLE / 2].tail(MOST_LEVELS_NAMED)
        sentences = []
        if len(notable):
            chances = [f"{KP.level_name(level)} {percent(each)}" for level, each in notable.items()]
            sentences.append(f"Chance by {self.until:%H:%M} UTC: {', '.join(chances)}.")
        is_storm = self.measured_level or self.likely_level
        if self._stormy_day and self._stormy_day not in self.headline and not is_storm:
            sentences.append(self._stormy_day)
        return " ".join(sentences)

    @property
    def in_brief(self) -> str:
        return f"{self.headline} {self.detail}".strip()

    def _onset(self, level: int) -> str:
        rows, _, cumulative = self.snapshot.primary("kp").newest
        start = rows.loc[cumulative[KP.levels[f"G{level}"]] >= LIKELY, "valid"].iloc[0]
        return f"by {start + KP.step:%H:%M} UTC" if start > self.snapshot.now else "now"

    @cached_property
    def _stormy_day(self) -> str | None:
        """A sentence on the outlook's most stormy day, if a storm is possible on it."""
        outlook = self.snapshot.kp_outlook
        days = [day for day in outlook["days"] if not day["from_forecast"]] if outlook else []
        if not days:
            return None
        day = max(days, key=lambda day: list(day["chances"].values()))
        chances = pd.Series(day["chances"])
        level = _highest_level(chances, POSSIBLE)
        if not level:
            return None
        how = "likely" if chances.iloc[0] >= LIKELY else "possible"
        stronger = f", and G{level} has a chance of {percent(chances.iloc[level - 1])}" * (
            level > 1
        )
        return (
            f"G1 or above is {how} ({percent(chances.iloc[0])}) in the 24 h from "
            f"{day_and_time(day['start'])} UTC{stronger}."
        )

    def alert_message(self, kind: str, level: float) -> str:
        """Word an alert. One that ends while a weaker storm goes on is no all clear."""
        is_calm = not (self.measured_level or self.likely_level)
        ending = "All clear" if is_calm else "The alert has ended"
        opening = {"storm": "Storm alert", "deeper": "The storm strengthens", "all_clear": ending}
        message = (
            f"{opening[kind]}: the chance of {KP.event(level)} is "
            f"{percent(self.probabilities[level])} up to {self.until:%H:%M} UTC. {self.headline}"
        )
        if warnings := self.snapshot.kp_warnings:
            message += f" Warning: {' '.join(warnings)}"
        return f"SIMULATED. {message}" if self.snapshot.is_simulated else message

    def as_json(self) -> dict[str, Any]:
        is_measured = not np.isnan(self.last_value)
        return {
            "summary": self.in_brief,
            "title": self.title,
            "newest": stamp(self.snapshot.kp.index.max()),
            "g_level": self.measured_level if is_measured else None,
            "likely_g_level": None if self.probabilities.isna().all() else self.likely_level,
            "chances": by_level(self.probabilities.dropna()),
            "threshold": self.rule.threshold if self.rule.is_on else None,
            "outlook": self.snapshot.kp_outlook,
            "track_record": self.snapshot.primary("kp").scores_json(),
        }
