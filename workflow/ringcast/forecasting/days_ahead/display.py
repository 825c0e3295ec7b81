"""An outlook as text."""

import pandas as pd

from ringcast.forecasting.days_ahead.issuing import Outlook
from ringcast.forecasting.display import as_columns, percent, since
from ringcast.series.as_known import DAY


def summary(outlook: Outlook) -> str:
    """Format the newest probabilities beside climatology, and list the relevant CMEs."""
    title = (
        f"Outlook from {outlook.issued:%Y-%m-%d %H:%M} UTC ({since(outlook.issued)}): the "
        "probability that a day's lowest Dst is at or below each level"
    )
    return "\n\n".join([title, as_columns(_probabilities(outlook)), _cmes(outlook)])


def _probabilities(outlook: Outlook) -> pd.DataFrame:
    rows = []
    for day, probabilities in outlook.newest().iterrows():
        start = outlook.issued + (day - 1) * DAY
        rows.append({"Day": f"{day:g}", "From (UTC)": f"{start:%Y-%m-%d %H:%M}", **probabilities})
    rows.append({"Day": "Climatology", "From (UTC)": "on any day", **outlook.climatology})
    table = pd.DataFrame(rows)
    for level in outlook.climatology.index:
        table[f"{level} nT"] = table.pop(level).map(percent)
    return table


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
