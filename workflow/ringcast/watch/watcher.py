"""A watcher's folder, and its round: read the feed, forecast, publish and alert."""

import fcntl
import logging
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path
from typing import TextIO

import pandas as pd

from ringcast.downloads.live_source import LiveSource
from ringcast.errors import RingcastError
from ringcast.forecasting.days_ahead.issuing import outlook_model
from ringcast.forecasting.live import DST, FIELD, KP, PLASMA, WEEK
from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.targets import TARGETS
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.alerts import (
    Notifier,
    alerted_threshold,
    alerts_in_force,
    raise_alerts,
    recent_alerts,
    waiting_alerts,
)
from ringcast.watch.collect import collect, feed_warnings
from ringcast.watch.forecasts import Attempt, history_for, issue, recent_measurements
from ringcast.watch.kp_summary import KpSummary
from ringcast.watch.outlooks import newest_outlooks, renew_outlooks
from ringcast.watch.page import LATEST, PAGE, Pace, publish
from ringcast.watch.snapshot import Faults, take_snapshot
from ringcast.watch.store import FILE_NAME, Store
from ringcast.watch.summary import Summary
from ringcast.watch.track_record import flagged_hours, note_flagged
from ringcast.watch.watched_models import LIVE_INDICES, load_watched_models

EVERY = timedelta(minutes=5)
NOT_STORED = "The record could not be written, as when the disk is full. New data are not used."

log = logging.getLogger(__name__)


@dataclass
class Watcher:
    store: Store
    feed: LiveSource
    every: timedelta = EVERY
    rule: AlertRule = AlertRule(threshold=-100.0, probability=0.5)
    notifier: Notifier | None = None
    donki: LiveSource | None = None
    pace: Pace | None = None
    own_models: Sequence[Path] = ()
    headline_model: Path | None = None  # in place of the shipped one
    kp_rule: AlertRule = AlertRule(5.0, probability=0.5, index=TARGETS["kp"], is_on=False)
    services: dict[str, str] = field(default_factory=dict)  # the addresses of OMNI and GFZ

    def __post_init__(self) -> None:
        thresholds = [self.rule.threshold, alerted_threshold(self.store, self.rule)]
        self.watched_models = load_watched_models(thresholds, self.own_models, self.headline_model)
        self.outlook_models = [outlook_model(index) for index in LIVE_INDICES]

    def round(self, now: pd.Timestamp) -> list[str]:
        """Do one round, and return its errors. After a step fails, the later ones still run."""
        faults = Faults()
        with self._catching_errors(faults):
            self._collect(faults, now)
        summary = None
        with self._catching_errors(faults):
            summary = self._forecast_and_publish(faults, now)
        with self._catching_errors(faults):
            self._deliver(summary, faults, now)
        with self._catching_errors(faults):  # last, so that DONKI delays no forecast or alert
            self._renew_outlook(summary, now)
        return list(dict.fromkeys(faults.errors))

    def _deliver(self, summary: Summary | None, faults: Faults, now: pd.Timestamp) -> None:
        if not (self.notifier and waiting_alerts(self.store)):
            return
        self.notifier.deliver(self.store, now)
        if waiting_alerts(self.store):
            faults.errors.append("An alert could not be delivered.")
        if summary:
            self._publish(summary)

    def _renew_outlook(self, summary: Summary | None, now: pd.Timestamp) -> None:
        next_hours = {key: summary.snapshot.primary(key).newest for key in LIVE_INDICES if summary}
        sources = (self.store, self.donki, self.services)
        if renew_outlooks(*sources, self.outlook_models, next_hours, now) and summary:
            snapshot = replace(summary.snapshot, issued_outlooks=newest_outlooks(self.store, now))
            self._publish(Summary(snapshot, self.rule))

    def _collect(self, faults: Faults, now: pd.Timestamp) -> None:
        failures = collect(self.feed, self.store, now)
        for path in (WEEK, KP):  # the first only fills gaps, and Dst needs neither
            if path in failures:
                faults.notes.append(failures.pop(path))
        faults.warnings += failures.values()
        if {FIELD, PLASMA, DST} <= set(failures):
            faults.errors.append(f"Nothing came from the feed at {self.feed.address}")
        else:
            faults.warnings += feed_warnings(self.feed, self.store, "change of spacecraft")
        faults.notes += feed_warnings(self.feed, self.store, "note")

    def _forecast_and_publish(self, faults: Faults, now: pd.Timestamp) -> Summary:
        models = self.watched_models.models
        data = recent_measurements(self.store, now, history_for(models))
        attempts = dict.fromkeys(models, Attempt([], []))
        with self._catching_errors(faults):
            attempts = issue(self.store, data, models, now)
        flagged = flagged_hours(data)
        with self._catching_errors(faults):
            note_flagged(self.store, data, flagged, now)
        headline = self.watched_models.headline
        if attempts[headline, "dst"].has_failed and not attempts[SHIPPED_NAME, "dst"].has_failed:
            faults.warnings.append(f"{headline} gave no forecast, so the shipped model is shown.")
            headline = SHIPPED_NAME
        faults.notes += attempts[headline, "dst"].notes
        for (name, _), attempt in attempts.items():
            if attempt.has_failed and attempt != attempts[headline, "dst"]:
                faults.notes += [f"{name}: {warning}" for warning in attempt.warnings]
        snapshot = take_snapshot(
            self.store, data, flagged, attempts, headline, faults, now, self.every
        )
        summary = Summary(snapshot, self.rule)
        for each in (summary, KpSummary(snapshot, self.kp_rule)):
            with self._catching_errors(faults):
                raise_alerts(self.store, each, will_send=self.notifier is not None)
        self._publish(summary)
        label = " (simulated)" if summary.snapshot.is_simulated else ""
        log.info("%s UTC%s  %s", f"{now:%Y-%m-%d %H:%M}", label, summary.in_brief)
        return summary

    def _publish(self, summary: Summary) -> None:
        now = summary.snapshot.now
        alerts = (recent_alerts(self.store, now), alerts_in_force(self.store, now))
        pace = self.pace
        if pace and self.notifier:  # a demo's next round waits for the command
            seconds = self.notifier.timeout_seconds * len(waiting_alerts(self.store))
            pace = replace(pace, pause=pace.pause + timedelta(seconds=seconds))
        kp_summary = KpSummary(summary.snapshot, self.kp_rule)
        publish(self.store.path.parent, summary, kp_summary, *alerts, pace)

    @contextmanager
    def _catching_errors(self, faults: Faults) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            faults.errors.append(f"Cannot use {self.store.path}: {error}.")
            faults.warnings.append(NOT_STORED)
        except OSError as error:
            faults.errors.append(str(error))


