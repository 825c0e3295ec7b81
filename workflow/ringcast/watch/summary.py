"""What a round's forecast of Dst means, in words, for the page, the alerts and latest.json."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.clock import HOUR, stamp
from ringcast.forecasting.display import percent
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.arrivals import CmeStatus
from ringcast.watch.newest import by_level
from ringcast.watch.snapshot import Snapshot
from ringcast.watch.watched_models import STORM_LEVELS

LIKELY = 0.5
POSSIBLE = 0.2
NOTABLE_PROBABILITY = 0.1
NOTABLE_CHANGE_NT = 10
LATELY = 12 * HOUR
NO_STORM = ("quiet", "possible")  # of the states


def storm_class(dst: float) -> str:
    """Classify Dst as quiet, or by the name of the deepest storm level that it reaches."""
    reached = [name for level, name in STORM_LEVELS.items() if dst <= level]
    return reached[-1] if reached else "quiet"


@dataclass
class Summary:
    snapshot: Snapshot
    rule: AlertRule

    @cached_property
    def probabilities(self) -> pd.Series:
        """The probability of each level that is forecast, up to `until`. NaN without a forecast."""
        return self.snapshot.probabilities.combine_first(self.shown_probabilities)

    @cached_property
    def shown_probabilities(self) -> pd.Series:
        """The probabilities of the storm levels and the threshold, mildest first."""
        levels = sorted({*STORM_LEVELS, self.rule.threshold}, reverse=True)
        return self.snapshot.probabilities.reindex(levels).astype(float)

    @property
    def last_value(self) -> float:
        return self.snapshot.last_dst

    @property
    def until(self) -> pd.Timestamp:
        """The end of the forecast's last hour."""
        return self.snapshot.ahead("dst")["valid"].max() + HOUR

    @property
    def _to_come(self) -> pd.Series:
        """The probabilities of the levels that Dst has not reached now."""
        probabilities = self.shown_probabilities
        return probabilities[~(probabilities.index >= self.snapshot.last_dst)].dropna()

    @cached_property
    def onsets(self) -> dict[float, pd.Timestamp]:
        """The hour by whose end each level that is still to come becomes likely."""
        rows, _, cumulative = self.snapshot.primary("dst").newest
        likely = self._to_come.index[self._to_come >= LIKELY]
        return {level: rows.loc[cumulative[level] >= LIKELY, "valid"].iloc[0] for level in likely}

    @property
    def likely_level(self) -> float | None:
        """The deepest level that is likely and not yet reached."""
        return min(self.onsets, default=None)

    @property
    def possible_level(self) -> float | None:
        """The deepest possible level still to come. Any that raises an alert is possible."""
        possible = self._to_come[self._to_come >= min(POSSIBLE, self.rule.probability)]
        return possible.index.min() if len(possible) else None

    @property
    def state(self) -> str:
        """The class of the storm that is here or likely. Else possible, quiet or unknown."""
        snapshot = self.snapshot
        name = storm_class(np.fmin(snapshot.last_dst, self.likely_level or 0))
        if name != "quiet":
            return name
        if self._lacks_data:
            return "unknown"
        is_at_threshold = snapshot.last_dst <= self.rule.threshold
        has_cause = self.possible_level or self._stormy_day or self._cmes.is_passing
        return "possible" if has_cause or is_at_threshold else "quiet"

    @property
    def title(self) -> str:
        """The state in a few words, as for a browser's tab."""
        now = storm_class(self.snapshot.last_dst)
        if self.likely_level and self._is_easing:
            return f"{_name(self.likely_level)} easing"
        if self.likely_level:
            named = self.onsets.keys() & STORM_LEVELS.keys()
            return f"{_name(min(named, default=self.likely_level))} likely"
        if now != "quiet":
            return f"{now.capitalize()} storm now"
        if self._lacks_data:
            return "No current solar wind"
        if self.possible_level:
            return f"{_name(self.possible_level)} possible"
        if self.snapshot.last_dst <= self.rule.threshold:
            return f"{_name(self.rule.threshold)} reached"
        if self._cmes.is_passing:
            return "A CME has probably arrived"
        return "Storm possible within 3 days" if self._stormy_day else "No storm"

    @property
    def headline(self) -> str:
        """The first sentence: on a storm to come, if there is one, or else on the present."""
        return self._sentences[0]

    @property
    def detail(self) -> str:
        return " ".join(self._sentences[1:])

    @property
    def in_brief(self) -> str:
        return " ".join(self._sentences)

    def alert_message(self, kind: str, level: float) -> str:
        """Word an alert. One that ends while a weaker storm goes on is no all clear."""
        ending = "All clear" if self.state in NO_STORM else "The alert has ended"
        opening = {"storm": "Storm alert", "deeper": "The storm deepens", "all_clear": ending}
        message = (
            f"{opening[kind]}: the chance of Dst at or below {level:g} nT is "
            f"{percent(self.probabilities[level])} up to {self.until:%H:%M} UTC. {self.in_brief}"
        )
        if warnings := self.snapshot.forecast_warnings:
            message += f" Warning: {' '.join(warnings)}"
        return f"SIMULATED. {message}" if self.snapshot.is_simulated else message

    def as_json(self) -> dict[str, Any]:
        level = self.likely_level
        likely = level and {
            "level": level,
            "from": stamp(self.onsets[level]),
            "until": stamp(self.until),
            "probability_by_then": self.probabilities[level],
            "onsets": {f"{each:g}": stamp(start) for each, start in self.onsets.items()},
        }
        return {
            "summary": self.in_brief,
            "state": self.state,
            "title": self.title,
            "likely": likely,
            "chances": by_level(self.shown_probabilities.dropna()),
            "threshold": self.rule.threshold,
        }

    @cached_property
    def _sentences(self) -> list[str]:
        sentences = [f"{self._present()}; {self._course()}."]
        main_level = self.likely_level
        if main_level:
            sentences.insert(0, f"{self._likely_when()}: {self._chance_of(main_level)}.")
        elif self.possible_level and storm_class(self.snapshot.last_dst) == "quiet":
            main_level = self.possible_level
            sentences.insert(0, f"{_name(main_level)} possible: {self._chance_of(main_level)}.")
        sentences += self._later_risk(beyond=main_level)
        if self.snapshot.is_old("bz") and not self.snapshot.ahead("dst").empty:
            place = 0 if self.state == "unknown" else len(sentences)
            sentences.insert(place, "No current solar wind, so a change may be missed.")
        if self.state == "possible" and (day := self._stormy_day):
            sentences.append(day)
        if arrived := self._cmes.on_the_last_arrival():
            is_first = self._cmes.is_passing and self.state == "possible" and not main_level
            sentences.insert(0 if is_first else len(sentences), arrived)
        return sentences + self._cmes.on_those_to_come()

    @property
    def _lacks_data(self) -> bool:
        return self.snapshot.is_old("bz") or self.snapshot.ahead("dst").empty

    def _chance_of(self, level: float) -> str:
        chance = percent(self.probabilities[level])
        return f"{chance} chance that Dst reaches {level:g} nT by {self.until:%H:%M} UTC"

    def _was_lately_at(self, level: float) -> bool:
        return (self.snapshot.dst[self.snapshot.now - LATELY :] <= level).any()

    @property
    def _is_easing(self) -> bool:
        """Whether Dst has just left a storm level, and is likely at it in no single hour."""
        level = self.likely_level
        if level not in STORM_LEVELS or len(self.onsets) > 1 or not self._was_lately_at(level):
            return False
        return self.snapshot.primary("dst").newest.probabilities[level].max() < LIKELY

    def _likely_when(self) -> str:
        """Word each onset, skipping one that shares its hour with a deeper storm level."""
        if self._is_easing:
            return f"{self.title}, but Dst stays near its level"
        now = self.snapshot.now
        clauses: list[str] = []
        for level, start in self.onsets.items():
            if any(self.onsets.get(named) == start for named in STORM_LEVELS if named < level):
                continue
            when = f"from {start:%H:%M} UTC" if start > now else "within the hour"
            if clauses:
                clauses.append(f"{STORM_LEVELS.get(level, f'{level:g} nT')} {when}")
            else:
                again = " again" if self._was_lately_at(level) else ""
                clauses.append(f"{_name(level)} likely{again} {when}")
        return ", ".join(clauses)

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

    def _later_risk(self, beyond: float | None) -> list[str]:
        """Word the probability of the next level below `beyond`, if it is notable."""
        deeper = self._to_come[self._to_come.index < (beyond or 0)]
        if deeper.empty or deeper.iloc[0] < min(NOTABLE_PROBABILITY, self.rule.probability):
            return []
        return [f"The chance of {deeper.index[0]:g} nT is {percent(deeper.iloc[0])}."]

    @cached_property
    def _cmes(self) -> CmeStatus:
        outlook = self.snapshot.outlook
        return CmeStatus(outlook["cmes"] if outlook else [], self.snapshot.now)

    @property
    def _stormy_day(self) -> str | None:
        """A sentence on the outlook's most stormy day, if its probability is notable."""
        if not self.snapshot.outlook:
            return None
        for level, least in (("-100", POSSIBLE), ("-50", LIKELY)):
            days = [
                day for day in self.snapshot.outlook["days"] if level not in day["from_forecast"]
            ]
            day = max(days, key=lambda day: day["chances"][level])
            if day["chances"][level] >= least:
                chance = percent(day["chances"][level])
                return f"The outlook gives {level} nT a chance of {chance} on day {day['day']:g}."
        return None


def _name(level: float) -> str:
    if level in STORM_LEVELS:
        return f"{STORM_LEVELS[level].capitalize()} storm"
    return f"Alert level of {level:g} nT"


def _value_and_time(row: pd.Series) -> str:
    return f"{round(row['forecast'])} nT in the hour from {row['valid']:%H:%M} UTC"
