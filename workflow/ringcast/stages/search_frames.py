"""List the frames that the archives hold for a span of days."""

from datetime import date, timedelta
from pathlib import Path

from ringcast.archives.soho import find_frames
from ringcast.files import write_json
from ringcast.windows import whole_days

LOOK_BACK = timedelta(hours=6)  # the first steps may use frames from before the span


def run(days: list[str], output: Path) -> None:
    span = whole_days(*map(date.fromisoformat, days))
    write_json(output, {"frames": find_frames(span.start - LOOK_BACK, span.end)})
