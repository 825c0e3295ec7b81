"""Bagged LSTM networks (Xu et al. 2020, section 2.4)."""

from torch import Tensor, nn

from ringcast.methods.bagging.family import Family, Learner
from ringcast.methods.bagging.settings import LstmSettings
from ringcast.models.neural.optimisers import Optimiser, RmsProp


class LstmNetwork(Learner):
    """One LSTM layer, read at the end of the window."""

    def __init__(self, columns: int, units: int, leads: int, rate: float):
        super().__init__()
        self.lstm = nn.LSTM(columns, units, batch_first=True)
        self.output = nn.Linear(units, leads)
        self.rate = rate
        self.label = f"lstm, {units} units"

    def forward(self, inputs: Tensor) -> Tensor:
        states, _ = self.lstm(inputs)
        return self.output(states[:, -1])

    def optimiser(self) -> Optimiser:
        return RmsProp(self.parameters(), self.rate)


class Lstm(Family):
    """Bagged LSTM networks of growing size."""

    settings: LstmSettings
    seed_offset = 2000

    def learner(self, number: int) -> Learner:
        return LstmNetwork(
            columns=len(self.feature_order),
            units=round(self.graded(number, *self.settings.units)),
            leads=len(self.task.leads),
            rate=self.settings.learning_rate,
        )
