"""A model's scores beside those of persistence, on the same rows."""

import pandas as pd

from ringcast.scores.api import score
from ringcast.scores.rules import DEFAULT_BASELINE
from ringcast.verification.cases import Case

NOT_OF_PERSISTENCE = ["q05", "q95", "alarm", "baseline"]


def comparable_rows(case: Case) -> pd.DataFrame:
    """Select the rows that were observed and that persistence can forecast, if it can any."""
    rows = case.rows.dropna(subset="observed")
    return rows.dropna(subset="persistence") if rows["persistence"].notna().any() else rows


def scores_of(case: Case) -> pd.DataFrame:
    """Score the model and persistence, as in scores.csv, with all rows pooled."""
    rows = comparable_rows(case).drop(columns="baseline", errors="ignore")
    tables = [rows.assign(model=case.model)]
    if rows["persistence"].notna().all() and case.model != DEFAULT_BASELINE:
        baseline = rows.drop(columns=NOT_OF_PERSISTENCE, errors="ignore")
        baseline = baseline.assign(model=DEFAULT_BASELINE, forecast=rows["persistence"])
        if "probability" in rows:
            is_storm = case.index.reaches(rows["persistence"], rows["threshold"].iloc[0])
            baseline["probability"] = is_storm.astype(float)
        tables.append(baseline)
    scores = score(pd.concat(tables))
    return scores[scores["scope"] == "pooled"]
