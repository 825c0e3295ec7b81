"""NOAA SWPC's three-day forecasts of Kp: its daily bulletin, or a table of many."""

import re
from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.targets import FIRST_ISSUE, KP

DAY = timedelta(days=1)
BLOCKS_A_DAY = 8
PRODUCT = re.compile(r"(?im)^\W*Product:.*Forecast")
ISSUED = re.compile(r"(?i)Issued:\s+(\d{4} +\w{3} +\d+ +\d{4}) +UT")
FIRST_DAY = re.compile(r"(?i)Kp +index +forecast +(\d+) +(\w{3})")
BLOCK = re.compile(r"(?m)^\W*(\d\d)-\d\d *UT" + 3 * r"[ \t]+(\d(?:\.\d+)?)" + r"\W*$")
# A bulletin gives the probability of each class. That of a level is the sum from its class up.
CLASSES = {"G3": "Strong-Extreme", "G2": "Moderate", "G1": "Minor"}


def parse_bulletins(path: Path, text: str) -> pd.DataFrame:
    """Parse one bulletin, or several that were joined, into a row for each issue and block."""
    return pd.concat(_bulletin(path, each) for each in PRODUCT.split(text)[1:])


def _bulletin(path: Path, text: str) -> pd.DataFrame:
    stamp = ISSUED.search(text)
    first_day = FIRST_DAY.search(text)
    blocks = BLOCK.findall(text)
    if not (stamp and first_day) or len(blocks) != BLOCKS_A_DAY:
        raise RingcastError(
            f"{path} is not a whole copy of NOAA's 3-day-geomag-forecast.txt: it needs the line "
            ":Issued:, and the eight lines under 'NOAA Kp index forecast'."
        )
    try:
        issued = datetime.strptime(stamp[1], "%Y %b %d %H%M")
        year = (issued + DAY * (first_day[2].lower() == "jan")).year
        first = datetime.strptime(f"{year} {first_day[2]} {first_day[1]}", "%Y %b %d")
    except ValueError as error:
        raise RingcastError(f"{path} has a date that cannot be read: {error}.") from None
    rows = [
        {"start": first + timedelta(days=day, hours=int(hour)), "kp": float(kp), "day": day}
        for hour, *days in blocks
        for day, kp in enumerate(days)
    ]
    table = pd.DataFrame(rows).assign(issued=issued)
    percent = pd.Series(0, range(3))
    for level, name in CLASSES.items():
        found = re.search(rf"(?i){name} +storm +(\d+)/(\d+)/(\d+)", text)
        percent = percent + pd.Series(found.groups() if found else None, range(3)).astype(float)
        table[KP.level_column(KP.levels[level])] = table["day"].map(percent.clip(upper=100) / 100)
    return table.drop(columns="day")


def daily_peaks(path: Path, blocks: pd.DataFrame) -> pd.DataFrame:
    """Turn blocks with `issued`, `start` and `kp` into an entry: the highest Kp of each whole day.

    Its `time` is that of the outlook which covers the same days: 22 UT, for days from midnight.
    """
    blocks = blocks.dropna(subset=["issued", "start"])
    is_on_scale = blocks["kp"].between(*KP.bounds) | blocks["kp"].isna()
    is_valid = is_on_scale & (blocks["start"] == blocks["start"].dt.floor(KP.step))
    if not is_valid.all():
        _, start, kp = blocks.loc[~is_valid, ["issued", "start", "kp"]].iloc[0]
        raise RingcastError(
            f"{path} has Kp {kp:g} from {start}. Kp runs from 0 to 9, in 3-hour blocks from 00 UT."
        )
    blocks = blocks[blocks["start"] >= blocks["issued"]].drop_duplicates(
        ["issued", "start"], keep="last"
    )
    first = blocks.groupby("issued")["start"].transform("min")
    blocks = blocks.assign(
        time=first - (2 * KP.step - FIRST_ISSUE["kp"]),
        lead_minutes=((blocks["start"] - first) // DAY + 1) * (DAY // timedelta(minutes=1)),
    )
    days = blocks.drop(columns="start").groupby(["issued", "time", "lead_minutes"])
    peaks = days.max()[days["kp"].count() == BLOCKS_A_DAY].reset_index()
    newest = peaks.drop_duplicates(["time", "lead_minutes"], keep="last")  # of corrected issues
    if newest.empty:
        raise RingcastError(f"{path} has no day with all eight blocks of Kp, after their issue.")
    entry = newest.drop(columns="issued").rename(columns={"kp": "forecast"}).dropna(axis="columns")
    return entry.astype({"time": "datetime64[ns]"}).reset_index(drop=True)
