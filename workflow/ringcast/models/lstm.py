"""Bagged LSTM networks (Xu et al. 2020, section 2.4)."""

from torch import Tensor, nn

from ringcast.building_blocks.neural.bagged import Family, Learner
from ringcast.building_blocks.neural.optimisers import Optimiser, RmsProp
from ringcast.settings.lstm import Settings


class LstmNetwork(Learner):
    def __init__(self, columns: int, units: int, leads: int, rate: float):
        super().__init__()
        self.lstm, self.output = nn.LSTM(columns, units, batch_first=True), nn.Linear(units, leads)
        self.rate, self.label = rate, f"lstm, {units} units"

    def forward(self, x: Tensor) -> Tensor:
        return self.output(self.lstm(x)[0][:, -1])

    def optimiser(self) -> Optimiser:
        return RmsProp(self.parameters(), self.rate)


class Lstm(Family):
    settings: Settings
    seed_offset = 2000

    def learner(self, number: int) -> Learner:
        units = round(self.spread(number, *self.settings.units))
        return LstmNetwork(
            len(self.columns), units, len(self.task.leads), self.settings.learning_rate
        )
