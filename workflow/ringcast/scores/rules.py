"""A study's scoring rules. A table carries them in columns, which survive `pd.concat` and a CSV."""

from dataclasses import dataclass
from datetime import timedelta
from numbers import Real
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.scores.checked import OF_A_THRESHOLD, Forecasts, by_model, target_of
from ringcast.series.periods import usual_step
from ringcast.targets import DST, Target

DEFAULT_BASELINE = "persistence"
DATA = {True: "simulated", False: "measured"}


@dataclass(frozen=True)
class Rules:
    """The settings with which a study is scored."""

    baselines: list[str]
    complete: list[str]  # the storms of the `_complete` scopes
    step: timedelta
    threshold: float  # of a table without that column
    seed: int  # of the bootstrap
    target: Target = DST


def with_rules(table: pd.DataFrame, model: str, about: dict[str, Any]) -> pd.DataFrame:
    """Add to one model's table the columns that it lacks, from what `attrs` say of its study."""
    gap_filling = about.get("gap_filling")
    columns = {
        "threshold": about.get("threshold") if _needs_threshold(table) else None,
        "step_minutes": about.get("step_minutes"),
        "study_seed": about.get("seed"),
        "gap_filling": gap_filling.get(model) if isinstance(gap_filling, dict) else gap_filling,
        "data": DATA[about["simulated"]] if "simulated" in about else None,
    }
    if "complete" in about:
        columns["complete"] = table["storm"].isin(about["complete"])
    if "baselines" in about:
        columns["baseline"] = model in about["baselines"]
    given = {name: value for name, value in columns.items() if value is not None}
    return table.assign(**{name: value for name, value in given.items() if name not in table})


def checked_with_rules(
    table: pd.DataFrame, threshold: float | None = None, target: str | None = None
) -> Forecasts:
    """Check a table, and give each probability and alarm its threshold."""
    forecasts = by_model(table, target)
    index = target_of(forecasts)
    if not (threshold is None or (isinstance(threshold, Real) and index.is_storm_level(threshold))):
        raise RingcastError(
            f"The threshold must be {index.storm_levels_in_words}, not {threshold!r}."
        )
    about = table.attrs | ({} if threshold is None else {"threshold": threshold})
    forecasts = {model: with_rules(rows, model, about) for model, rows in forecasts.items()}
    levels = thresholds_of(forecasts)
    for model, level in levels.items():
        if threshold not in (None, level):
            said = index.with_unit(f"{level:g}")
            raise RingcastError(
                f"The column threshold of '{model}' says {said}, not {threshold:g}."
            )
    for model, rows in forecasts.items():
        if _needs_threshold(rows) and model not in levels:
            if set(levels.values()) - {index.threshold}:
                raise RingcastError(f"'{model}' needs a threshold, as other models have one.")
            forecasts[model] = rows.assign(threshold=index.threshold)
    return forecasts


def thresholds_of(forecasts: Forecasts) -> dict[str, float]:
    """List the threshold of each model that gives a probability or an alarm, and states one."""
    return {
        model: rows["threshold"].iloc[0]
        for model, rows in forecasts.items()
        if _needs_threshold(rows) and "threshold" in rows
    }


def shared_threshold(forecasts: Forecasts) -> float:
    """Find the one threshold of these models' probabilities, and refuse different ones."""
    levels = thresholds_of(forecasts)
    index = target_of(forecasts)
    if len(set(levels.values())) > 1:
        listed = ", ".join(
            f"{index.level_name(level)} in '{model}'" for model, level in levels.items()
        )
        raise RingcastError(f"The probabilities are for different thresholds: {listed}.")
    return next(iter(levels.values()), index.threshold)


def caveats_of(forecasts: Forecasts) -> str:
    """Join what the tables say about a protocol that looks ahead. Empty if none does."""
    given = [rows["caveat"].dropna() for rows in forecasts.values() if "caveat" in rows]
    return " ".join(dict.fromkeys(str(each.iloc[0]) for each in given if len(each)))


def rules_of(forecasts: Forecasts) -> Rules:
    """Read the rules from the tables' columns. Without them, the defaults hold."""
    tables = list(forecasts.values())
    steps = [rows["step_minutes"].iloc[0] for rows in tables if "step_minutes" in rows]
    seeds = [rows["study_seed"].iloc[0] for rows in tables if "study_seed" in rows]
    usual = usual_step(pd.DatetimeIndex(tables[0]["time"])) or timedelta(hours=1)
    complete = [rows["storm"][rows["complete"] == 1] for rows in tables if "complete" in rows]
    return Rules(
        baselines=[model for model, rows in forecasts.items() if _is_baseline(model, rows)],
        complete=sorted({storm for storms in complete for storm in storms.dropna()}),
        step=timedelta(minutes=float(min(steps))) if steps else usual,
        threshold=target_of(forecasts).threshold,
        target=target_of(forecasts),
        seed=int(min(seeds, default=0)),
    )


def _needs_threshold(table: pd.DataFrame) -> bool:
    return any(name in table for name in OF_A_THRESHOLD)


def _is_baseline(model: str, rows: pd.DataFrame) -> bool:
    return bool(rows["baseline"].iloc[0]) if "baseline" in rows else model == DEFAULT_BASELINE
