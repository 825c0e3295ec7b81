"""A forecast, with what is needed to show and to explain it."""

from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from ringcast.feed.clock import HOUR, STEP
from ringcast.forecasting.adapter import Clocked
from ringcast.forecasting.inputs import Inputs
from ringcast.forecasting.warnings import INPUTS, RECENT
from ringcast.models.base import Model


@dataclass
class Outcome:
    table: pd.DataFrame
    clocked: Clocked  # the model of the newest forecast
    warnings: list[str]  # reasons to trust it less
    other_notes: list[str]

    @property
    def model(self) -> Model:
        return self.clocked.model

    @property
    def inputs(self) -> Inputs:
        return self.clocked.inputs

    @property
    def notes(self) -> list[str]:
        return self.warnings + self.other_notes

    @property
    def issued(self) -> pd.Timestamp:
        return self.table["issued"].iloc[-1]

    def newest_rows(self) -> pd.DataFrame:
        return self.table[self.table["issued"] == self.issued]

    def state_of_inputs(self) -> pd.DataFrame:
        """Give each input's newest valid bin, and the valid share of the last day's bins."""
        inputs = self.inputs
        known = inputs.known.loc[self.issued] if inputs.request.replay else inputs.known.iloc[-1]
        rows = {}
        for index in self.model.indices:
            rows[index.key] = self._state(
                inputs.feed.indices[index.key][: known[index.key]], index.step
            )
        wind, step = inputs.feed.wind[: known["wind"]], STEP
        if inputs.is_hourly:
            wind, step = inputs.wind[inputs.wind["end"] <= self.issued], HOUR
        rows |= {name: self._state(wind[name], step) for name in INPUTS}
        return pd.DataFrame(rows.values(), rows.keys())

    def _state(self, past: pd.Series, step: timedelta) -> dict[str, object]:
        last_day = past[past.index >= self.issued - RECENT].dropna().index.floor(step)
        return {"newest": past.last_valid_index(), "share": last_day.nunique() / (RECENT // step)}
