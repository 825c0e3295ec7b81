"""The one path of a forecast: read, apply the clock, control quality, predict, check the table."""

from datetime import timedelta

import pandas as pd

from ringcast.feed.clock import HOUR
from ringcast.feed.known import newest_bins
from ringcast.forecasting import sufficiency, warnings
from ringcast.forecasting.adapter import STEPS_BEHIND, Clocked, on_the_clock
from ringcast.forecasting.forecaster import Models
from ringcast.forecasting.inputs import Inputs, known_inputs
from ringcast.forecasting.labels import add_labels, in_training
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import Request
from ringcast.formats.reading import Measurements
from ringcast.series.grid import at_offsets
from ringcast.series.kp_scales import with_g_level_and_ap
from ringcast.series.periods import valid_times
from ringcast.targets import KP
from ringcast.training.forecasts import forecast_table


def make_forecasts(data: Measurements, models: Models, request: Request) -> Outcome:
    """Forecast from a user's data, by their model or by the shipped ones that suit the data."""
    history = max(model.history for model in models.values())
    inputs = known_inputs(data, request, history, [model.task.index for model in models.values()])
    if len(models) == 1:
        return _labelled(forecast_from(inputs, models), models)
    chosen = {name: models[name] for name in _suitable(models, inputs)}
    outcome = forecast_from(inputs, chosen)
    by_wind_alone = outcome.table["fold"] == list(models)[-1]
    if by_wind_alone.any():
        is_wind_only = by_wind_alone.groupby(outcome.table["issued"]).any()
        outcome.warnings.append(warnings.on_a_wind_only_model(outcome.model, is_wind_only))
    return _labelled(outcome, chosen)


def _labelled(outcome: Outcome, models: Models) -> Outcome:
    """Mark the forecasts that are in sample, or from simulated data."""
    table = outcome.table
    is_in_sample = pd.Series(False, table.index)
    for name, model in models.items():
        is_in_sample |= (table["fold"] == name) & in_training(model, valid_times(table))
    outcome.other_notes[:0] = add_labels(table, is_in_sample, outcome.inputs.data)
    return outcome


def _suitable(shipped: Models, inputs: Inputs) -> list[str]:
    """Choose the operational model, unless the data are hourly, complete and without latency."""
    operational, with_index, wind_only = shipped
    request = inputs.request
    if request.history:
        return [with_index, wind_only]
    is_late = request.is_hindcast or request.index_delay_minutes is not None
    if is_late or not inputs.is_hourly or inputs.wind_age > timedelta(0):
        return [operational]
    (newest,) = newest_bins(inputs.feed, inputs.known, shipped[with_index].task.target)
    if pd.isna(newest):
        return [wind_only]
    is_recent = inputs.known.index[-1] - (newest + HOUR) <= STEPS_BEHIND * HOUR
    return [with_index if is_recent else operational]


def forecast_from(inputs: Inputs, models: Models) -> Outcome:
    """Forecast at each issue time with the first of the models that has the inputs it needs."""
    tables: dict[Clocked, pd.DataFrame] = {}
    done = pd.DatetimeIndex([])
    for name, model in models.items():
        clocked = on_the_clock(model, inputs)
        sufficiency.require_cadence(inputs.wind["bz"].groupby(level=0).mean(), clocked.step)
        starts = clocked.starts().drop(done, errors="ignore")
        if len(starts):
            tables[clocked] = _table(name, clocked, starts)
            done = done.append(starts.index)

    issue_times = done if inputs.request.history else inputs.known.index
    last = inputs.known.index[-1]
    target = model.task.target
    if done.empty:
        causes = [
            *warnings.on_flagged_indices(inputs, last),
            *warnings.on_flagged_wind(clocked.flagged_wind, last),
        ]
        needed = [target, "bz"] if model.reads_index else ["bz"]
        raise sufficiency.no_start(inputs.data, needed, last, causes)
    clocked = max(tables, key=lambda each: tables[each]["issued"].max())
    table = pd.concat(tables.values()).sort_values(["issued", "lead_minutes"], ignore_index=True)
    flagged_wind = warnings.on_flagged_wind(clocked.flagged_wind, issue_times.min())
    main_notes = [
        *warnings.on_the_range(table, model.task.index),
        *warnings.on_flagged_indices(inputs, issue_times.min()),
        *(note for note, is_lasting in flagged_wind.items() if is_lasting),
        *warnings.on_a_gap(inputs),
        *clocked.warnings(),
        *warnings.on_absent_inputs(model.all_columns(), clocked.measured),
        *warnings.on_skipped_issues(issue_times, done, target),
    ]
    other_notes = [
        *(note for note, is_lasting in flagged_wind.items() if not is_lasting),
        *inputs.data.notes,
        *clocked.notes(),
        *warnings.on_unused_columns(inputs, target),
    ]
    return Outcome(table, clocked, main_notes, other_notes)


def _table(name: str, clocked: Clocked, starts: pd.Series) -> pd.DataFrame:
    """Build one model's forecast table. A flagged index is no input, but stays in `observed`."""
    task = clocked.model.task
    no_storm = pd.Series(pd.NA, range(len(starts)), "string")
    rows = pd.DataFrame(
        {"time": starts.to_numpy(), "fold": name, "storm": no_storm, "issued": starts.index}
    )
    observed = clocked.inputs.observed[task.target]
    observed = observed.groupby(observed.index.floor(clocked.bin_step)).mean()
    observed = at_offsets(observed.to_frame(), pd.DatetimeIndex(starts), task.leads)[..., 0]
    table = forecast_table(
        name, rows, clocked.predict(name, starts), task, observed, unobserved=True
    )
    if task.index == KP and "forecast" in table:
        table = with_g_level_and_ap(table)
    if trained := clocked.model.training_range:
        words = trained.in_words(clocked.outside_training(starts))
        table[warnings.OUTSIDE] = table["issued"].map(words.set_axis(starts.index))
    newest = newest_bins(clocked.inputs.feed, clocked.known_at(starts), task.target)
    last_known = clocked.inputs.feed.indices[task.target].reindex(newest)
    table["persistence"] = table["issued"].map(last_known.set_axis(starts.index))
    return table
