"""The rule behind config/storms/missed_cmes_20.tsv. Hu et al. (2022) do not list their twenty."""

from datetime import timedelta

import pandas as pd

from ringcast.series.windows import Window, whole_days

COUNT = 20
YEARS = slice("2000", "2003")
CALM_ABOVE_NT = -50
WINDOW_DAYS = 3  # from the day of the launch; the paper's 773 rows are 3.2 days for each CME
CALM_FOR = timedelta(days=5)  # from the window's start, which covers all of its targets at 26 h


def missed_cmes(halo_speeds: pd.Series, dst: pd.Series, storms: list[Window]) -> list[Window]:
    """Select the fastest halos after which Dst stayed quiet, clear of storms and of each other."""
    fastest_first = (
        halo_speeds.sort_index()[YEARS].dropna().sort_values(ascending=False, kind="stable")
    )
    chosen: list[Window] = []
    for launch in fastest_first.index:
        window = whole_days(launch, launch + timedelta(days=WINDOW_DAYS - 1))
        after = dst[window.start : window.start + CALM_FOR]
        is_calm = after.notna().all() and after.min() > CALM_ABOVE_NT
        is_clear = all(
            window.end < each.start or each.end < window.start for each in storms + chosen
        )
        if is_calm and is_clear:
            chosen.append(window._replace(storm=f"CME of {launch:%Y-%m-%d}", role="test"))
    return sorted(chosen[:COUNT])
