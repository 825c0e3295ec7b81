"""Bagged sigmoid feed-forward networks (Xu et al. 2020, section 2.2)."""

from torch import Tensor, nn

from ringcast.methods.bagging.family import Family, Learner
from ringcast.methods.bagging.settings import AnnSettings
from ringcast.models.neural.optimisers import Adam, Optimiser, RmsProp


class FeedForward(Learner):
    """One hidden layer on the whole window, with an L2 penalty on the weights."""

    def __init__(self, inputs: int, units: int, leads: int, l2: float, adam: bool, rate: float):
        super().__init__()
        self.hidden = nn.Linear(inputs, units)
        self.output = nn.Linear(units, leads)
        self.l2 = l2
        self.adam = adam
        self.rate = rate
        self.label = f"ann, {units} units, L2 {l2:g}, {'Adam' if adam else 'RMSprop'}"

    def forward(self, inputs: Tensor) -> Tensor:
        return self.output(self.hidden(inputs.flatten(1)).sigmoid())

    def loss(self, inputs: Tensor, changes: Tensor) -> Tensor:
        norm = self.hidden.weight.square().sum() + self.output.weight.square().sum()
        return super().loss(inputs, changes) + self.l2 * norm

    def optimiser(self) -> Optimiser:
        if self.adam:
            return Adam(self.parameters(), self.rate)
        return RmsProp(self.parameters(), self.rate)


class Ann(Family):
    """Bagged networks of growing size, which cycle through the L2 penalties and two optimisers."""

    settings: AnnSettings
    seed_offset = 1000

    def learner(self, number: int) -> Learner:
        settings = self.settings
        return FeedForward(
            inputs=self.window * len(self.feature_order),
            units=round(self.graded(number, *settings.units)),
            leads=len(self.task.leads),
            l2=settings.l2[number % len(settings.l2)],
            adam=number % 2 == 0,
            rate=settings.learning_rate,
        )
