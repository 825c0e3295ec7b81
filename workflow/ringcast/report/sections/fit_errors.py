"""Training, validation and test errors (Wintoft and Wik 2021, Tables 3 and 4)."""

from typing import Any

import pandas as pd

from ringcast.report.cells import with_details
from ringcast.report.page import Page
from ringcast.report.published import published_by_model
from ringcast.report.results import Results
from ringcast.scores.metrics import rmse

Columns = dict[str, tuple[pd.DataFrame, str]]  # label: (scores, name of the published metric)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Tabulate the section's models at the first lead time."""
    page.heading("Training, validation and test")
    _add_rmse_by_role(page, results, section["models"])
    _add_test_scores(page, results, section["models"])


def _add_rmse_by_role(page: Page, results: Results, models: list[str]) -> None:
    sums = results.analysis_table("fit_error", "sums", models)
    sums = sums.query(f"intensity == 'all' and lead_minutes == {results.leads[0]}")
    by_fold = sums.assign(rmse=rmse(sums))
    by_role = by_fold.pivot_table("rmse", index="model", columns="role", aggfunc="mean")
    columns = {
        "Training": (by_role["training"].to_frame("value"), "training_rmse"),
        "Validation": (by_role["validation"].to_frame("value"), "validation_rmse"),
        "Test": (_test_score(results, "rmse"), "rmse"),
    }
    caption = (
        "As Table 3 of Wintoft and Wik (2021): RMSE (nT). Training and validation are means over "
        "folds, each on a sample of 15,000 rows."
    )
    page.table("table_3", _with_published(results, models, columns), caption)


def _add_test_scores(page: Page, results: Results, models: list[str]) -> None:
    columns = {
        "Bias (nT)": (_test_score(results, "bias"), "bias"),
        "RMSE (nT)": (_test_score(results, "rmse"), "rmse"),
        "Correlation": (_test_score(results, "correlation"), "correlation"),
    }
    caption = (
        "As Table 4 of Wintoft and Wik (2021): the test rows. The 95% intervals resample 27-day "
        "blocks, which allows for autocorrelation."
    )
    table = _with_published(results, models, columns)
    page.table("table_4", table, caption, digits={"Correlation": 3})


def _test_score(results: Results, metric: str) -> pd.DataFrame:
    return results.scores_at(metric, "pooled", results.leads[0])


def _with_published(results: Results, models: list[str], columns: Columns) -> pd.DataFrame:
    table = pd.DataFrame(index=pd.Index(models, name="Model"))
    for label, (scores, metric) in columns.items():
        table = table.join(with_details(label, scores))
        table[f"{label}, published"] = published_by_model(results, metric)
    return table.dropna(axis=1, how="all").reset_index()
