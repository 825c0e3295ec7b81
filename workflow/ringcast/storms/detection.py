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
    observed = index.dropna()
    times = observed.index
    positive = observed > 0
    # Stretch n starts at the nth positive value; the ends of the data close the outer two.
    stretch_numbers = positive.cumsum()
    edges = [*times[:1], *times[positive], *times[-1:]]
    peaks = observed.groupby(stretch_numbers).min()
    stormy_stretches = peaks.index[peaks <= threshold]
    storms = []
    for number, stretch in enumerate(stormy_stretches, start=1):
        start = edges[stretch].to_pydatetime() - margin
        end = edges[stretch + 1].to_pydatetime() + margin
        storms.append(Window(start, end, str(number)))
    return storms
