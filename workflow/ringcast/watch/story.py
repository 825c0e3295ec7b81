"""What a round's forecast means, in words. The page, the alerts and latest.json all tell this."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR, stamp
from ringcast.forecasting.display import percent
from ringcast.watch.lineup import STORM_LEVELS
from ringcast.watch.snapshot import Snapshot

LIKELY = 0.5
POSSIBLE = 0.2
NOTABLE_CHANCE = 0.1
NOTABLE_CHANGE_NT = 10
LATELY = 12 * HOUR
ARRIVAL_ERROR = 12 * HOUR  # of a CME
NO_STORM = ("quiet", "possible")  # of the states


@dataclass(frozen=True)
class Rule:
    """When to alert."""

    threshold: float  # nT
    chance: float

    @property
    def levels(self) -> list[float]:
        """The threshold, and the storm levels below it."""
        return [self.threshold, *(level for level in STORM_LEVELS if level < self.threshold)]


def storm_class(dst: float) -> str:
    """One of STORM_LEVELS' names, or quiet."""
    reached = [name for level, name in STORM_LEVELS.items() if dst <= level]
    return reached[-1] if reached else "quiet"


def day_and_time(time: pd.Timestamp | str) -> str:
    moment = pd.Timestamp(time)
    return f"{moment.day} {moment:%b %H:%M}"