@contextmanager
def watched(folder: Path, is_simulated: bool = False) -> Iterator[Store]:
    """Open the folder's store, under a lock that ends when the process does."""
    if folder.exists() and not folder.is_dir():
        raise RingcastError(f"{folder} is a file. Name a folder for the page and the record.")
    with _lock_file(folder) as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise RingcastError(f"Another watcher is already running in {folder}.") from None
        for name in (PAGE, LATEST):
            for left_by_a_kill in folder.glob(f".partial-*-{name}"):
                left_by_a_kill.unlink()
        _check_folder(folder, is_simulated)
        with closing(Store(folder / FILE_NAME)) as store:
            if is_simulated:
                with store.connection:
                    store.remember("simulated", True)
            yield store


def _lock_file(folder: Path) -> TextIO:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()  # an old lock opens in a read-only folder too
        return (folder / ".lock").open("a")
    except OSError as error:
        raise RingcastError(f"Cannot write in {folder}: {error.strerror}.") from None


def _check_folder(folder: Path, is_simulated: bool) -> None:
    """Refuse to replace somebody else's page, or to mix simulated data with measured ones."""
    if not (folder / FILE_NAME).exists():
        page = folder / PAGE
        if page.exists() and b"Made by ringcast" not in page.read_bytes():
            raise RingcastError(
                f"{page} is not a watcher's, and would be replaced. Use another folder."
            )
        return
    with closing(Store(folder / FILE_NAME)) as store:
        was_simulated = bool(store.recall("simulated"))
    if was_simulated and not is_simulated:
        raise RingcastError(f"{folder} holds a demo's simulated data. Use another folder.")
    if is_simulated and not was_simulated:
        raise RingcastError(f"{folder} holds a real record. Use another folder for the demo.")
