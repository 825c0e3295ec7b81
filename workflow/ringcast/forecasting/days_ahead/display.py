"""An outlook as text."""

import pandas as pd

from ringcast.forecasting.days_ahead.issuing import Outlook
from ringcast.forecasting.display import as_columns, percent, since


def summary(outlook: Outlook) -> str:
    """Format the newest probabilities beside climatology, and list the relevant CMEs."""
    index = outlook.index
    title = (
        f"Outlook from {outlook.issued:%Y-%m-%d %H:%M} UTC ({since(outlook.issued)}): the "
        f"probability that a day's {index.stormiest} {index.name} is at or {index.stormier} each "
        "level"
    )
    return "\n\n".join([title, as_columns(_probabilities(outlook)), _cmes(outlook)])


def _probabilities(outlook: Outlook) -> pd.DataFrame:
    index = outlook.index
    by_day = outlook.newest()
    starts = [f"{outlook.start_of(day):%Y-%m-%d %H:%M}" for day in by_day.index]
    shown = {
        "Day": [*map("{:g}".format, by_day.index), "Climatology"],
        "From (UTC)": [*starts, "on any day"],
    }
    for level, usual in outlook.climatology.items():
        shown[index.level_name(level)] = list(map(percent, [*by_day[level], usual]))
    if "alarm" in outlook.table:
        alarms = outlook.newest("alarm").rename(columns=index.level_name)
        highest = [day.index[day][-1] if day.any() else "none" for _, day in alarms.iterrows()]
        shown["Alarm"] = [*highest, ""]
        peaks = outlook.newest("forecast").iloc[:, 0]
        shown[f"Expected {index.stormiest} {index.name}"] = [*map(index.number, peaks), ""]
    return pd.DataFrame(shown)


def _speed(speed: float) -> str:
    return "not analysed" if pd.isna(speed) else f"{speed:.0f} km/s"


def _cmes(outlook: Outlook) -> str:
    cmes = outlook.cmes
    if cmes.empty:
        return "No CME is known to be on its way." if outlook.with_cmes else "CMEs are unknown."
    shown = {
        "Left the Sun (UTC)": cmes["start"].dt.strftime("%Y-%m-%d %H:%M"),
        "Speed": cmes["speed"].map(_speed),
        "Aimed": cmes["aim"],
        "May arrive (UTC)": cmes["arrival"].dt.strftime("%Y-%m-%d %H:%M").fillna("-"),
    }
    title = "Relevant CMEs. A predicted arrival is often half a day off."
    return f"{title}\n\n{as_columns(pd.DataFrame(shown))}"
