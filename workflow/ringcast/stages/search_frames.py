"""List the frames that the archives hold for a span of days."""

from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

from ringcast.downloads.soho import SEARCHES, Frame, find_frames
from ringcast.series.windows import whole_days
from ringcast.storage.files import write_json

LOOK_BACK = timedelta(hours=6)  # the first steps may use frames from before the span


def run(
    days: list[str], output: Path, retries: int = 0, backoff: float = 0, timeout: float = 0
) -> None:
    """Search the archives. `timeout` is ignored: a search takes far longer, and has its own."""
    write_json(output, {"frames": search_days(days, SEARCHES, retries, backoff)})


def search_days(
    days: list[str], instruments: Iterable[str], retries: int, backoff: float
) -> list[Frame]:
    span = whole_days(*map(date.fromisoformat, days))
    return find_frames(span.start - LOOK_BACK, span.end, instruments, retries, backoff)
