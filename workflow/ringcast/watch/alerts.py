"""When to alert: once for a storm, for each deeper level, and when it is over. And how."""

import json
import logging
import os
import signal
import subprocess
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.feed.clock import stamp
from ringcast.files import FORMAT_VERSION
from ringcast.forecasting.display import percent
from ringcast.watch.forecasts import STORM_LEVELS
from ringcast.watch.snapshot import Snapshot
from ringcast.watch.store import Store, text_of

CALM_SHARE = 0.5  # of the alerting chance; a storm lasts until the chance is lower than this
CALM_FOR = timedelta(hours=6)  # so that a second dip is the same storm
FORGOTTEN_AFTER = timedelta(days=2)  # unwatched; a storm after that is another
PATIENCE_SECONDS = 30

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Rule:
    threshold: float  # nT
    chance: float

    @property
    def levels(self) -> list[float]:
        """The threshold, and the storm levels below it."""
        return [self.threshold, *(level for level in STORM_LEVELS if level < self.threshold)]


def raise_alerts(store: Store, rule: Rule, snapshot: Snapshot) -> None:
    """Queue the alert that is due, if any. The storm under way is remembered with it."""
    chances = snapshot.chances_ahead("dst").reindex(rule.levels)
    if chances.isna().any():  # there is no current forecast
        return
    now = snapshot.now
    storm = store.recall("storm")
    since_stormy = now - pd.Timestamp(storm["last stormy"]) if storm else timedelta.max
    likely = chances.index[chances >= rule.chance]
    is_stormy = chances[rule.threshold] >= CALM_SHARE * rule.chance
    is_stormy = is_stormy or snapshot.last_dst <= rule.threshold

    def queue(kind: str, level: float) -> None:
        content = _content(kind, level, chances[level], snapshot)
        store.execute("INSERT INTO alerts (content) VALUES (?)", json.dumps(content))

    def remember(level: float) -> None:
        store.remember("storm", {"level": level, "last stormy": text_of(now)})

    is_under_way = since_stormy <= FORGOTTEN_AFTER
    is_over = not is_stormy and since_stormy >= CALM_FOR and not snapshot.is_old("bz")
    with store.connection:
        if len(likely) and not is_under_way:
            queue("storm", likely.min())
            remember(likely.min())
        elif len(likely) and likely.min() < storm["level"]:
            queue("deeper", likely.min())
            remember(likely.min())
        elif is_under_way and is_stormy:
            remember(storm["level"])
        elif storm and is_over:
            queue("all_clear", rule.threshold)
            store.remember("storm", None)


def _content(kind: str, level: float, chance: float, snapshot: Snapshot) -> dict[str, Any]:
    opening = {"storm": "Storm alert", "deeper": "The storm deepens", "all_clear": "All clear"}
    message = f"{opening[kind]}: the chance of Dst at or below {level:g} nT is {percent(chance)}."
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "time": stamp(snapshot.now),
        "index": "dst",
        "level": level,
        "chance": round(float(chance), 4),
        "simulated": snapshot.is_simulated,
        "message": f"SIMULATED. {message}" if snapshot.is_simulated else message,
        "forecast": snapshot.forecast_json("dst"),
    }


@dataclass
class Notifier:
    """Hands alerts to the user's command, in order, each until it succeeds."""

    command: list[str]
    patience_seconds: float = PATIENCE_SECONDS
    sent: set[int] = field(default_factory=set)  # in case the store could not note it

    def deliver(self, store: Store, now: pd.Timestamp) -> None:
        """An alert that fails waits for the next round, and holds back those after it."""
        waiting = store.execute(
            "SELECT id, content FROM alerts WHERE delivered IS NULL ORDER BY id"
        )
        for number, content in waiting.fetchall():
            with store.connection:  # on a full disk this fails first, and nothing is sent twice
                store.execute("UPDATE alerts SET tried = ? WHERE id = ?", now, number)
            alert = {"id": number, **json.loads(content)}
            if number not in self.sent and (failure := self._run(json.dumps(alert) + "\n")):
                log.warning("Alert %d will be tried again: %s %s", number, self.command[0], failure)
                return
            self.sent.add(number)
            with store.connection:
                store.execute("UPDATE alerts SET delivered = ? WHERE id = ?", now, number)
            log.info("Sent alert %d. %s", number, alert["message"])

    def _run(self, alert: str) -> str | None:
        """How the command failed, or None."""
        try:
            process = subprocess.Popen(self.command, stdin=subprocess.PIPE, start_new_session=True)
        except OSError as error:
            return f"could not be started ({error.strerror})."
        with process:
            try:
                process.communicate(alert.encode(), timeout=self.patience_seconds)
            except subprocess.TimeoutExpired:
                return f"hung for {self.patience_seconds:g} s, and was stopped."
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)  # with whatever it has started
        return f"failed with status {process.returncode}." if process.returncode else None
