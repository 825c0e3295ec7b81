"""Scores and verified alerts, as text."""

import pandas as pd

from ringcast.forecasting.display import as_columns
from ringcast.scores.rules import DEFAULT_BASELINE
from ringcast.targets import Target
from ringcast.verification.alerts import Verified
from ringcast.verification.cases import Case
from ringcast.verification.skill import comparable_rows

MINUTE = "%Y-%m-%d %H:%M"
HOUR = pd.Timedelta(hours=1)
OUTCOMES = ["caught", "late", "missed"]
LEGEND = (
    "RMSE is the root-mean-square error. Persistence repeats the last value that was known at the "
    "issue time.\nSkill is 1 - MSE / persistence's MSE. The Brier score is the mean squared error "
    "of the probability."
)


def scores_text(case: Case, scores: pd.DataFrame) -> str:
    """Format a model's scores by lead time, under a line on what was scored."""
    index = case.index
    rows = comparable_rows(case)
    times = case.issue_times[rows.index]
    title = (
        f"{index.name}, model {case.model}: {times.nunique():,} issue times from "
        f"{times.min():{MINUTE}} to {times.max():{MINUTE}} UTC, against {case.observed_in}."
    )
    values = scores.pivot(index="lead_minutes", columns=["model", "metric"], values="value")
    error = f"{{:z.{index.digits + 1}f}}"
    event = index.level_name(rows["threshold"].iloc[0]) if "threshold" in rows else ""
    columns = {
        index.label("RMSE"): (case.model, "rmse", error),
        "Persistence": (DEFAULT_BASELINE, "rmse", error),
        "Skill": (case.model, f"mse_skill_{DEFAULT_BASELINE}", "{:z.2f}"),
        index.label("Bias"): (case.model, "bias", error),
        "In the 90% interval": (case.model, "coverage", "{:.0%}"),
        f"Brier, {event}": (case.model, "brier", "{:.4f}"),
        "Persistence's": (DEFAULT_BASELINE, "brier", "{:.4f}"),
    }
    shown = pd.DataFrame({"Lead time": [f"{lead / 60:g} h" for lead in values.index]}, values.index)
    shown["Forecasts"] = scores.groupby("lead_minutes")["rows"].first()
    for label, (model, metric, form) in columns.items():
        if (model, metric) in values:
            shown[label] = values[model, metric].map(form.format, na_action="ignore").fillna("-")
    return f"{title}\n\n{as_columns(shown)}"


def notes_on(case: Case) -> list[str]:
    """Say what makes the scores unfit to judge by, and which rows were left out."""
    rows = comparable_rows(case)
    notes = []
    if "data" in rows and (rows["data"] == "simulated").any():
        notes.append("The data are SIMULATED, so these scores say nothing about real storms.")
    for caveat, count in rows.get("caveat", pd.Series()).value_counts().items():
        notes.append(f"{caveat} This applies to {count:,} of the {len(rows):,} scored forecasts.")
    unobserved = case.rows["observed"].isna().sum()
    if unobserved:
        notes.append(f"{unobserved:,} forecasts have no observation, and are left out.")
    if lacking := len(case.rows) - unobserved - len(rows):
        notes.append(f"{lacking:,} forecasts have no value for persistence, and are left out.")
    return notes


def alerts_text(verified: Verified, index: Target, level: float, how: str) -> str:
    """Count the outcomes, and list each storm and each alert that was no hit."""
    storms = verified.storms
    alerts = verified.alerts
    counts = storms["outcome"].value_counts()
    false_alarms = (alerts["outcome"] == "false alarm").sum()
    lines = [
        f"Alerts for {index.name} of {index.event(level)}, {how}:",
        f"  Storms: {', '.join(f'{counts.get(each, 0)} {each}' for each in OUTCOMES)}.",
        f"  False alarms: {false_alarms} of {len(alerts)} alerts.",
    ]
    warnings = storms.loc[storms["outcome"] == "caught", "warning"]
    if len(warnings):
        lines.append(f"  Warning time of the caught storms: median {_hours(warnings.median())}.")
    others = alerts[alerts["outcome"] != "hit"]
    events = [
        *(
            (
                f"{each.onset:{MINUTE}}",
                index.amount(each.peak),
                _time(each.alerted),
                _hours(each.warning),
                each.outcome,
            )
            for each in storms.itertuples()
        ),
        *(("-", "-", _time(each.raised), "-", each.outcome) for each in others.itertuples()),
    ]
    table = pd.DataFrame(
        events, columns=["Onset (UTC)", "Peak", "Alert (UTC)", "Warning time", "Outcome"]
    )
    return "\n".join(lines) + (f"\n\n{as_columns(table)}" if events else "")


def _time(time: pd.Timestamp) -> str:
    return "-" if pd.isna(time) else f"{time:{MINUTE}}"


def _hours(length: pd.Timedelta) -> str:
    return "-" if pd.isna(length) else f"{length / HOUR:z.2f} h"
