"""Which model is best at each lead, or which ones tie."""

from collections.abc import Sequence

import pandas as pd

from ringcast.report.page import Page, p_value_text
from ringcast.report.results import Results
from ringcast.report.style import hours, in_words
from ringcast.scores.paired import SIGNIFICANCE

TIE_RULE = (
    "A model ties with the first unless a paired t-test, on the same storms or 27-day blocks as "
    f"the score, favours the first at the {SIGNIFICANCE:.0%} level. For TSS it pairs each one's "
    "part in the pooled score."
)


def leaders_text(first: str, tied: Sequence[str]) -> str:
    """Such as "gru", or "gru and boosted tie"."""
    return f"{in_words([first, *tied])} tie" if tied else first


def add_ranking(page: Page, results: Results, measure: str) -> None:
    """The best model at each lead; nothing if there is only one, or the split cannot rank them."""
    if len(results.models) < 2 or not results.measures_skill:
        return
    rows = [
        {
            "Lead": hours(lead),
            "Best": leaders_text(standing.first, standing.tied),
            "p": p_value_text(standing.p_against_next),
        }
        for lead, standing in results.standings.items()
    ]
    caption = f"{measure}. {TIE_RULE} p is for the first against the next."
    page.table("ranking", pd.DataFrame(rows), caption)