@dataclass
class Story:
    snapshot: Snapshot
    rule: Rule

    @cached_property
    def chances(self) -> pd.Series:
        """Of each storm level and the threshold, up to `until`. NaN without a current forecast."""
        levels = sorted({*STORM_LEVELS, self.rule.threshold}, reverse=True)
        return self.snapshot.chances_ahead("dst").reindex(levels)

    @property
    def until(self) -> pd.Timestamp:
        """The end of the forecast's last hour."""
        return self.snapshot.ahead("dst")["valid"].max() + HOUR

    @property
    def _to_come(self) -> pd.Series:
        """The chances of the levels that Dst is not at now."""
        return self.chances[~(self.chances.index >= self.snapshot.last_dst)].dropna()

    @property
    def likely_level(self) -> float | None:
        """The deepest that is still to come."""
        likely = self._to_come[self._to_come >= LIKELY]
        return likely.index.min() if len(likely) else None

    @property
    def possible_level(self) -> float | None:
        """Whatever raises an alert is at least possible."""
        possible = self._to_come[self._to_come >= min(POSSIBLE, self.rule.chance)]
        return possible.index.min() if len(possible) else None

    @property
    def state(self) -> str:
        """The class of the storm that is here or likely. Else possible, quiet or unknown."""
        snapshot = self.snapshot
        name = storm_class(np.fmin(snapshot.last_dst, self.likely_level or 0))
        if name != "quiet":
            return name
        if self._is_blind:
            return "unknown"
        is_at_threshold = snapshot.last_dst <= self.rule.threshold
        return "possible" if self.possible_level or self._stormy_day or is_at_threshold else "quiet"

    @property
    def title(self) -> str:
        """A few words, as for a browser's tab."""
        now = storm_class(self.snapshot.last_dst)
        if self.likely_level:
            return f"{_name(self.likely_level)} likely"
        if now != "quiet":
            return f"{now.capitalize()} storm now"
        if self._is_blind:
            return "No current wind"
        if self.possible_level:
            return f"{_name(self.possible_level)} possible"
        if self.snapshot.last_dst <= self.rule.threshold:
            return f"{_name(self.rule.threshold)} reached"
        return "Storm possible within 3 days" if self._stormy_day else "No storm"

    @property
    def headline(self) -> str:
        """What matters most: a storm to come, if there is one, or else the present."""
        return self._sentences[0]

    @property
    def detail(self) -> str:
        return " ".join(self._sentences[1:])

    @property
    def summary(self) -> str:
        return " ".join(self._sentences)

    def alert_message(self, kind: str, level: float) -> str:
        """An alert can end while a weaker storm goes on, which is no all clear."""
        ending = "All clear" if self.state in NO_STORM else "The alert has ended"
        opening = {"storm": "Storm alert", "deeper": "The storm deepens", "all_clear": ending}
        chance = f"the chance of Dst at or below {level:g} nT is {percent(self.chances[level])}"
        message = f"{opening[kind]}: {chance} up to {self.until:%H:%M} UTC. {self.summary}"
        if warnings := self.snapshot.forecast_warnings:
            message += f" Warning: {' '.join(warnings)}"
        return f"SIMULATED. {message}" if self.snapshot.is_simulated else message

    def as_json(self) -> dict[str, Any]:
        level = self.likely_level
        likely = level and {
            "level": level,
            "from": stamp(self._likely_from(level)),
            "until": stamp(self.until),
            "probability_by_then": round(self.chances[level], 4),
        }
        return {
            "summary": self.summary,
            "state": self.state,
            "title": self.title,
            "likely": likely,
            "threshold": self.rule.threshold,
        }

    @cached_property
    def _sentences(self) -> list[str]:
        sentences = [f"{self._present()}; {self._course()}."]
        leading = self.likely_level
        if leading:
            sentences.insert(0, f"{self._likely_when(leading)}: {self._chance_of(leading)}.")
        elif self.possible_level and storm_class(self.snapshot.last_dst) == "quiet":
            leading = self.possible_level
            sentences.insert(0, f"{_name(leading)} possible: {self._chance_of(leading)}.")
        sentences += self._further_risk(beyond=leading)
        if self.snapshot.is_old("bz") and not self.snapshot.ahead("dst").empty:
            place = 0 if self.state == "unknown" else len(sentences)
            sentences.insert(place, "No current wind: a change could come unseen.")
        if self.state == "possible" and (day := self._stormy_day):
            sentences.append(day)
        if self.state in NO_STORM and (cme := self._next_cme):
            sentences.append(cme)
        return sentences

    @property
    def _is_blind(self) -> bool:
        return self.snapshot.is_old("bz") or self.snapshot.ahead("dst").empty

    def _chance_of(self, level: float) -> str:
        chance = percent(self.chances[level])
        return f"{chance} chance that Dst reaches {level:g} nT by {self.until:%H:%M} UTC"

    def _likely_when(self, level: float) -> str:
        now = self.snapshot.now
        start = self._likely_from(level)
        when = f"from {start:%H:%M} UTC" if start > now else "within the hour"
        again = " again" if (self.snapshot.dst[now - LATELY :] <= level).any() else ""
        return f"{_name(level)} likely{again} {when}"

    def _likely_from(self, level: float) -> pd.Timestamp:
        """The start of the first hour by whose end the level is likely."""
        ahead = self.snapshot.ahead("dst")
        by_then = self.snapshot.leading("dst").newest.by_then.loc[ahead.index, level]
        return ahead.loc[by_then >= LIKELY, "valid"].iloc[0]

    def _present(self) -> str:
        dst = self.snapshot.last_dst
        if np.isnan(dst):
            return "There is no recent Dst"
        name = storm_class(dst)
        storm = "No storm" if name == "quiet" else f"{name.capitalize()} storm"
        return f"{storm} now: Dst is {round(dst)} nT"

    def _course(self) -> str:
        ahead = self.snapshot.ahead("dst")
        if ahead.empty:
            return "there is no current forecast"
        dst = self.snapshot.last_dst
        start = ahead["forecast"].iloc[0] if np.isnan(dst) else dst
        lowest = ahead.loc[ahead["forecast"].idxmin()]
        last = ahead.iloc[-1]
        if lowest["forecast"] < start - NOTABLE_CHANGE_NT:
            return f"expect a fall to about {_value_and_time(lowest)}"
        if last["forecast"] > start + NOTABLE_CHANGE_NT:
            change = "recovery" if storm_class(start) != "quiet" else "rise"
            return f"expect a {change} to about {_value_and_time(last)}"
        return f"expect about {round(ahead['forecast'].mean())} nT until {self.until:%H:%M} UTC"

    def _further_risk(self, beyond: float | None) -> list[str]:
        """The next level past the one that leads, if its chance is notable."""
        chances = self._to_come[self._to_come.index < (beyond or 0)]
        if chances.empty or chances.iloc[0] < min(NOTABLE_CHANCE, self.rule.chance):
            return []
        return [f"The chance of {chances.index[0]:g} nT is {percent(chances.iloc[0])}."]

    @property
    def _next_cme(self) -> str | None:
        """A sentence on the first that is aimed at us and may yet arrive."""
        for cme in self.snapshot.outlook["cmes"] if self.snapshot.outlook else []:
            arrival = pd.Timestamp(cme["arrival"]).tz_localize(None)
            if cme["aim"] == "at the Earth" and arrival + ARRIVAL_ERROR > self.snapshot.now:
                return f"A CME is due within half a day of {day_and_time(arrival)} UTC."
        return None

    @property
    def _stormy_day(self) -> str | None:
        """A sentence on the outlook's most stormy day, if its chance is notable."""
        if not self.snapshot.outlook:
            return None
        for level, least in (("-100", POSSIBLE), ("-50", LIKELY)):
            day = max(self.snapshot.outlook["days"], key=lambda day: day["chances"][level])
            if day["chances"][level] >= least:
                chance = percent(day["chances"][level])
                return f"The outlook gives {level} nT a chance of {chance} on day {day['day']:g}."
        return None


def _name(level: float) -> str:
    """A threshold of the user's own has no name."""
    if level in STORM_LEVELS:
        return f"{STORM_LEVELS[level].capitalize()} storm"
    return f"Alert level of {level:g} nT"


def _value_and_time(row: pd.Series) -> str:
    return f"{round(row['forecast'])} nT in the hour from {row['valid']:%H:%M} UTC"
