"""Skill storm by storm, tests against published models, and the inputs' spread (Iong et al.
2022)."""

from typing import Any

import pandas as pd
from scipy.stats import ttest_rel

from ringcast.report.page import Page, p_text
from ringcast.report.published import storm_table, with_summary
from ringcast.report.results import Results
from ringcast.report.style import hours, with_unit
from ringcast.series.grid import inside
from ringcast.storms.coverage import storm_windows

INPUTS = ["bx", "by", "bz", "vx", "density", "temperature", "pressure", "es"]


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Against Burton and the published models")
    page.text("The RMSE of each storm (Tables 6, 8 and 10) is under 'Storm by storm'.")
    tests = []
    for lead in results.leads:
        rmse = storm_table(results, lead)
        _skill(page, results, rmse, lead)
        complete = rmse[results.storms["complete"]].dropna(axis=1)
        for model in section["models"] if len(complete) > 1 else []:
            for other in complete.columns.drop(model):
                p = ttest_rel(complete[model], complete[other]).pvalue
                tests.append(
                    (
                        model,
                        other,
                        hours(lead),
                        (complete[model] - complete[other]).mean(),
                        p_text(p),
                    )
                )
    table = pd.DataFrame(tests, columns=["Model", "Against", "Lead", "Mean difference (nT)", "p"])
    page.table(
        "published_tests",
        table,
        "Table 11: paired t-tests on the RMSE of the complete storms. Negative favours the first.",
        folded=True,
    )
    _inputs(page, results)


def _skill(page: Page, results: Results, rmse: pd.DataFrame, lead: int) -> None:
    """Published models are measured against the published Burton, and ours against ours."""
    burton = {name: "Burton (published)" if "(published)" in name else "burton" for name in rmse}
    ratio = pd.DataFrame(
        {
            name: rmse[name] / rmse[base]
            for name, base in burton.items()
            if base in rmse and name != base
        }
    )
    for power, kind, source in (
        (1, "RMSE", "as Tables 7 and 9 print it"),
        (2, "MSE", "as Eq. 7 defines it"),
    ):
        caption = (
            f"Skill at {hours(lead)}, 1 − {kind}/{kind} of Burton, {source}. Published columns "
            "use the published Burton."
        )
        page.table(
            f"skill_{kind.lower()}_{lead}",
            with_summary(results, 1 - ratio**power),
            caption,
            folded=True,
            digits=3,
        )


def _inputs(page: Page, results: Results) -> None:
    storms, tested = results.all_storms, results.all_storms.index.isin(results.storms.index)
    for number, role, chosen in ((1, "training", storms[~tested]), (2, "test", storms[tested])):
        wind = results.series.loc[
            inside(results.series.index, storm_windows(chosen.reset_index())), INPUTS
        ]
        table = (
            wind.astype(float)
            .quantile([0, 0.25, 0.5, 0.75, 1])
            .T.set_axis(["Minimum", "25%", "Median", "75%", "Maximum"], axis=1)
        )
        caption = f"Table A{number}: the inputs in the {role} storms."
        page.table(
            f"inputs_{role}",
            table.rename(with_unit).rename_axis("Input").reset_index(),
            caption,
            folded=True,
        )
