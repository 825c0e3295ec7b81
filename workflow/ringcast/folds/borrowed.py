"""The folds of a study that tests the models trained in another study.

The Snakefile imports this.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold, UnpurgedFold, by_dates
from ringcast.series.windows import Window


class Reach(NamedTuple):
    """The distance from a test window within which training rows are purged, as in purge.py."""

    lead_minutes: float
    gap_limit_minutes: float
    history_minutes: Sequence[float]  # of each model

    def around(self, window: Window, history_minutes: float) -> Window:
        both_ways = timedelta(minutes=self.lead_minutes + self.gap_limit_minutes)
        return window.widened(both_ways, both_ways + timedelta(minutes=history_minutes))


def windows_to_test(storms: list[Window], split: dict[str, Any]) -> list[Window]:
    """Choose the split's `test`; or else the storms whose role is test; or else all storms."""
    if split["kind"] == "dates":
        return by_dates(train=[], validation=[], test=split["test"])["dates"].test
    named = split["test"]
    if unknown := set(named) - {storm.storm for storm in storms}:
        raise RingcastError(f"There is no storm {min(unknown)} to test on.")
    if named:
        return [storm for storm in storms if storm.storm in named]
    return [storm for storm in storms if storm.role == "test"] or storms


def borrowed_folds(
    tests: list[Window], trained: dict[str, Fold], reach: Reach, study: str
) -> dict[str, Fold]:
    """Assign each window to the first of the other study's folds that never saw it."""
    folds: dict[str, Fold] = {}
    for window in tests:
        seen = {name: _first_seen(window, fold, reach) for name, fold in trained.items()}
        unseen_by = [name for name in trained if seen[name] is None]
        if not unseen_by:
            what = f"Storm {window.storm}" if window.storm else "The test period"
            raise RingcastError(
                f"{what} ({window.start:%Y-%m-%d} to {window.end:%Y-%m-%d}) touches what the "
                f"models of '{study}' trained on, at {next(iter(seen.values())):%Y-%m-%d %H:%M}. "
                "Leave it out, or test it in a study that trains without it."
            )
        fold = trained[unseen_by[0]]
        folds.setdefault(unseen_by[0], Fold(fold.train, fold.validation, [])).test.append(window)
    return folds


def _first_seen(window: Window, fold: Fold, reach: Reach) -> datetime | None:
    """Find a time that the fold learned from, and that a purge for this window would drop."""
    for history in reach.history_minutes:
        near = reach.around(window, history)
        purged = [] if isinstance(fold, UnpurgedFold) else sorted(fold.test)
        purged = [reach.around(each, history) for each in purged]
        for learned in [*fold.train, *fold.validation]:
            time = max(learned.start, near.start)
            for gone in purged:
                if gone.start <= time <= gone.end:
                    time = gone.end + timedelta(seconds=1)
            if time <= min(learned.end, near.end):
                return time
    return None
