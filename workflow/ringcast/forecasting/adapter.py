"""Adapters that give each model only what is known at the issue time, behind one interface."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.analyses.shapley import Explanation, explain, explain_moment
from ringcast.errors import RingcastError
from ringcast.feed.clock import start_times
from ringcast.feed.known import known_at, newest_observed
from ringcast.feed.quality_control.solar_wind import without_possible_shocks
from ringcast.feed.records import to_grid
from ringcast.feed.travel import known_from
from ringcast.forecasting import warnings
from ringcast.forecasting.inputs import LONGEST_TRAVEL, Inputs
from ringcast.models.base import Forecast, Model
from ringcast.models.realtime import RealtimeModel
from ringcast.series.blocks import as_known, begins_a_block
from ringcast.series.exogenous import held, when_known
from ringcast.series.gaps import fill_gaps
from ringcast.series.kinds import exogenous_among
from ringcast.series.periods import ending_bins
from ringcast.series.physics import derive
from ringcast.targets import RING_CURRENT, TARGETS
from ringcast.training.forecasts import by_time_and_lead
from ringcast.training.look_ahead import has_own_code, require_no_look_ahead

# An index that is further behind the solar wind than both of these is not used.
STEPS_BEHIND = 3
TIME_BEHIND = timedelta(minutes=30)
PUBLISHED_LATE = set(TARGETS)  # with the same delay as the target index


class Operational:
    """The adapter of an operational model, which handles data latency by itself."""

    def __init__(self, model: RealtimeModel, inputs: Inputs):
        self.model = model
        self.inputs = inputs
        self.step = self.bin_step = model.task.index.step
        self.measured = inputs.feed.wind
        self.flagged_wind = inputs.flagged_wind
        self.takes_wind_as_stamped = False

    def starts(self) -> pd.Series:
        """Give the `time` from which lead times count, indexed by issue time."""
        issued = self.inputs.known.index
        return pd.Series(start_times(issued, self.model.task.index), issued)

    def known_at(self, starts: pd.Series) -> pd.DataFrame:
        """Give the newest bin of each input that is known at these issue times."""
        return self.inputs.known.loc[starts.index]

    def predict(self, name: str, starts: pd.Series) -> Forecast:
        return self.model.issue(self.inputs.feed, self.known_at(starts))

    def outside_training(self, starts: pd.Series) -> pd.DataFrame:
        return self.model.outside_training_at(self.inputs.feed, self.known_at(starts))

    def explain(self, starts: pd.Series) -> Explanation:
        return explain_moment(self.model, self.inputs.feed, self.known_at(starts))

    def warnings(self) -> Iterator[str]:
        yield from warnings.on_the_indices(self.inputs, self.model)
        yield from warnings.on_an_offset(self.inputs, self.model)

    def notes(self) -> Iterator[str]:
        return warnings.on_the_solar_wind(self.inputs)


class Adapter:
    """The adapter of a model for final data. It starts from the newest wholly known row."""

    def __init__(self, model: Model, inputs: Inputs):
        self.model = model
        self.inputs = inputs
        self.step = model.task.step
        self.bin_step = model.task.bin_step
        records = inputs.records
        if inputs.request.is_hindcast and not inputs.request.history:
            records = records.assign(known=known_from(inputs.wind).to_numpy())
        self.grid, self.grid_notes = to_grid(records, self.step, model.task.at_l1)
        for name, values in self._indices().items():
            others = self.grid.drop(columns=name, errors="ignore")
            self.grid = others.join(values.rename(name), how="outer").rename_axis("time")
        self.measured = self._series()
        self.flagged_wind = without_possible_shocks(inputs.flagged_wind)
        is_unplaced = inputs.records["at_l1"].isna() & ~inputs.wind["is_hourly"].to_numpy()
        self.takes_wind_as_stamped = bool(is_unplaced.any()) and not model.task.at_l1

    def _indices(self) -> dict[str, pd.Series]:
        """Place the target in the rows that may know it, and Dst or SYM-H if that is an input."""
        task = self.model.task
        names = [name for name in RING_CURRENT if name in self.model.all_columns()]
        if self.model.reads_index or task.target in self.model.all_columns():
            names.append(task.target)
        rows = {}
        for name in names:
            values = self.inputs.feed.indices[name]
            rows[name] = values.groupby(values.index.floor(self.step)).mean()
        if task.target in rows:
            rows[task.target] = as_known(rows[task.target], task.index, self.step)
        return rows

    def _series(self) -> pd.DataFrame:
        """Build the series as the workflow does, but fill gaps by holding, and skip long ones."""
        limit = timedelta(minutes=self.model.task.gap_limit_minutes)
        rows = self.grid.index.union(self._observed_rows())
        is_before_gap = np.append(rows.diff()[1:] > self.step, True)
        steps_held = np.arange(1, limit // self.step + 1) * np.timedelta64(self.step)
        in_gaps = np.add.outer(rows[is_before_gap].to_numpy(), steps_held)
        times = rows.union(pd.DatetimeIndex(np.unique(in_gaps))).rename("time")
        indices = list(dict.fromkeys([*RING_CURRENT, self.model.task.target]))
        grid = self.grid.reindex(times, columns=self.grid.columns.union(indices, sort=False))
        series = derive(fill_gaps(grid.drop(columns=indices), "hold", limit).join(grid[indices]))
        for name in exogenous_among(set(self.model.all_columns()) - set(indices)):
            values = self.inputs.data.values_of(name)
            series[name] = held(when_known(values, self.step), times, limit)
        if absent := [name for name in self.model.all_columns() if name not in series]:
            raise RingcastError(f"The model needs {absent[0]}, which only the workflow can supply.")
        return series

    def _observed_rows(self) -> pd.DatetimeIndex:
        return self.inputs.observed[self.model.task.target].index.floor(self.step).unique()

    def starts(self) -> pd.Series:
        """Give the `time` from which lead times count. Issue times without one are left out."""
        rows = self._last_rows()
        return pd.Series(self.model.task.start_times(pd.DatetimeIndex(rows)), rows.index)

    def known_at(self, starts: pd.Series) -> pd.DataFrame:
        """Give the newest bin of the target that is known at these issue times."""
        if self.inputs.request.history:
            return known_at(pd.DatetimeIndex(starts.index), timedelta(0), [self.model.task.index])
        return self.inputs.known.loc[starts.index]

    def _rows_of(self, starts: pd.Series) -> pd.DatetimeIndex:
        """Find the rows from which forecasts with this `time` are made."""
        return pd.DatetimeIndex(starts) - self.model.task.has_blocks * self.step

    def _last_rows(self) -> pd.Series:
        known = self.inputs.known
        task = self.model.task
        target = task.target
        last_row = ending_bins(known.index, self.step)
        if self.inputs.request.is_hindcast:
            last_row = known.index.floor(self.step) - self.step
        newest_wind = newest_observed(self.grid["bz"], last_row)
        needs_index = self.model.reads_index
        if self.inputs.request.history:
            rows = self.grid.index.union(self._observed_rows())
            rows = self.grid[target].dropna().index if needs_index else rows
            rows = rows[rows <= newest_wind[-1]]
            if since := self.inputs.request.since:
                rows = rows[rows + self.step >= since]
            if task.has_blocks:
                rows = rows[begins_a_block(rows, task.index, self.step)]
            return pd.Series(rows, rows + self.step)

        row = newest_wind
        if needs_index or PUBLISHED_LATE & set(self.model.all_columns()):
            published = pd.DatetimeIndex(known[target]) + task.index.step
            row = row.where(~(row + self.step > published), published.floor(self.step) - self.step)
        # From older solar wind, a forecast would be only for times that are past.
        oldest_wind = max(LONGEST_TRAVEL, *task.leads)
        is_usable = known.index - (newest_wind + self.step) <= oldest_wind
        if needs_index:
            with_index = newest_observed(self.grid[target], row)
            is_usable &= row - with_index <= max(STEPS_BEHIND * task.bin_step, TIME_BEHIND)
            row = with_index
        return pd.Series(row, known.index)[is_usable]

    def predict(self, name: str, starts: pd.Series) -> Forecast:
        rows, times = pd.factorize(self._rows_of(starts))
        times = times.rename("time")
        series = self.measured[: times.max()]
        forecast = self.model.predict(series.copy(deep=False), times)
        forecast = by_time_and_lead(name, forecast, len(times), self.model.task)
        if len(times) > 1 and has_own_code(self.model):
            require_no_look_ahead(self.model, name, series, times)
        return {column: values[rows] for column, values in forecast.items()}

    def outside_training(self, starts: pd.Series) -> pd.DataFrame:
        return self.model.outside_training(self.grid, self._rows_of(starts))

    def explain(self, starts: pd.Series) -> Explanation:
        return explain(self.model, self.measured, self._rows_of(starts))

    def warnings(self) -> Iterator[str]:
        return iter(())

    def notes(self) -> Iterator[str]:
        yield from self.grid_notes
        if self.takes_wind_as_stamped:
            yield warnings.on_an_assumed_place("earth", self.inputs)


Clocked = Operational | Adapter


def on_the_clock(model: Model, inputs: Inputs) -> Clocked:
    """Wrap a model, so that it forecasts at each issue time of the inputs."""
    if isinstance(model, RealtimeModel):
        return Operational(model, inputs)
    return Adapter(model, inputs)
