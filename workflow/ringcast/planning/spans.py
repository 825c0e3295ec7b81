"""The stretches of days that a study downloads, named FIRST_LAST. Studies share equal ones."""

from collections.abc import Iterable
from datetime import timedelta

from ringcast.config.schema import Study
from ringcast.series.kinds import SERIES
from ringcast.windows import Window, whole_days, whole_year

IMAGE_HISTORY = timedelta(days=1)  # an ensemble looks back on the images of the day before


def series_spans(study: Study, windows: Iterable[Window]) -> list[str]:
    """The windows with the study's margin and longest lead, or the years that these touch."""
    margin = timedelta(days=study.margin_days)
    longest_lead = timedelta(minutes=max(study.leads_minutes))
    wide = [window.widened(margin, longest_lead) for window in windows]
    return _years(wide) if SERIES[study.series].by_year else _names(wide)


def hourly_spans(study: Study, windows: Iterable[Window]) -> list[str]:
    """The years of a real-time study's hourly data, and those of its storms' Dst."""
    if not study.realtime:
        return []
    days = whole_days(*study.realtime.hourly_days)
    margin = timedelta(days=study.margin_days)
    longest_lead = timedelta(minutes=max(study.leads_minutes))
    return _years([days, *(window.widened(margin, longest_lead) for window in windows)])


def image_spans(windows: Iterable[Window]) -> list[str]:
    """The days of each window's cube."""
    return _names(window.widened(IMAGE_HISTORY, timedelta(0)) for window in windows)


def _years(windows: Iterable[Window]) -> list[str]:
    years: set[int] = set()
    for window in windows:
        years.update(range(window.start.year, window.end.year + 1))
    return _names(map(whole_year, years))


def _names(windows: Iterable[Window]) -> list[str]:
    return sorted({f"{window.start.date()}_{window.end.date()}" for window in windows})
