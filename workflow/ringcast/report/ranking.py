"""A study's ranking and its paired tests. Every page takes its verdicts from these."""

import pandas as pd

from ringcast.report.cells import p_value_text, with_details
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import headline_digits, measure_text
from ringcast.report.style import hours, in_words
from ringcast.scores.comparison import Ranking
from ringcast.scores.uncertainty import FEWEST_BLOCKS, NOT_TESTABLE, SIGNIFICANCE, is_lower_better

TIE_RULE = (
    "A model ties with the best unless the difference of their scores, on the same resampling of "
    f"storms or 27-day blocks, is significant at the {SIGNIFICANCE:.0%} level and, with several "
    f"seeds, larger than their spread. Fewer than {FEWEST_BLOCKS} storms are {NOT_TESTABLE}."
)
COLUMNS_IN_WORDS = "The difference and p are of the model under Next, against the best."


def paired_columns(tests: pd.DataFrame, title: str = "Difference") -> pd.DataFrame:
    """Select and name the columns of differences.csv that a table shows."""
    table = with_details(title, tests, "difference")
    return table.assign(p=tests["p_value"], Verdict=tests["verdict"])


def leaders_of(standing: Ranking) -> str:
    """Name the best model or models, such as "gru", or "gru and boosted tie"."""
    if not standing.is_testable:
        return f"{standing.first} ({NOT_TESTABLE})"
    return f"{in_words([standing.first, *standing.tied])} tie" if standing.tied else standing.first


def ranking_row(standing: Ranking) -> dict[str, object]:
    """Give the best model, the next with its test, and the keys of all that tie with the best."""
    tests = paired_columns(standing.tests).drop(columns="Verdict")
    of_next = {"Next": tests.index[0], **tests.iloc[0].to_dict()} if len(tests) else {}
    tied = " ".join(standing.tied) if standing.is_testable else NOT_TESTABLE
    return {"Best": standing.first, **of_next, "Tied with": tied}


def ties_in_words(standing: Ranking) -> str:
    """Name each model that ties with the best, with the p of its own test."""
    if not standing.is_testable:
        return NOT_TESTABLE
    p_values = standing.tests.loc[standing.tied, "p_value"].map(p_value_text)
    named = [f"{model} (p {p if '<' in p else f'= {p}'})" for model, p in p_values.items()]
    return ", ".join(named) or "none"


def unranked_in_words(page: Page, results: Results) -> str:
    names = [page.names.of(model) for model in results.models if model not in results.ranked]
    return f" Not ranked, since cut down for speed: {in_words(names)}." if names else ""


def add_ranking(page: Page, results: Results) -> None:
    """Add the best model at each lead time, if there are several and the split can rank them."""
    if len(results.ranked) < 2 or not results.measures_skill:
        return
    standings = results.standings
    table = pd.DataFrame(
        [{"Lead": hours(lead), **ranking_row(each)} for lead, each in standings.items()]
    )
    shown = table.assign(**{"Tied with": list(map(ties_in_words, standings.values()))})
    scope, metric = results.headline
    caption = (
        f"The best model by {measure_text(metric, scope, results.index)}. {COLUMNS_IN_WORDS} "
        f"{TIE_RULE}{unranked_in_words(page, results)}"
    )
    digits = headline_digits(results)
    page.table("ranking", table, caption, digits=digits, shown=shown, note=results.ranking_note)


def add_paired_tests(page: Page, results: Results) -> None:
    """Add the test of every pair of models, folded."""
    scope, metric = results.headline
    tests = results.differences.query("scope == @scope and metric == @metric")
    is_ahead = tests["difference"] < 0 if is_lower_better(metric) else tests["difference"] > 0
    is_equal = (tests["difference"] == 0) & (tests["model"] < tests["other"])
    tests = tests[is_ahead | is_equal]  # each pair once, with its better model first
    columns = {
        "Model": tests["model"],
        "Against": tests["other"],
        "Lead": tests["lead_minutes"].map(hours),
        "Score": tests["metric"],
    }
    table = pd.DataFrame(columns).join(paired_columns(tests))
    caption = (
        f"Paired tests of the {measure_text(metric, scope, results.index)}: the first model's "
        "minus the second's, with its 95% interval. There is no correction for multiple "
        "comparisons."
    )
    if len(table):
        digits = headline_digits(results) + 1
        page.table("paired_tests", table, caption, True, digits, note=results.ranking_note)
