"""A forecast as text and as a file."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import utc_now
from ringcast.quantities import QUANTITIES
from ringcast.series.periods import valid_times
from ringcast.storage.files import write_text
from ringcast.storage.tables import write_csv, write_table


def summary(outcome: Outcome) -> str:
    """Format the newest forecast at each lead time, and the state of its inputs."""
    index = QUANTITIES[outcome.model.task.target].name
    title = f"{index} forecast from {outcome.issued:%Y-%m-%d %H:%M} UTC ({since(outcome.issued)})"
    parts = [title, as_columns(_leads(outcome)), _lowest(outcome), as_columns(_inputs(outcome))]
    return "\n\n".join(filter(None, parts))


def explanation(outcome: Outcome) -> str:
    shown = explanation_table(outcome).map("{:+z.1f}".format).reset_index()
    return f"Contributions in nT (Shapley values against a quiet solar wind)\n\n{as_columns(shown)}"


def explanation_table(outcome: Outcome) -> pd.DataFrame:
    """Compute what each input adds to the newest forecast, in nT, with a column per lead time."""
    if "forecast" not in outcome.table:
        raise RingcastError("Only a model that forecasts in nT can be explained.")
    newest = outcome.newest_rows().set_index("issued")["time"].iloc[:1]
    inputs, parts, base = outcome.clocked.explain(newest)
    leads = [f"{lead / 60:g} h" for lead in outcome.model.task.leads_minutes]
    table = pd.DataFrame([base[0], *parts[0].T], ["all quiet", *inputs], leads)
    table.loc["forecast"] = table.sum()
    return table.rename_axis("Input")


def save_table(path: Path, table: pd.DataFrame) -> None:
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        write_table(path, table, gap_filling="hold")
    elif suffix == ".json":
        write_text(path, table.to_json(orient="records", date_format="iso", date_unit="s"))
    else:
        write_csv(path, table)


def _leads(outcome: Outcome) -> pd.DataFrame:
    rows = outcome.newest_rows()
    valid = valid_times(rows)
    shown = pd.DataFrame()
    shown["Lead time"] = (rows["lead_minutes"] / 60).map("{:g} h".format)
    shown["Valid (UTC)"] = valid.dt.strftime("%Y-%m-%d %H:%M")
    if "forecast" in rows:
        shown["Forecast"] = rows["forecast"].map(_whole) + " nT"
    if "q05" in rows:
        shown["90% interval"] = rows["q05"].map(_whole) + " to " + rows["q95"].map(_whole)
    if "probability" in rows:
        threshold = outcome.model.task.threshold
        shown[f"Probability of {threshold:g} nT or below"] = rows["probability"].map(percent)
    if "probability_by_then" in rows:
        shown["Cumulative"] = rows["probability_by_then"].map(percent)
    return shown


def _lowest(outcome: Outcome) -> str:
    last = outcome.newest_rows().iloc[-1]
    if "lowest" not in last:
        return ""
    return (
        f"The lowest value within {last['lead_minutes'] / 60:g} h: about {_whole(last['lowest'])} "
        f"nT (90% interval {_whole(last['lowest_q05'])} to {_whole(last['lowest_q95'])})."
    )


def _inputs(outcome: Outcome) -> pd.DataFrame:
    rows = []
    for name, newest, share in outcome.state_of_inputs().itertuples():
        is_there = pd.notna(newest)
        rows.append(
            {
                "Input": name,
                "Newest (UTC)": f"{newest:%Y-%m-%d %H:%M}" if is_there else "none",
                "Age at issue": _duration(outcome.issued - newest) if is_there else "-",
                "Complete, last 24 h": f"{share:.0%}",
            }
        )
    return pd.DataFrame(rows)


def as_columns(table: pd.DataFrame) -> str:
    return table.to_string(index=False, col_space={name: len(name) + 2 for name in table})


def _whole(value: float) -> str:
    return str(round(value))


def percent(probability: float) -> str:
    """Format a probability, but never as 0% or 100%, which no forecast can promise."""
    if probability < 0.01:
        return "< 1%"
    return "> 99%" if probability > 0.99 else f"{probability:.0%}"


def since(time: pd.Timestamp) -> str:
    return f"{_duration(utc_now() - time)} ago"


def _duration(length: pd.Timedelta) -> str:
    if abs(length) < pd.Timedelta(hours=2):
        return f"{length / pd.Timedelta(minutes=1):.0f} min"
    if length < pd.Timedelta(days=2):
        return f"{length / pd.Timedelta(hours=1):.0f} h"
    return f"{length / pd.Timedelta(days=1):.0f} days"
