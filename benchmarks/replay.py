"""python benchmarks/replay.py MODEL MIRROR FIRST LAST: an operational Dst model on later years.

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


def scores(rows: pd.DataFrame) -> dict[str, pd.Series]:
    lead = rows["lead_minutes"].map(hours)
    covered = rows["observed"].between(rows["q05"], rows["q95"])
    return {
        "RMSE (nT)": ((rows["forecast"] - rows["observed"]) ** 2).groupby(lead).mean() ** 0.5,
        "RMSE of the last Dst (nT)": (
            ((rows["persistence"] - rows["observed"]) ** 2).groupby(lead).mean() ** 0.5
        ),
        "Coverage (%)": 100 * covered.groupby(lead).mean(),
    }


def main(model: str, mirror: str, first: str, last: str) -> None:
    omni = ringcast.fetch(pd.Timestamp(first) - HISTORY, last, mirror=mirror)
    table = ringcast.forecast(omni, model=model, replay=True, start=first, end=last)
    if "caveat" in table:
        sys.exit(f"{model} was trained on some of these dates.")
    table = table[table["issued"].dt.minute == 30].dropna(subset=["observed", "persistence"])
    table = table.sort_values("issued")
    phases = main_phases(omni.set_index("time")["dst"], DST, GREAT_STORM_NT)
    in_main_phase = inside(pd.DatetimeIndex(table["issued"]), phases)
    lines = {}
    for name, rows in {"All": table, "Main phase of a great storm": table[in_main_phase]}.items():
        for score, by_lead in scores(rows).items():
            lines[name, rows["issued"].nunique(), score] = by_lead
    summary = pd.DataFrame(lines).T.rename_axis(["Hours", "Forecasts", "Score"])
    print(as_markdown(summary.reset_index()), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
