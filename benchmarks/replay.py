"""python benchmarks/replay.py MODEL FIRST LAST [MIRROR]: an operational Dst model on later years.

MODEL is trained on data before FIRST, as by the target `retrain`. It forecasts from hourly OMNI
at half past each hour, when the last hour's Dst has just been published.
"""

import sys

import pandas as pd

import ringcast
from ringcast.report.manual import as_markdown
from ringcast.report.style import hours
from ringcast.series.grid import inside
from ringcast.storms.finding import main_phases
from ringcast.targets import DST

GREAT_STORM_NT = -200
HISTORY = pd.Timedelta(days=35)


def scores(rows: pd.DataFrame) -> pd.DataFrame:
    """Score some forecasts, with one column for each lead time."""
    lead = rows["lead_minutes"]
    errors = rows[["persistence", "forecast"]].sub(rows["observed"], axis=0)
    rmse = (errors**2).groupby(lead).mean() ** 0.5
    covered = rows["observed"].between(rows["q05"], rows["q95"])
    by_lead = {
        "RMSE of the last known Dst (nT)": rmse["persistence"],
        "RMSE (nT)": rmse["forecast"],
        "Coverage (%)": 100 * covered.groupby(lead).mean(),
    }
    return pd.DataFrame(by_lead).T.rename(columns=hours)


def main(model: str, first: str, last: str, mirror: str | None = None) -> None:
    omni = ringcast.fetch(pd.Timestamp(first) - HISTORY, last, mirror=mirror)
    table = ringcast.forecast(omni, model=model, replay=True, start=first, end=last)
    if "caveat" in table:
        sys.exit(f"{model} was trained on some of these dates.")
    table = table[table["issued"].dt.minute == 30]
    table = table.dropna(subset=["observed", "persistence"]).sort_values("issued")
    phases = main_phases(omni.set_index("time")["dst"], DST, GREAT_STORM_NT)
    in_main_phase = inside(pd.DatetimeIndex(table["issued"]), phases)
    sets = {"All": table, "Main phase of a great storm": table[in_main_phase]}
    summary = pd.concat(
        {(name, rows["issued"].nunique()): scores(rows) for name, rows in sets.items()},
        names=["Hours", "Forecasts", "Score"],
    )
    print(as_markdown(summary.reset_index()), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
