"""Finding storms in an index."""

from datetime import timedelta

import pandas as pd

from ringcast.windows import Window


def detect_storms(
    index: pd.Series, threshold: float, margin: timedelta = timedelta(hours=24)
) -> list[Window]:
    """The rule of Hu et al. (2023): from a peak at or below the threshold out to the nearest
    positive value on each side, plus a margin. Peaks with no positive value between are one storm.
    """
    index = index.dropna()
    peaks = index.groupby((index > 0).cumsum()).min()
    # Stretch n starts at the nth positive value; the ends of the data close the outer two.
    edges = [*index.index[:1], *index.index[index > 0], *index.index[-1:]]
    return [
        Window(edges[n].to_pydatetime(), edges[n + 1].to_pydatetime(), str(number)).widened(
            margin, margin
        )
        for number, n in enumerate(peaks.index[peaks <= threshold], start=1)
    ]
