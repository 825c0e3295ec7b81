"""The ring-current equation AK2 of O'Brien and McPherron (2000), run on from the last index.

Dst* = Dst − b√P + c        dDst*/dt = Q − Dst*/τ
"""

import numpy as np
import pandas as pd

from ringcast.building_blocks.last_index import last_index
from ringcast.models.base import Forecast, Model
from ringcast.series.ak2 import B, C, decay_time, injection
from ringcast.series.grid import history
from ringcast.series.physics import travel_hours
from ringcast.settings.burton import Settings

TYPICAL_WIND = {"speed": 450.0, "bz": 0.0, "pressure": 2.0}  # where none was measured


class Burton(Model):
    settings: Settings

    def predict(self, series: pd.DataFrame, times: pd.DatetimeIndex) -> Forecast:
        ahead = [lead // self.task.step for lead in self.task.leads]
        speed, bz, pressure = self._wind_at_earth(series, times, max(ahead))
        vbs = speed * np.maximum(-bz, 0) * 1e-3
        compression = B * np.sqrt(pressure) - C
        dt = self.task.step_minutes / 60

        now = last_index(series[self.task.target], times, self.settings.oldest_hours)
        ring = [now - compression[0]]
        for n in range(max(ahead)):
            ring.append(ring[n] + dt * (injection(vbs[n]) - ring[n] / decay_time(vbs[n])))
        return {"forecast": (np.array(ring) + compression)[ahead].T}

    def _wind_at_earth(
        self, series: pd.DataFrame, times: pd.DatetimeIndex, steps: int
    ) -> np.ndarray:
        """[quantity, step from now, time]. Past the last measurement, the wind is held."""
        kept = max(self.task.steps(self.settings.oldest_hours), 1)
        measured = history(series[list(TYPICAL_WIND)], times, kept, self.task.step)
        speed, bz, pressure = (
            pd.DataFrame(measured[..., n].T).ffill().fillna(typical).to_numpy()
            for n, typical in enumerate(TYPICAL_WIND.values())
        )
        travel = travel_hours(speed[-1]) * self.task.at_l1
        delay = np.round(travel * 60 / self.task.step_minutes).astype(int)
        rows = np.clip(kept - 1 - delay + np.arange(steps + 1)[:, None], 0, kept - 1)
        return np.take_along_axis(np.array([speed, bz, pressure]), rows[None], axis=1)
