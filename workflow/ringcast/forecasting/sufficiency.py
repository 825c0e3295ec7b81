"""Whether the data are enough for a forecast, and what the user can do if they are not."""

from datetime import timedelta

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.reading import Measurements
from ringcast.quantities import BZ_IN_ANY_FRAME, IN_GSE

HOUR = timedelta(hours=1)
MINUTE = timedelta(minutes=1)
SHORTEST_HISTORY = 6 * HOUR
HISTORY_WITHIN = 48 * HOUR
OLDEST_WIND = 24 * HOUR
MOST_STEPS_BETWEEN_ROWS = 3


class TooLittleData(RingcastError):
    """An error whose `cause` suits the watcher's page, and whose advice is for users of files."""

    def __init__(self, cause: str, advice: str = ""):
        super().__init__(f"{cause} {advice}".strip())
        self.cause = cause


def no_bz(data: Measurements, start: pd.Timestamp | None, end: pd.Timestamp) -> RingcastError:
    hints = data.hints
    tables = [reading.records[start:end] for reading in data.readings]
    found = dict.fromkeys(name for table in tables for name in table if table[name].notna().any())
    names = {name for reading in data.readings for name in reading.records}
    if "bz" in names or set(IN_GSE) <= names:
        advice = f"Add the IMF of that time, or choose another with {hints.how_to_choose_moment()}."
    elif names & set(BZ_IN_ANY_FRAME):
        advice = "Bz is in GSE, and cannot be rotated without By in GSE. Add that, or Bz in GSM."
    else:
        advice = data.suggestion("bz") or (
            f"Add the IMF data, or name its column with {hints.how_to_map(name='bz')}."
        )
    return TooLittleData(
        "A forecast needs the solar wind's bz (GSM, or by and bz in GSE). In the month up to "
        f"{end} the data have: {', '.join(found) or 'nothing'}.",
        advice,
    )


def no_start(
    data: Measurements, needed: list[str], time: pd.Timestamp, causes: list[str]
) -> RingcastError:
    """Build the error for a model that finds no recent row to start from."""
    lack = f"This model needs the past {' and '.join(needed)}, and the data have none near {time}."
    return TooLittleData(" ".join([lack, *causes]), data.suggestion(needed[0]))


def require_cadence(bz: pd.Series, step: timedelta) -> None:
    """Refuse solar wind data that are much coarser than the model's step."""
    times = bz.dropna().index
    cadence = times.diff().median()
    if len(times) > 2 and cadence > MOST_STEPS_BETWEEN_ROWS * step:
        raise RingcastError(
            f"The solar wind comes every {cadence / MINUTE:g} minutes; this model needs it about "
            f"every {step / MINUTE:g}."
        )


def require_recent(newest: pd.Timestamp, at: pd.Timestamp) -> None:
    """Refuse an issue time that is over a day after the newest solar wind before it."""
    if at - newest > OLDEST_WIND:
        raise RingcastError(
            f"There is no solar wind in the day before {at}; the newest before it is from {newest}."
        )


def require_in_period(last_issue: pd.Timestamp, since: pd.Timestamp) -> None:
    if last_issue < since:
        raise RingcastError(
            f"The period starts at {since}, after the last possible issue time, {last_issue}."
        )


def require_history(bz: pd.Series, time: pd.Timestamp, step: timedelta, data: Measurements) -> None:
    known = bz[time - HISTORY_WITHIN : time].dropna().index
    length = known[-1] - known[0] + step if len(known) else timedelta()
    if length < SHORTEST_HISTORY:
        raise TooLittleData(
            f"The history is too short: {length / HOUR:.1f} h of solar wind precede {time}, and a "
            f"forecast needs {SHORTEST_HISTORY / HOUR:g} h.",
            f"If that time is a stray date, remove its row or use "
            f"{data.hints.how_to_choose_moment()}.",
        )
