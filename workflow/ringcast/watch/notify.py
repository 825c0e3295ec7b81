"""Handing alerts to the user's command, in order, each until it succeeds."""

import json
import logging
import os
import signal
import subprocess
from dataclasses import dataclass, field

import pandas as pd

from ringcast.watch.store import Store

PATIENCE_SECONDS = 30

log = logging.getLogger(__name__)


@dataclass
class Notifier:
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
