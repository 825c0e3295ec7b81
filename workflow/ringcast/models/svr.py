"""Bagged support vector regression (Xu et al. 2020, section 2.3).

An exact kernel machine on 79,000 rows takes hours. The Nyström method approximates the kernel
from a few hundred of the rows, which leaves a linear problem with the same objective.
"""

import torch
from torch import Tensor, nn

from ringcast.building_blocks.neural.bagged import Family, Learner
from ringcast.building_blocks.neural.loop import masked_mean
from ringcast.building_blocks.neural.optimisers import Adam, Optimiser
from ringcast.settings.svr import Settings

LEARNING_RATE = 0.005
# Each takes rows and landmarks, scaled so that their squared lengths are near 1.
KERNELS = {
    "Gaussian": lambda x, z: (-(torch.cdist(x, z) ** 2) / 8).exp(),
    "polynomial": lambda x, z: (x @ z.T + 1) ** 2,
    "sigmoid": lambda x, z: (x @ z.T / 8 - 0.5).tanh(),
}


class SupportVectors(Learner):
    landmarks: Tensor
    whitening: Tensor
    gain: Tensor

    def __init__(self, inputs: int, leads: int, kernel: str, penalty: float, settings: Settings):
        super().__init__()
        count = settings.landmarks
        self.kernel, self.penalty, self.epsilon = KERNELS[kernel], penalty, settings.epsilon
        self.label = f"svr, {kernel}, C {penalty:.3g}"
        self.register_buffer("landmarks", torch.zeros(count, inputs))
        self.register_buffer("whitening", torch.zeros(count, count))
        self.register_buffer("gain", torch.ones(count, 1))
        self.weights, self.bias = (
            nn.Parameter(torch.zeros(count, leads)),
            nn.Parameter(torch.zeros(leads)),
        )

    def prepare(self, x: Tensor, bag_size: int) -> None:
        rows, self.bag_size = _vector(x), bag_size
        self.landmarks[:] = rows[torch.arange(len(self.landmarks)) % len(rows)]
        values, vectors = torch.linalg.eigh(self.kernel(*[self.landmarks.double()] * 2))
        usable = values.abs() > 1e-7 * values.abs().max()  # the sigmoid kernel has negative ones
        self.whitening[:] = vectors * values.abs().rsqrt().where(usable, 0)
        # Steps are taken on features of equal spread, which changes the path but not the optimum.
        spread = (self.kernel(rows, self.landmarks) @ self.whitening).square().mean(dim=0).sqrt()
        self.gain[:, 0] = (1 / spread).where(usable, 0)

    def forward(self, x: Tensor) -> Tensor:
        return (
            self.kernel(_vector(x), self.landmarks) @ (self.whitening @ (self.gain * self.weights))
            + self.bias
        )

    def loss(self, x: Tensor, y: Tensor) -> Tensor:
        """C Σ lε(f(x) − y) + ½‖ω‖², divided by C and the number of rows."""
        outside = ((self(x) - y.nan_to_num()).abs() - self.epsilon).relu()
        norm = (self.gain * self.weights).square().sum(dim=0).mean()
        return masked_mean(outside, y) + norm / (2 * self.penalty * self.bag_size)

    def optimiser(self) -> Optimiser:
        return Adam(self.parameters(), LEARNING_RATE)


def _vector(x: Tensor) -> Tensor:
    """The newest wind and the whole window of the index, which is the last column."""
    vector = torch.cat([x[:, -1, :-1], x[:, :, -1]], dim=1)
    return vector / vector.shape[1] ** 0.5


class Svr(Family):
    settings: Settings
    seed_offset = 3000

    def learner(self, number: int) -> Learner:
        kernel, penalty = (
            list(KERNELS)[number % len(KERNELS)],
            self.spread(number, *self.settings.penalty),
        )
        return SupportVectors(
            len(self.settings.inputs) + self.window,
            len(self.task.leads),
            kernel,
            penalty,
            self.settings,
        )
