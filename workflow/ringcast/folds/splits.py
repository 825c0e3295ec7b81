"""The ways to split a study into folds. A fold is three lists of windows."""

import random
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ringcast.errors import RingcastError
from ringcast.series.windows import Window, whole_days, whole_year
from ringcast.storage.files import read_json, write_json

ROLES = ("train", "validation", "test")
RANDOM_TEST_SHARE = 0.2


class Fold(NamedTuple):
    """The training, validation and test windows of one fold."""

    train: list[Window]
    validation: list[Window]
    test: list[Window]


class UnpurgedFold(Fold):
    """A fold that trains on its test rows or their neighbours, and so cannot measure skill."""


def split(storms: list[Window], kind: str, **settings: Any) -> dict[str, Fold]:
    """Split a study in the way that `kind` names, and return its folds by name."""
    kinds: dict[str, Callable[..., dict[str, Fold]]] = {
        "fixed": partial(by_role, storms),
        "leave_one_out": partial(leave_one_out, storms),
        "groups": partial(by_groups, storms),
        "random_rows": partial(by_random_rows, storms),
        "kept_in": partial(with_test_kept_in, storms),
        "years": by_years,
        "dates": by_dates,
        "until": partial(until_a_day, storms),
    }
    folds = kinds[kind](**settings)
    for name, fold in folds.items():
        if not fold.train:
            raise RingcastError(f"Fold '{name}' has nothing to train on.")
        if not fold.test and kind != "until":
            raise RingcastError(f"Fold '{name}' has nothing to test on.")
    return folds


def names_without_storms(kind: str, groups: int = 0, **others: Any) -> list[str] | None:
    """Name the folds before the storms are known, or return None if the names depend on them."""
    if kind == "groups":
        return _group_names(groups)
    return [kind] if kind in ("fixed", "random_rows", "kept_in") else None


def by_role(storms: list[Window], validate_every: int, test: Sequence[str] = ()) -> dict[str, Fold]:
    """Test on the storms in `test`, or else follow the catalogue's `role` (blank is train)."""
    if unknown := set(test) - {storm.storm for storm in storms}:
        raise RingcastError(f"There is no storm {min(unknown)} to test on.")
    if test:
        storms = [storm._replace(role="test" if storm.storm in test else None) for storm in storms]
    storms = [storm._replace(role=storm.role or "train") for storm in storms]
    if unclear := [storm for storm in storms if storm.role not in ROLES]:
        raise RingcastError(f"Storm {unclear[0].storm} needs a role: {', '.join(ROLES)}.")
    fold = Fold(
        train=[storm for storm in storms if storm.role == "train"],
        validation=[storm for storm in storms if storm.role == "validation"],
        test=[storm for storm in storms if storm.role == "test"],
    )
    if not fold.validation:
        fold = _hold_out(storms, fold.test, validate_every)
    return {"fixed": fold}


def leave_one_out(storms: list[Window], validate_every: int) -> dict[str, Fold]:
    names = ["storm_" + re.sub(r"[^a-z0-9]", "_", str(storm.storm).lower()) for storm in storms]
    if len(set(names)) < len(names):  # names that differ only in what a path cannot hold
        names = [f"{name}_{number}" for number, name in enumerate(names, start=1)]
    return {
        name: _hold_out(storms, [storm], validate_every)
        for name, storm in zip(names, storms, strict=True)
    }


def by_groups(storms: list[Window], groups: int, validate_every: int) -> dict[str, Fold]:
    """Deal the storms into groups in order of time, so that each group spans the solar cycle."""
    ordered = sorted(storms, key=lambda storm: storm.start)
    return {
        name: _hold_out(storms, ordered[first::groups], validate_every)
        for first, name in enumerate(_group_names(groups))
    }


def _group_names(groups: int) -> list[str]:
    return [f"group_{number}" for number in range(1, groups + 1)]


def by_random_rows(storms: list[Window], row_minutes: int, validate_every: int) -> dict[str, Fold]:
    """Test on a random fifth of the rows, as in Table 3 of Hu et al. (2023)."""
    rows = [row for storm in storms for row in _rows(storm, timedelta(minutes=row_minutes))]
    starts = sorted({row.start for row in rows})  # a row in two storms has one role
    random.Random(0).shuffle(starts)
    tested = round(RANDOM_TEST_SHARE * len(starts))
    test = set(starts[:tested])
    validation = set(starts[tested::validate_every])
    held_out = test | validation
    fold = UnpurgedFold(
        train=[row for row in rows if row.start not in held_out],
        validation=[row for row in rows if row.start in validation],
        test=[row for row in rows if row.start in test],
    )
    return {"random_rows": fold}


