"""A forecast as text."""

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import utc_now
from ringcast.models.realtime import cumulative_column
from ringcast.series.periods import valid_times


def summary(outcome: Outcome) -> str:
    """Format the newest forecast at each lead time, and the state of its inputs."""
    index = outcome.model.task.index.name
    title = f"{index} forecast from {outcome.issued:%Y-%m-%d %H:%M} UTC ({since(outcome.issued)})"
    forecasts = [as_columns(_leads(outcome)), _levels(outcome), _peak(outcome)]
    parts = [title, *forecasts, as_columns(_inputs(outcome))]
    return "\n\n".join(filter(None, parts))


def explanation(outcome: Outcome) -> str:
    index = outcome.model.task.index
    shown = explanation_table(outcome).map(lambda part: f"{part:+z.{index.digits + 1}f}")
    title = f"Contributions in {index.unit}" if index.unit else f"Contributions to {index.name}"
    return (
        f"{title} (Shapley values against a quiet solar wind)\n\n{as_columns(shown.reset_index())}"
    )


def explanation_table(outcome: Outcome) -> pd.DataFrame:
    """Compute what each input adds to the newest forecast, with a column per lead time."""
    if "forecast" not in outcome.table:
        raise RingcastError("Only a model that forecasts the index itself can be explained.")
    newest = outcome.newest_rows().set_index("issued")["time"].iloc[:1]
    inputs, parts, base = outcome.clocked.explain(newest)
    leads = [f"{lead / 60:g} h" for lead in outcome.model.task.leads_minutes]
    table = pd.DataFrame([base[0], *parts[0].T], ["all quiet", *inputs], leads)
    table.loc["forecast"] = table.sum()
    return table.rename_axis("Input")


def _leads(outcome: Outcome) -> pd.DataFrame:
    rows = outcome.newest_rows()
    valid = valid_times(rows)
    shown = pd.DataFrame()
    shown["Lead time"] = (rows["lead_minutes"] / 60).map("{:g} h".format)
    shown["Valid (UTC)"] = valid.dt.strftime("%Y-%m-%d %H:%M")
    task = outcome.model.task
    index = task.index
    if "forecast" in rows:
        shown["Forecast"] = rows["forecast"].map(index.amount)
    if "g_level" in rows:
        shown["G level"] = rows["g_level"].map("G{}".format).replace("G0", "none")
        shown["ap"] = rows["ap"]
    if "q05" in rows:
        low, high = (rows[end].map(index.number) for end in ("q05", "q95"))
        shown["90% interval"] = low + " to " + high
    if "probability" in rows:
        shown[f"Probability of {index.event(task.threshold)}"] = rows["probability"].map(percent)
    if "probability_by_then" in rows:
        shown["Cumulative"] = rows["probability_by_then"].map(percent)
    return shown


def _levels(outcome: Outcome) -> str:
    """Tabulate the probabilities of the named storm levels, if the model gives them."""
    rows = outcome.newest_rows()
    index = outcome.model.task.index
    shown = pd.DataFrame(
        {"Valid (UTC)": [*valid_times(rows).dt.strftime("%Y-%m-%d %H:%M"), "any of these"]}
    )
    for level in index.levels.values():
        column = index.level_column(level)
        if column in rows and cumulative_column(column) in rows:
            probabilities = [*rows[column], rows[cumulative_column(column)].iloc[-1]]
            shown[index.event(level)] = list(map(percent, probabilities))
    return as_columns(shown) if shown.shape[1] > 1 else ""


def _peak(outcome: Outcome) -> str:
    index = outcome.model.task.index
    last = outcome.newest_rows().iloc[-1]
    peak = index.stormiest
    if peak not in last:
        return ""
    low, high = (index.number(last[f"{peak}_{end}"]) for end in ("q05", "q95"))
    period = f"within {last['lead_minutes'] / 60:g} h" if index.is_ring_current else "of these"
    return (
        f"The {peak} value {period}: about "
        f"{index.amount(last[peak])} (90% interval {low} to {high})."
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
