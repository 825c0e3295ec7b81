"""A forecast as text, as a figure and as a file."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.explanations.shapley import explain
from ringcast.files import atomic, write_text
from ringcast.operation.forecaster import Outcome
from ringcast.tables import write_csv, write_table

NAMES = {"dst": "Dst", "symh": "SYM-H"}
TABLE_SUFFIXES, FIGURE_SUFFIXES = (".csv", ".parquet", ".json"), (".png", ".pdf", ".svg")


def summary(outcome: Outcome) -> str:
    task, time = outcome.model.task, outcome.time
    rows = outcome.table[outcome.table["time"] == time]
    valid = time + pd.to_timedelta(rows["lead_minutes"], "min")
    shown = {
        "Lead": (rows["lead_minutes"] / 60).map("{:g} h".format),
        "For (UTC)": valid.dt.strftime("%Y-%m-%d %H:%M"),
    }
    if "forecast" in rows:
        shown["Forecast"] = rows["forecast"].map(lambda value: f"{round(value)} nT")
    if "q05" in rows:
        shown["90% interval"] = [
            f"{round(low)} to {round(high)}"
            for low, high in zip(rows["q05"], rows["q95"], strict=True)
        ]
    if "probability" in rows:
        shown[f"Chance of {task.threshold:g} nT or below"] = rows["probability"].map(_percent)
    age = pd.Timestamp.now("UTC").tz_localize(None) - time
    inputs = outcome.inputs()
    state = {
        "Input": inputs.index,
        "Newest (UTC)": [
            f"{newest:%Y-%m-%d %H:%M}" if pd.notna(newest) else "none"
            for newest in inputs["newest"]
        ],
        "Age at issue": [
            _duration(time - newest) if pd.notna(newest) else "-" for newest in inputs["newest"]
        ],
        "Complete, last 24 h": inputs["share"].map("{:.0%}".format),
    }
    title = f"{NAMES[task.target]} forecast from {time:%Y-%m-%d %H:%M} UTC ({_duration(age)} ago)"
    return "\n\n".join([title, *(_columns(pd.DataFrame(table)) for table in (shown, state))])


def explanation(outcome: Outcome) -> str:
    if "forecast" not in outcome.table:
        raise RingcastError("Only a model that forecasts in nT can be explained.")
    inputs, parts, base = explain(outcome.model, outcome.series, pd.DatetimeIndex([outcome.time]))
    leads = [f"{lead / 60:g} h" for lead in outcome.model.task.leads_minutes]
    table = pd.DataFrame([base[0], *parts[0].T], ["all quiet", *inputs], leads)
    table.loc["forecast"] = table.sum()
    return "What drives it, in nT (Shapley values against a quiet wind)\n\n" + _columns(
        table.map("{:+.1f}".format).rename_axis("Input").reset_index()
    )


def save_table(path: Path, outcome: Outcome) -> None:
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        write_table(path, outcome.table, gap_filling="hold")
    elif suffix == ".json":
        write_text(path, outcome.table.to_json(orient="records", date_format="iso", date_unit="s"))
    else:
        write_csv(path, outcome.table)


def save_figure(path: Path, outcome: Outcome) -> None:
    from ringcast.report.style import RED, hours, legend_above, panels, thin_dates, with_unit

    table, task = outcome.table, outcome.model.task
    is_history = table["time"].nunique() > 1
    rows = table[table["lead_minutes"] == task.leads_minutes[0]] if is_history else table
    rows = rows.set_index(rows["time"] + pd.to_timedelta(rows["lead_minutes"], "min"))
    past = outcome.measured[rows.index[0] - pd.Timedelta(hours=48) : outcome.time]
    figure, axes = panels(3, height=1.9, sharex=True)
    for axis, name in zip(axes[:, 0], (task.target, "bz", "speed"), strict=True):
        axis.plot(past[name], color="black", linewidth=0.9, label="observed")
        axis.set_ylabel(with_unit(name))
    top = axes[0, 0]
    if "forecast" in rows:
        top.plot(
            rows["forecast"],
            "-" if is_history else "o-",
            color=RED,
            label=f"forecast, {hours(task.leads_minutes[0])} ahead" if is_history else "forecast",
        )
    if "q05" in rows:
        top.fill_between(
            rows.index,
            rows["q05"],
            rows["q95"],
            color=RED,
            alpha=0.25,
            linewidth=0,
            label="90% interval",
        )
    axes[-1, 0].set_xlabel("Time (UTC)")
    legend_above(figure)
    thin_dates(figure)
    with atomic(path) as partial:
        figure.savefig(partial, dpi=150)


def _columns(table: pd.DataFrame) -> str:
    return table.to_string(index=False, col_space={name: len(name) + 2 for name in table})


def _percent(probability: float) -> str:
    return "< 1%" if probability < 0.01 else "> 99%" if probability > 0.99 else f"{probability:.0%}"


def _duration(length: pd.Timedelta) -> str:
    minutes = length / pd.Timedelta(minutes=1)
    return (
        f"{minutes:.0f} min"
        if abs(minutes) < 120
        else f"{minutes / 60:.0f} h"
        if minutes < 2880
        else f"{minutes / 1440:.0f} days"
    )
