"""An outlook's alarms, expected peak and probability: their skill, and that against an entry."""

from functools import partial

import pandas as pd

from ringcast.report.cells import with_details
from ringcast.report.results import Results
from ringcast.scores.alignment import Forecasts, on_rows_of, rows_by_lead
from ringcast.scores.metrics import Metric, evaluate, far, heidke, pod, rmse
from ringcast.scores.outlook import base_rate_skill
from ringcast.scores.terms import contingency
from ringcast.scores.uncertainty import (
    Resampled,
    over_seeds,
    paired_test,
    resampled_sums,
    with_interval,
)

METRICS: dict[str, Metric] = {
    "Heidke skill": heidke,
    "POD": partial(pod, event=""),
    "FAR": partial(far, event=""),
    "Brier skill": base_rate_skill,
    "RMSE": rmse,
}
COMPARED = ["Heidke skill", "Brier skill", "RMSE"]
DAY_MINUTES = 1440
Scores = dict[tuple[str, str], Resampled]  # by day and model


def scores_of(results: Results, entry: str | None = None) -> Scores:
    """Score every model on all rows, or on those of an entry, with the entry."""
    tables: Forecasts = {model: results.forecasts(model) for model in results.models}
    if entry:
        entered = results.forecasts(entry)
        tables = {model: on_rows_of(entered, rows) for model, rows in tables.items()}
        tables[entry] = entered
    return {
        (f"{lead / DAY_MINUTES:g}", model): _scored(rows, results)
        for lead, by_model in rows_by_lead(tables).items()
        for model, rows in by_model.items()
    }


def _scored(rows: pd.DataFrame, results: Results) -> Resampled:
    event = results.index.reaches(rows["observed"], results.task["threshold"])
    given = rows.reindex(columns=["forecast", "probability", "alarm"]).astype(float)
    terms = {
        "rows": 1,
        "events": event,
        "squared": (given["forecast"] - rows["observed"]) ** 2,
        "brier": (given["probability"] - event) ** 2,
        **contingency(given["alarm"] > 0, event, ""),
    }
    sums = pd.DataFrame(terms, dtype=float).groupby(rows["block"]).sum(min_count=1)
    if "alarm" not in rows:
        sums["hits"] = float("nan")
    value = evaluate(sums.sum(min_count=1).to_frame().T, METRICS).iloc[0]
    draws = evaluate(resampled_sums(sums, results.seed), METRICS)
    return over_seeds([value], [draws], evaluate(sums, METRICS))


def score_table(scores: Scores) -> pd.DataFrame:
    """Tabulate each score with its 95% interval."""
    return _by_day_and_model(
        {
            key: with_interval(each.values, each.draws, each.blocks).set_index("metric")
            for key, each in scores.items()
        }
    )


def difference_table(scores: Scores, entry: str) -> pd.DataFrame:
    """Tabulate each model's scores minus the entry's, with paired 95% intervals."""
    tests = {
        (day, model): paired_test(each, scores[day, entry]).filter(COMPARED, axis="index")
        for (day, model), each in scores.items()
        if model != entry
    }
    return _by_day_and_model(tests, "difference")


def _by_day_and_model(
    tables: dict[tuple[str, str], pd.DataFrame], value: str = "value"
) -> pd.DataFrame:
    stacked = pd.concat(tables, names=["Day", "Model", "metric"])[[value, "low", "high"]]
    by_metric = stacked.groupby("metric", sort=False)
    columns = [with_details(str(name), each.droplevel("metric"), value) for name, each in by_metric]
    return pd.concat(columns, axis=1).dropna(axis="columns", how="all").reset_index()
