"""The last week's CMEs, from DONKI."""

import json
from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.downloads.donki import query
from ringcast.downloads.live_source import LiveSource
from ringcast.errors import RingcastError
from ringcast.formats.donki import analyses_of
from ringcast.formats.text import decoded
from ringcast.series.cmes import UNDER_WAY

MARGIN = timedelta(days=1)  # so that a CME after the end of the solar wind is in the answer
Record = dict[str, Any]  # of one CME, as DONKI has it


def open_donki(address: str) -> LiveSource:
    folder, _, keys = address.partition("?")
    return LiveSource(f"{folder.rstrip('/').removesuffix('/CME')}?{keys}")


def recent_cmes(donki: LiveSource, now: pd.Timestamp) -> list[Record]:
    """Fetch the recent CMEs. Raise `LiveOutage` unless the answer is a list of them, or empty."""
    path = query((now - UNDER_WAY - MARGIN).date(), (now + MARGIN).date())
    answer = donki.get(path).content
    try:
        text = decoded("the answer", answer)
        content = json.JSONDecoder().raw_decode(text.strip() or "null")[0]  # less any tail
        analyses_of(content, "the answer")
    except (ValueError, RecursionError, RingcastError):
        raise donki.outage(path, "the answer is not a list of CMEs") from None
    listed = content if isinstance(content, list) else [content]
    return [each for each in listed if isinstance(each, dict) and "startTime" in each]
