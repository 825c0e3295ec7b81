"""Training, validation and test errors (Wintoft and Wik 2021, Tables 3 and 4)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import with_intervals


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    models = section["models"]
    sums = results.analysed("fit_error", "sums", models).query(
        f"intensity == 'all' and lead_minutes == {results.leads[0]}"
    )
    rmse = sums.assign(rmse=(sums["squared"] / sums["rows"]) ** 0.5).pivot_table(
        "rmse", "model", "role"
    )

    def published(metric: str) -> pd.Series:
        return results.published[results.published["metric"] == metric].set_index("counterpart")[
            "value"
        ]

    def ours(metric: str, digits: int) -> pd.Series:
        return with_intervals(results, metric, "pooled", digits).set_index("Model").iloc[:, 0]

    tables = {
        "table_3": {
            "Training": (rmse["training"], "training_rmse"),
            "Validation": (rmse["validation"], "validation_rmse"),
            "Test": (ours("rmse", 2), "rmse"),
        },
        "table_4": {
            "Bias (nT)": (ours("bias", 2), "bias"),
            "RMSE (nT)": (ours("rmse", 2), "rmse"),
            "Correlation": (ours("correlation", 3), "correlation"),
        },
    }
    captions = {
        "table_3": (
            "Table 3: RMSE (nT). Training and validation are means over folds, each on a sample "
            "of 15,000 rows."
        ),
        "table_4": (
            "Table 4: the test rows. The 95% intervals resample 27-day blocks, which allows for "
            "autocorrelation."
        ),
    }
    page.heading("Training, validation and test")
    for name, columns in tables.items():
        table = pd.DataFrame(index=pd.Index(models, name="Model"))
        for label, (values, metric) in columns.items():
            table[label], table[f"{label}, published"] = values, published(metric)
        page.table(name, table.dropna(axis=1, how="all").reset_index(), captions[name])
