"""Raising and delivering alerts: one at a storm's onset, at each deeper level, and at its end."""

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
from ringcast.watch.alert_rule import CALM_FOR, FORGOTTEN_AFTER, AlertRule
from ringcast.watch.kp_summary import KpSummary
from ringcast.watch.store import Store, text_of
from ringcast.watch.summary import Summary

ALERT_VERSION = 1
STORMS = {"dst": "storm", "kp": "kp storm"}  # by index, their names in the record's state
TIMEOUT_SECONDS = 30
SHOWN_FOR = timedelta(days=7)
MOST_SHOWN = 10
SHOWN_KEYS = ["id", "kind", "time", "index", "level", "chance", "message"]

log = logging.getLogger(__name__)


def raise_alerts(store: Store, summary: Summary | KpSummary, will_send: bool = True) -> None:
    """Store the alert that is due, if any. The storm under way is remembered with it.

    Without `will_send` it is only for the page, and is not sent to a command that is added later.
    """
    snapshot = summary.snapshot
    rule = summary.rule
    index = rule.index
    probabilities = summary.probabilities[rule.levels]
    if probabilities.isna().any():  # there is no current forecast
        return
    now = snapshot.now
    storm = store.recall(STORMS[index.key])
    since_stormy = _since_stormy(storm, now)
    likely = probabilities.index[(probabilities >= rule.probability) & rule.is_on]
    alerted = alerted_threshold(store, rule)
    mildest = min(alerted, rule.threshold, key=index.severity) if rule.is_on else alerted
    if pd.isna(summary.probabilities.get(alerted)):  # the forecast is from before a restart
        return
    is_stormy = rule.is_stormy(summary.probabilities[mildest], summary.last_value, mildest)
    was_sent = bool(storm) and storm.get("was sent", True)

    def add(kind: str, level: float, is_to_send: bool) -> None:
        content = json.dumps(_content(kind, level, summary))
        delivered = None if is_to_send else now
        store.execute("INSERT INTO alerts (content, delivered) VALUES (?, ?)", content, delivered)

    def remember(level: float, is_sent: bool) -> None:
        threshold = alerted if is_under_way else rule.threshold
        about = {"level": level, "threshold": threshold, "was sent": is_sent}
        store.remember(STORMS[index.key], about | {"last stormy": text_of(now)})

    is_under_way = since_stormy <= FORGOTTEN_AFTER
    is_new = not is_under_way or (will_send and not was_sent)
    is_over = not is_stormy and since_stormy >= CALM_FOR and not snapshot.is_old("bz")
    with store.connection:
        if len(likely) and (is_new or index.severity(likely[-1]) > index.severity(storm["level"])):
            add("storm" if is_new else "deeper", likely[-1], will_send)
            remember(likely[-1], will_send)
        elif is_under_way and (is_stormy or since_stormy < timedelta(0)):  # as by a wrong clock
            remember(storm["level"], was_sent)
        elif storm and is_over:
            add("all_clear", alerted, was_sent)
            store.remember(STORMS[index.key], None)


def alerted_threshold(store: Store, rule: AlertRule) -> float:
    """Give the threshold by which the storm under way was alerted, which a restart may change."""
    storm = store.recall(STORMS[rule.index.key])
    if not storm:
        return rule.threshold
    return storm.get("threshold", max(storm["level"], rule.threshold))  # older records lack it


def waiting_alerts(store: Store) -> list[dict[str, Any]]:
    """List the alerts that are still to be handed to the user's command, oldest first."""
    rows = store.execute("SELECT id, content FROM alerts WHERE delivered IS NULL ORDER BY id")
    return [{"id": number, **json.loads(content)} for number, content in rows.fetchall()]


def recent_alerts(store: Store, now: pd.Timestamp) -> list[dict[str, Any]]:
    """List the last week's alerts, newest first, as in latest.json."""
    alerts = _newest_alerts(store, "%", MOST_SHOWN)
    return [alert for alert in alerts if alert["time"] >= stamp(now - SHOWN_FOR)]


def alerts_in_force(store: Store, now: pd.Timestamp) -> dict[str, dict[str, Any]]:
    """Give the last alert of each storm that is under way, by its index."""
    in_force = {}
    for index, name in STORMS.items():
        since_stormy = _since_stormy(store.recall(name), now)
        for alert in _newest_alerts(store, index, 1) if since_stormy <= FORGOTTEN_AFTER else []:
            in_force[index] = alert | {"is_calm": since_stormy > timedelta(0)}
    return in_force


def _newest_alerts(store: Store, index_like: str, count: int) -> list[dict[str, Any]]:
    of_index = "SELECT id, content FROM alerts WHERE json_extract(content, '$.index') LIKE ?"
    rows = store.execute(f"{of_index} ORDER BY id DESC LIMIT ?", index_like, count)
    alerts = [{"id": number, **json.loads(content)} for number, content in rows.fetchall()]
    has_failed = store.value(
        "SELECT min(id) FROM alerts WHERE delivered IS NULL AND tried NOT NULL"
    )
    stuck = [alert["id"] for alert in waiting_alerts(store)] if has_failed else []
    return [
        {key: alert[key] for key in SHOWN_KEYS} | {"undelivered": alert["id"] in stuck}
        for alert in alerts
    ]


def _since_stormy(storm: dict[str, Any] | None, now: pd.Timestamp) -> timedelta:
    return now - pd.Timestamp(storm["last stormy"]) if storm else timedelta.max


def _content(kind: str, level: float, summary: Summary | KpSummary) -> dict[str, Any]:
    return {
        "format_version": ALERT_VERSION,
        "kind": kind,
        "time": stamp(summary.snapshot.now),
        "index": summary.rule.index.key,
        "level": level,
        "chance": round(float(summary.probabilities[level]), 4),
        "simulated": summary.snapshot.is_simulated,
        "message": summary.alert_message(kind, level),
        "forecast": summary.snapshot.forecast_json(summary.rule.index.key),
    }


@dataclass
class Notifier:
    """Hands alerts to the user's command, in order, each until it succeeds."""

    command: list[str]
    timeout_seconds: float = TIMEOUT_SECONDS
    sent: set[int] = field(default_factory=set)  # in case the store could not note it

    def deliver(self, store: Store, now: pd.Timestamp) -> None:
        """Send the waiting alerts. One that fails holds back the rest until the next round."""
        for alert in waiting_alerts(store):
            number = alert["id"]
            with store.connection:  # on a full disk this fails first, and nothing is sent twice
                store.execute("UPDATE alerts SET tried = ? WHERE id = ?", now, number)
            if number not in self.sent and (failure := self._run(json.dumps(alert) + "\n")):
                log.warning("Alert %d will be tried again: %s %s", number, self.command[0], failure)
                return
            self.sent.add(number)
            with store.connection:
                store.execute("UPDATE alerts SET delivered = ? WHERE id = ?", now, number)
            log.info("Sent alert %d. %s", number, alert["message"])

    def _run(self, alert: str) -> str | None:
        """Run the command, and say how it failed. None is success."""
        try:
            process = subprocess.Popen(self.command, stdin=subprocess.PIPE, start_new_session=True)
        except OSError as error:
            return f"could not be started ({error.strerror})."
        with process:
            try:
                process.communicate(alert.encode(), timeout=self.timeout_seconds)
            except subprocess.TimeoutExpired:
                return f"hung for {self.timeout_seconds:g} s, and was stopped."
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)  # with whatever it has started
        return f"failed with status {process.returncode}." if process.returncode else None
