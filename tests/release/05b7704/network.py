"""A small GRU. ringcast does the lags, gaps, scaling, training, early stopping and storage."""

from torch import Tensor, nn

from ringcast.models.neural.module_model import ModuleModel, ModuleSettings


class Settings(ModuleSettings):
    inputs: list[str] = ["dst", "bz", "newell", "root_pressure"]
    units: int = 16


class Gru(nn.Module):
    def __init__(self, inputs: int, units: int, leads: int):
        super().__init__()
        self.gru = nn.GRU(inputs, units, batch_first=True)
        self.output = nn.Linear(units, leads)

    def forward(self, window: Tensor) -> Tensor:
        """From [row, step, input] to the index's change, as [row, lead]."""
        states, _ = self.gru(window)
        return self.output(states[:, -1])


class Network(ModuleModel):
    def module(self, steps: int, inputs: int, leads: int) -> nn.Module:
        return Gru(inputs, self.settings.units, leads)
