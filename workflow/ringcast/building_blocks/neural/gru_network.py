"""The network of Hu et al. (2023, Figure 3), which forecasts either the index or its σ."""

from torch import Tensor, nn

from ringcast.settings.gru import Settings


class GruNetwork(nn.Module):
    """Maps [row, step of the window, column] to a number for each lead."""

    def __init__(self, settings: Settings, leads: int):
        super().__init__()
        columns = len(settings.inputs) + 1  # and the index
        self.gru = nn.GRU(columns, settings.units, settings.layers, batch_first=True)
        self.output = nn.Linear(settings.units, leads)

    def state(self, inputs: Tensor) -> Tensor:
        """The top layer's state at the end of the window."""
        _, last_by_layer = self.gru(inputs)
        return last_by_layer[-1]

    def forward(self, inputs: Tensor) -> Tensor:
        return self.output(self.state(inputs))
