"""Bagged support vector regression (Xu et al. 2020, section 2.3).

An exact kernel machine on 79,000 rows takes hours. The Nyström method approximates the kernel
from a few hundred of the rows, which leaves a linear problem with the same objective.
"""

import torch
from torch import Tensor, nn

from ringcast.methods.bagging.family import Family, Learner
from ringcast.methods.bagging.settings import SvrSettings
from ringcast.models.neural.loop import masked_mean
from ringcast.models.neural.optimisers import Adam, Optimiser

LEARNING_RATE = 0.005
KERNEL_WIDTH = 8  # wide, since the vectors' squared lengths are near 1
SIGMOID_OFFSET = 0.5
SMALLEST_EIGENVALUE = 1e-7  # as a share of the largest; smaller ones are rounding errors


def _gaussian(rows: Tensor, landmarks: Tensor) -> Tensor:
    squared_distance = torch.cdist(rows, landmarks) ** 2
    return (-squared_distance / KERNEL_WIDTH).exp()


def _polynomial(rows: Tensor, landmarks: Tensor) -> Tensor:
    return (rows @ landmarks.T + 1) ** 2


def _sigmoid(rows: Tensor, landmarks: Tensor) -> Tensor:
    return (rows @ landmarks.T / KERNEL_WIDTH - SIGMOID_OFFSET).tanh()


KERNELS = {"Gaussian": _gaussian, "polynomial": _polynomial, "sigmoid": _sigmoid}


class SupportVectors(Learner):
    """A linear model on each row's kernel with the landmarks."""

    landmarks: Tensor  # the rows from which the kernel is approximated
    whitening: Tensor  # turns a row's kernel with them into its Nyström features
    gain: Tensor  # scales those alike, which changes the path of training but not its optimum

    def __init__(self, inputs: int, leads: int, kernel: str, penalty: float, settings: SvrSettings):
        super().__init__()
        self.kernel = KERNELS[kernel]
        self.penalty = penalty
        self.epsilon = settings.epsilon
        self.label = f"svr, {kernel}, C {penalty:.3g}"
        count = settings.landmarks
        self.register_buffer("landmarks", torch.zeros(count, inputs))
        self.register_buffer("whitening", torch.zeros(count, count))
        self.register_buffer("gain", torch.ones(count, 1))
        self.weights = nn.Parameter(torch.zeros(count, leads))
        self.bias = nn.Parameter(torch.zeros(leads))

    def prepare(self, inputs: Tensor, bag_size: int) -> None:
        """Take the first rows as landmarks, repeating them if they are too few."""
        self.bag_size = bag_size
        rows = _vectors(inputs)
        self.landmarks[:] = rows[torch.arange(len(self.landmarks)) % len(rows)]
        precise = self.landmarks.cpu().double()  # Apple's GPUs have no double precision
        eigenvalues, eigenvectors = torch.linalg.eigh(self.kernel(precise, precise))
        sizes = eigenvalues.abs()  # the sigmoid kernel has negative ones
        usable = sizes > SMALLEST_EIGENVALUE * sizes.max()
        self.whitening[:] = (eigenvectors * sizes.rsqrt().where(usable, 0)).float()
        features = self.kernel(rows, self.landmarks) @ self.whitening
        spread = features.square().mean(dim=0).sqrt()
        self.gain[:, 0] = (1 / spread).where(usable.to(spread.device), 0)

    @property
    def omega(self) -> Tensor:
        """The paper's ω: the weights of the Nyström features, as [feature, lead]."""
        return self.gain * self.weights

    def forward(self, inputs: Tensor) -> Tensor:
        similarity = self.kernel(_vectors(inputs), self.landmarks)
        return similarity @ (self.whitening @ self.omega) + self.bias

    def loss(self, inputs: Tensor, changes: Tensor) -> Tensor:
        """The objective C Σ lε(f(x) − y) + ½‖ω‖², divided by C and the number of rows."""
        error = self(inputs) - changes.nan_to_num()
        beyond_epsilon = (error.abs() - self.epsilon).relu()
        norm = self.omega.square().sum(dim=0).mean()
        return masked_mean(beyond_epsilon, changes) + norm / (2 * self.penalty * self.bag_size)

    def optimiser(self) -> Optimiser:
        return Adam(self.parameters(), LEARNING_RATE)


def _vectors(inputs: Tensor) -> Tensor:
    """The kernel's input vector for each row, scaled so that its squared length is near 1."""
    newest_wind = inputs[:, -1, :-1]
    index_window = inputs[:, :, -1]
    vectors = torch.cat([newest_wind, index_window], dim=1)
    return vectors / vectors.shape[1] ** 0.5


class Svr(Family):
    """Bagged SVRs that cycle through the kernels, with a growing penalty C."""

    settings: SvrSettings
    seed_offset = 3000

    def learner(self, number: int) -> Learner:
        return SupportVectors(
            inputs=len(self.settings.inputs) + self.window,
            leads=len(self.task.leads),
            kernel=list(KERNELS)[number % len(KERNELS)],
            penalty=self.graded(number, *self.settings.penalty),
            settings=self.settings,
        )
