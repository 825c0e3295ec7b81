"""The ring-current equation AK2 of O'Brien and McPherron (2000), run on from the last index.

Dst* = Dst − b√P + c        dDst*/dt = Q − Dst*/τ
"""

import numpy as np
import pandas as pd
from pydantic import PositiveFloat

from ringcast.models.base import Forecast, Model
from ringcast.models.last_index import last_index
from ringcast.series.grid import history
from ringcast.series.physics import travel_hours
from ringcast.settings import ModelSettings

B, C = 7.26, 11.0
TYPICAL_WIND = {"speed": 450.0, "bz": 0.0, "pressure": 2.0}  # where none was measured


class Settings(ModelSettings):
    oldest_hours: PositiveFloat = 6

    def columns(self) -> list[str]:
        return ["speed", "bz", "pressure"]

    def history_hours(self) -> float:
        return self.oldest_hours


def injection(vbs: np.ndarray) -> np.ndarray:
    """Q in nT/h, from VBs in mV/m."""
    return -4.4 * np.maximum(vbs - 0.49, 0)


def decay_time(vbs: np.ndarray) -> np.ndarray:
    """τ in hours."""
    return 2.40 * np.exp(9.74 / (4.69 + vbs))


class Burton(Model):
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
