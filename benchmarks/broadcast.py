"""python benchmarks/broadcast.py FOLDER [FIGURE]: the shipped models on a saved broadcast.

FOLDER has wind_1min.csv.gz, at L1, and dst.csv. FIGURE shows the strongest storm in them.
"""

import sys
from pathlib import Path

import pandas as pd

import ringcast
from ringcast.report.colours import BLUE, GREY, RED
from ringcast.report.manual import as_markdown
from ringcast.report.style import (
    hours,
    legend_above,
    panels,
    thin_dates,
    with_unit,
)

MINUTE = pd.Timedelta(minutes=1)
PLASMA = ["speed", "density", "temperature"]
MODELS = {"last_dst": "Last known Dst", "hourly": "`dst`", "forecast": "`dst_realtime`"}


def replay(wind: pd.DataFrame, dst: pd.Series, with_dst: bool = True, **options) -> pd.DataFrame:
    """The moments that have wind in the last quarter of an hour, and whose Dst is known."""
    data = wind.join(dst, how="outer") if with_dst else wind
    table = ringcast.forecast(data, "dst", replay=True, wind_at="l1", **options)
    table["valid"] = table["time"] + table["lead_minutes"] * MINUTE
    table["observed"] = dst.reindex(table["valid"]).to_numpy()
    has_wind = table["issued"].isin(wind["bz"].dropna().index.floor("15min") + 15 * MINUTE)
    return table[has_wind].dropna(subset="observed")


def beside_baselines(wind: pd.DataFrame, dst: pd.Series) -> pd.DataFrame:
    """A replay with the last Dst, and with the hourly model's forecast from that Dst's hour."""
    table = replay(wind, dst)
    last_hour = (table["issued"] - 90 * MINUTE).dt.floor("h")
    hourly = ringcast.forecast(wind.join(dst, how="outer"), "dst", history=True, wind_at="l1")
    hourly = hourly.set_index(["time", "lead_minutes"])["forecast"]
    rows = pd.MultiIndex.from_arrays([last_hour, (table["valid"] - last_hour) // MINUTE])
    return table.assign(
        last_dst=dst.reindex(last_hour).to_numpy(), hourly=hourly.reindex(rows).to_numpy()
    )


def rmse(table: pd.DataFrame) -> pd.DataFrame:
    """Compute each model's RMSE by lead time, on the rows that all of them reach."""
    errors = table[list(MODELS)].rename(columns=MODELS).sub(table["observed"], axis=0).dropna()
    return (errors**2).groupby(table["lead_minutes"]).mean().T ** 0.5


def coverage(table: pd.DataFrame) -> pd.Series:
    covered = table["observed"].between(table["q05"], table["q95"])
    return 100 * covered.groupby(table["lead_minutes"]).mean()


def print_table(by_lead: pd.DataFrame) -> None:
    print(as_markdown(by_lead.dropna(axis=1).rename(columns=hours).reset_index()))


def draw(table: pd.DataFrame, wind: pd.DataFrame, dst: pd.Series, path: str) -> None:
    start = table.loc[table["observed"] < -100, "valid"].min()
    shown = slice(start - 360 * MINUTE, start + 240 * MINUTE)
    rows = table[table["lead_minutes"] == 60]
    rows = rows.set_index(rows["issued"] + 67.5 * MINUTE)[shown]  # each in its quarter of the hour
    figure, axes = panels(3, height=1.7, sharex=True)
    top, field, speed = axes[:, 0]
    top.step(dst[shown].index, dst[shown], where="post", color="black", label="observed")
    top.plot(rows["last_dst"], color=GREY, label="last Dst")
    top.plot(rows["hourly"], color=BLUE, label="hourly model")
    top.plot(rows["forecast"], color=RED, label="real-time model")
    top.fill_between(rows.index, rows["q05"], rows["q95"], color=RED, alpha=0.2, linewidth=0)
    top.set(ylabel=with_unit("dst"), title="The hour after the one in progress")
    for axis, name in {field: "bz", speed: "speed"}.items():
        axis.plot(wind.loc[shown, name], color="black", linewidth=0.7)
        axis.set_ylabel(f"{with_unit(name)} at L1")
    legend_above(figure)
    thin_dates(figure)
    figure.savefig(path, dpi=130)


def main(folder: str, figure: str | None = None) -> None:
    wind = ringcast.read(Path(folder, "wind_1min.csv.gz")).set_index("time")
    dst = ringcast.read(Path(folder, "dst.csv")).set_index("time")["dst"]
    table = beside_baselines(wind, dst)
    storm_day = table.loc[table["observed"].idxmin(), "issued"].date()
    calmer = table[table["issued"].dt.date != storm_day]
    errors = {"All": rmse(table), f"Without {storm_day}": rmse(calmer)}
    print_table(pd.concat(errors, names=["Days", "RMSE (nT)"]))
    states = {
        "Fresh Dst": table,
        "Dst a day old": replay(wind, dst, index_delay=1470),
        "No Dst": replay(wind, dst, with_dst=False),
        "No plasma data": replay(wind.drop(columns=PLASMA), dst),
    }
    covered = pd.DataFrame({name: coverage(rows) for name, rows in states.items()})
    print_table(covered.T.rename_axis("Coverage (%)"))
    if figure:
        draw(table, wind, dst, figure)


if __name__ == "__main__":
    main(*sys.argv[1:])