def with_test_kept_in(storms: list[Window], validate_every: int) -> dict[str, Fold]:
    """Train and test on all storms, as in the run that Hu, Camporeale and Swiger published."""
    validation = _hold_out(storms, [], validate_every).validation  # these train too
    return {"kept_in": UnpurgedFold(list(storms), validation, list(storms))}


def _rows(storm: Window, step: timedelta) -> list[Window]:
    """A window for each step that begins in the storm, counted from midnight."""
    first = storm.start + (datetime.min - storm.start) % step
    count = (storm.end - first) // step + 1
    starts = [first + number * step for number in range(count)]
    return [Window(start, start + step - timedelta(seconds=1), storm.storm) for start in starts]


def by_years(blocks: list[list[int]], validation: list[int]) -> dict[str, Fold]:
    """Test on each block once. `validation` gives, counting from 1, the block that validates it."""
    windows = [[whole_year(year) for year in block] for block in blocks]
    folds = {}
    for tested, validating in enumerate(validation, start=1):
        train = []
        for number, block in enumerate(windows, start=1):
            if number not in (tested, validating):
                train += block
        folds[f"block_{tested}"] = Fold(train, windows[validating - 1], windows[tested - 1])
    return folds


def by_dates(**ranges: Sequence[Sequence[date | str]]) -> dict[str, Fold]:
    """Build one fold from ranges of whole days for each role."""
    windows = {role: [_days(*ends) for ends in ranges[role]] for role in ROLES}
    return {"dates": Fold(**windows)}


def _days(first: date | str, last: date | str) -> Window:
    return whole_days(date.fromisoformat(str(first)), date.fromisoformat(str(last)))


def until_a_day(
    storms: list[Window], days: Sequence[date | str], validate_every: int
) -> dict[str, Fold]:
    """Learn from the storms that end within these days or, without storms, from all the days."""
    period = _days(*days)
    if not storms:
        return {"until": Fold([period], [], [])}
    whole = fold_of_all_data(by_role(storms, validate_every))
    train, validation = (
        [storm for storm in role if storm.end <= period.end]
        for role in (whole.train, whole.validation)
    )
    return {"until": Fold(train, validation, [])}


def fold_of_all_data(folds: dict[str, Fold]) -> Fold:
    """Build the fold `all`, for a model to deploy: it learns from every window and tests none."""
    first_fold = next(iter(folds.values()))
    windows: set[Window] = set()
    for fold in folds.values():
        windows.update(fold.train, fold.validation, fold.test)
    train = sorted(windows - set(first_fold.validation))
    return Fold(train, first_fold.validation, test=[])


def _hold_out(storms: list[Window], test: list[Window], validate_every: int) -> Fold:
    """Validate on the middle one of every `validate_every` other storms, in order of time."""
    rest = sorted((storm for storm in storms if storm not in test), key=lambda storm: storm.start)
    validation = rest[validate_every // 2 :: validate_every]
    train = [storm for storm in rest if storm not in validation]
    return Fold(train, validation, test)


def write_folds(path: Path, folds: dict[str, Fold]) -> None:
    """Write the folds as JSON, in which a window is [start, end, storm]."""
    stored = {
        name: {role: _as_json(windows) for role, windows in fold._asdict().items()}
        for name, fold in folds.items()
    }
    unpurged = [name for name, fold in folds.items() if isinstance(fold, UnpurgedFold)]
    write_json(path, {"folds": stored} | ({"unpurged": unpurged} if unpurged else {}))


def read_folds(path: Path) -> dict[str, Fold]:
    folds = {}
    written = read_json(path)
    for name, stored in written["folds"].items():
        kind = UnpurgedFold if name in written.get("unpurged", []) else Fold
        folds[name] = kind(**{role: _from_json(stored[role]) for role in ROLES})
    return folds


def _as_json(windows: list[Window]) -> list[list[str | None]]:
    return [[window.start.isoformat(), window.end.isoformat(), window.storm] for window in windows]


def _from_json(stored: list[list[str]]) -> list[Window]:
    return [
        Window(datetime.fromisoformat(start), datetime.fromisoformat(end), storm)
        for start, end, storm in stored
    ]
