"""Display a run's progress: bars on a terminal, and otherwise an occasional plain line."""

import sys
import threading
from typing import Protocol

from snakemake_logger_plugin_ringcast.run import REPORT, Run, State, share_done
from snakemake_logger_plugin_ringcast.words import activity, duration

POLL_SECONDS = 0.5
# A plain line comes after a tenth of the time so far, within these limits.
SHORTEST_SILENCE_SECONDS = 60
LONGEST_SILENCE_SECONDS = 1800
ACTIVITIES_IN_A_LINE = 2


class View(Protocol):
    def say(self, text: str) -> None: ...
    def update(self, run: Run) -> None: ...
    def close(self) -> None: ...


class Display:
    """A display that polls the run from its own thread, since a long job sends no events."""

    def __init__(self, run: Run):
        self.run = run
        self._view: View = PlainLines()
        self._has_ended = threading.Event()
        self._thread = threading.Thread(target=self._poll, daemon=True)

    def start(self, announcement: str) -> None:
        self.say(announcement)
        if sys.stderr.isatty():
            from snakemake_logger_plugin_ringcast.bars import Bars, can_draw

            if can_draw():
                self._view = Bars()
        self._thread.start()

    def say(self, text: str) -> None:
        self._view.say(text)

    def stop(self) -> None:
        self._has_ended.set()
        self._thread.join()
        self._view.close()

    def _poll(self) -> None:
        while not self._has_ended.wait(POLL_SECONDS):
            self._view.update(self.run)


class PlainLines:
    """The view for a log file: a line as each study ends, and one after a long silence."""

    def __init__(self) -> None:
        self._finished = {REPORT}  # the closing summary mentions the report
        self._last_line_at = 0.0

    def say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def update(self, run: Run) -> None:
        parts = list(run.parts.values())
        for part in parts:
            if part.is_finished and part.name not in self._finished:
                self._finished.add(part.name)
                self._say_of(run, f"Finished {part.name}.")
        silence = min(max(run.seconds / 10, SHORTEST_SILENCE_SECONDS), LONGEST_SILENCE_SECONDS)
        if run.seconds - self._last_line_at >= silence:
            busy = [part for part in parts if part.having(State.RUNNING)]
            activities = [f"{part.name}: {activity(part)}" for part in busy[:ACTIVITIES_IN_A_LINE]]
            self._say_of(run, " | ".join(activities))

    def close(self) -> None:
        pass

    def _say_of(self, run: Run, text: str) -> None:
        self._last_line_at = run.seconds
        self.say(f"[{duration(run.seconds):>6}, {share_done(run.jobs):4.0%}] {text}")
