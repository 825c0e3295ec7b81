"""Bagged sigmoid feed-forward networks (Xu et al. 2020, section 2.2)."""

from torch import Tensor, nn

from ringcast.building_blocks.neural.bagged import Family, Learner
from ringcast.building_blocks.neural.optimisers import Adam, Optimiser, RmsProp
from ringcast.settings.ann import Settings


class FeedForward(Learner):
    def __init__(self, inputs: int, units: int, leads: int, l2: float, adam: bool, rate: float):
        super().__init__()
        self.hidden, self.output = nn.Linear(inputs, units), nn.Linear(units, leads)
        self.l2, self.adam, self.rate = l2, adam, rate
        self.label = f"ann, {units} units, L2 {l2:g}, {'Adam' if adam else 'RMSprop'}"

    def forward(self, x: Tensor) -> Tensor:
        return self.output(self.hidden(x.flatten(1)).sigmoid())

    def loss(self, x: Tensor, y: Tensor) -> Tensor:
        weights = self.hidden.weight.square().sum() + self.output.weight.square().sum()
        return super().loss(x, y) + self.l2 * weights

    def optimiser(self) -> Optimiser:
        if self.adam:
            return Adam(self.parameters(), self.rate)
        return RmsProp(self.parameters(), self.rate)


class Ann(Family):
    settings: Settings
    seed_offset = 1000

    def learner(self, number: int) -> Learner:
        settings = self.settings
        return FeedForward(
            inputs=self.window * len(self.columns),
            units=round(self.spread(number, *settings.units)),
            leads=len(self.task.leads),
            l2=settings.l2[number % len(settings.l2)],
            adam=number % 2 == 0,
            rate=settings.learning_rate,
        )
