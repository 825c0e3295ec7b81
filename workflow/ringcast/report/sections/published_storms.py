"""Skill by storm, tests against published models, and input statistics (Iong et al. 2022)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page, with_row_labels
from ringcast.report.published import rmse_by_storm, with_summary_rows
from ringcast.report.results import Results
from ringcast.report.style import hours, with_unit
from ringcast.scores.uncertainty import paired_means
from ringcast.series.grid import inside
from ringcast.storms.finding import storm_windows

INPUTS = ["bx", "by", "bz", "vx", "density", "temperature", "pressure_vx", "es_vx"]
QUANTILE_LABELS = {0: "Minimum", 0.25: "25%", 0.5: "Median", 0.75: "75%", 1: "Maximum"}
PAPER = "Iong et al. (2022)"
DIFFERENCE = "Mean difference (nT)"
TEST_COLUMNS = [
    "Model",
    "Against",
    "Lead",
    DIFFERENCE,
    f"{DIFFERENCE} low",
    f"{DIFFERENCE} high",
    "p",
]


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Add every model's skill, and test the section's models against all the others."""
    page.heading("Against Burton and the published models")
    page.text(f"Each storm's RMSE, as in Tables 6, 8 and 10 of {PAPER}, is under 'Storm by storm'.")
    tests = []
    for lead in results.leads:
        rmse = rmse_by_storm(results, lead)
        ratio = _ratio_to_burton(rmse)
        _add_skill(page, results, lead, "RMSE", ratio, f"as Tables 7 and 9 of {PAPER} print it")
        _add_skill(page, results, lead, "MSE", ratio**2, f"as Eq. 7 of {PAPER} defines it")
        complete = rmse.loc[results.complete_storms].dropna(axis=1)
        if len(complete) > 1:
            tests += _paired_tests(complete, section["models"], lead, results.seed)
    caption = (
        f"As Table 11 of {PAPER}: paired tests of the mean RMSE of the complete storms, with 95% "
        "intervals. Negative favours the first."
    )
    page.table("published_tests", pd.DataFrame(tests, columns=TEST_COLUMNS), caption, folded=True)
    training_storms = results.all_storms.drop(results.storms.index)
    _add_inputs(page, results.series, training_storms, "training", "Table A1")
    _add_inputs(page, results.series, results.storms, "test", "Table A2")


def _ratio_to_burton(rmse: pd.DataFrame) -> pd.DataFrame:
    """Divide each RMSE by Burton's: the published Burton for published models, else the study's."""
    ratios = {}
    for model in rmse:
        burton = "Burton (published)" if "(published)" in model else "burton"
        if burton in rmse and model != burton:
            ratios[model] = rmse[model] / rmse[burton]
    return pd.DataFrame(ratios)


def _add_skill(
    page: Page, results: Results, lead: int, error: str, ratio: pd.DataFrame, source: str
) -> None:
    table = with_summary_rows(results, 1 - ratio)
    caption = (
        f"Skill at {hours(lead)}, 1 − {error}/{error} of Burton, {source}. Published columns "
        "use the published Burton."
    )
    page.table(f"skill_{error.lower()}_{lead}", table, caption, folded=True, digits=3)


def _paired_tests(rmse: pd.DataFrame, models: list[str], lead: int, seed: int) -> list[tuple]:
    tests = []
    for model in models:
        for other in rmse.columns.drop(model):
            test = paired_means(rmse[model], rmse[other], seed)
            tests.append(
                (model, other, hours(lead), *test[["difference", "low", "high", "p_value"]])
            )
    return tests


def _add_inputs(
    page: Page, series: pd.DataFrame, storms: pd.DataFrame, role: str, in_the_paper: str
) -> None:
    in_storms = inside(series.index, storm_windows(storms.reset_index()))
    solar_wind = series.loc[in_storms, INPUTS].astype(float)
    quantiles = solar_wind.quantile(list(QUANTILE_LABELS)).rename(QUANTILE_LABELS)
    table = with_row_labels(quantiles.T.rename(with_unit), "Input")
    caption = f"As {in_the_paper} of {PAPER}: the inputs in the {role} storms."
    page.table(f"inputs_{role}", table, caption, folded=True)
