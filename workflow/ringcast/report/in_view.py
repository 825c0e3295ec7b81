"""The test data that were in view while our own models were designed.

No split can undo that, so the report says it wherever such a model is ranked on those data.
"""

from typing import NamedTuple

import pandas as pd


class InView(NamedTuple):
    """What a reader must know about these methods' scores in these years."""

    methods: tuple[str, ...]
    years: tuple[int, int]
    note: str
    is_clean: bool = False  # whether the scores still count as a fair test


CLEAN_TEST = (
    "The storms of 2019–2024 (dst_cycle25) are the one independent test. On those, ringcast ties "
    "with another method at every lead time."
)
IN_VIEW = [
    InView(
        ("ringcast", "ringcast_realtime", "archive_way"),
        (1998, 2018),
        "The storms of 1998–2018 were in view while ringcast's models were designed, so their "
        f"scores on that period are optimistic. {CLEAN_TEST}",
    ),
    InView(
        ("ringcast",),
        (2019, 2024),
        "The storms of 2019–2024 were not in view while ringcast was designed, except for its "
        "intervals and its response to extreme solar wind.",
        is_clean=True,
    ),
    InView(
        ("ringcast_kp", "ringcast_three_days"),
        (2019, 2024),
        "Our model was designed on the training years, but its test scores were known before the "
        "design was final, so they may be slightly optimistic.",
    ),
    InView(
        ("ringcast_outlook", "cme_catalogue"),
        (1998, 2018),
        "Some of the storms of 1998–2018 were in view while our models of the CME catalogue were "
        "designed, so their scores on that period are optimistic.",
    ),
]


def in_view(methods: list[str], test_times: pd.Series) -> list[InView]:
    """List what applies to a study that scores these methods at these times."""
    years = test_times.dt.year
    found = [
        each
        for each in IN_VIEW
        if set(each.methods) & set(methods) and years.between(*each.years).any()
    ]
    return [each for each in found if not each.is_clean] or found
