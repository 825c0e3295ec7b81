"""The time from which each of DONKI's CME analyses is known: in training, in a hindcast, and live.

Each function adds `known` for the analysis, `reported` for the bare fact of its CME, and `on_time`.
"""

from datetime import timedelta

import pandas as pd

USUAL_DELAY = timedelta(hours=12)  # from a CME's start to its analysis
USUAL_REPORT_DELAY = timedelta(hours=6)  # to the entry of a CME that has no analysis and no time
LONGEST_DELAY = timedelta(days=3)  # a later submission is of a record entered or revised afterwards


def for_training(analyses: pd.DataFrame) -> pd.DataFrame:
    """Give a late submission the usual delay, since much of 2010–2014 was entered afterwards."""
    start = analyses.index.to_series()
    on_time = (analyses["submitted"] - start).between(timedelta(0), LONGEST_DELAY)
    known = analyses["submitted"].where(on_time, start + USUAL_DELAY)
    return analyses.assign(known=known, reported=known, on_time=on_time)


def for_a_hindcast(analyses: pd.DataFrame) -> pd.DataFrame:
    """Count each analysis from its submission, however late; if untimed, after the usual delay."""
    start = analyses.index.to_series()
    submitted = analyses["submitted"].where(analyses["submitted"] >= start)
    known = submitted.fillna(start + USUAL_DELAY)
    is_untimed_entry = analyses["speed"].isna() & submitted.isna()
    reported = known.mask(is_untimed_entry, start + USUAL_REPORT_DELAY)
    entered = analyses["cme_submitted"].where(analyses["cme_submitted"] >= start)
    goes_by_entry = entered.notna() & (is_untimed_entry | (entered < known))
    reported = reported.mask(goes_by_entry, entered)
    known = known.mask(is_untimed_entry, reported)
    return for_training(analyses).assign(known=known, reported=reported)


def all_known_by(analyses: pd.DataFrame, moment: pd.Timestamp) -> pd.DataFrame:
    """Count every analysis as known by this moment, even one whose CME starts after it."""
    timed = for_training(analyses)
    known = timed["known"].clip(upper=moment)
    return timed.assign(known=known, reported=known)
