"""The ring-current equation AK2 of O'Brien and McPherron (2000), integrated from the last index.

Dst* = Dst − b√P + c        dDst*/dt = Q − Dst*/τ
"""

import numpy as np
import pandas as pd

from ringcast.methods.baselines.settings import BurtonSettings
from ringcast.models.base import Forecast, Model
from ringcast.series.ak2 import B, C, decay_time, injection
from ringcast.series.grid import history
from ringcast.series.physics import MV_PER_M, travel_hours

TYPICAL_WIND = {"speed": 450.0, "bz": 0.0, "pressure": 2.0}  # where none was measured


class Burton(Model):
    settings: BurtonSettings

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        steps_ahead = [lead // self.task.step for lead in self.task.leads]
        speed, bz, pressure = self._wind_at_earth(series, times, max(steps_ahead))
        vbs = speed * np.maximum(-bz, 0) * MV_PER_M
        compression = B * np.sqrt(pressure) - C
        now = self.task.last_index(series, times, self.settings.oldest_hours)
        index = self._ring_current(now - compression[0], vbs) + compression
        return {"forecast": index[steps_ahead].T}

    def _ring_current(self, now: np.ndarray, vbs: np.ndarray) -> np.ndarray:
        """Integrate Dst* by Euler's method, as [step from now, time]."""
        step_hours = self.task.step_minutes / 60
        ring = [now]
        for driving in vbs[:-1]:
            change_per_hour = injection(driving) - ring[-1] / decay_time(driving)
            ring.append(ring[-1] + step_hours * change_per_hour)
        return np.array(ring)

    def _wind_at_earth(
        self, series: pd.DataFrame, times: pd.DatetimeIndex, steps: int
    ) -> np.ndarray:
        """The solar wind at the Earth, as [quantity, step from now, time]. The last value holds."""
        wind = self._recent_wind(series, times)
        speed, _, _ = wind
        newest = len(speed) - 1
        delay = self._travel_steps(speed[newest])
        steps_from_now = np.arange(steps + 1)[:, None]
        arriving = np.clip(newest - delay + steps_from_now, 0, newest)
        return np.take_along_axis(wind, arriving[None], axis=1)

    def _recent_wind(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> np.ndarray:
        """The measured solar wind as [quantity, step up to now, time], held through gaps."""
        steps = max(self.task.steps(self.settings.oldest_hours), 1)
        measured = history(series[list(TYPICAL_WIND)], times, steps, self.task.step)
        filled = []
        for values, typical in zip(measured.T, TYPICAL_WIND.values(), strict=True):
            filled.append(pd.DataFrame(values).ffill().fillna(typical).to_numpy())
        return np.array(filled)

    def _travel_steps(self, speed: np.ndarray) -> np.ndarray:
        """The solar wind's travel time from the spacecraft to the Earth, in steps."""
        if not self.task.at_l1:
            return np.zeros(len(speed), int)
        return np.round(travel_hours(speed) * 60 / self.task.step_minutes).astype(int)
