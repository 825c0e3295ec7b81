"""Sets of images as tensors, by their references."""

import numpy as np
import torch
from torch import Tensor

from ringcast.errors import RingcastError
from ringcast.series.images.cubes import PIXEL_STEP, load_images

SETS_AT_ONCE = 64


class ImageSets:
    """Image sets, read from their cubes or held on a GPU, for which reading is too slow."""

    def __init__(self, instruments: list[str], size: int, device: str):
        self.instruments = instruments
        self.size = size
        self.device = device
        self.rows: dict[str, int] = {}  # of `held`
        self.held = torch.empty(0)

    def hold(self, references: np.ndarray) -> None:
        """Keep these on the GPU, packed as in a cube. A CPU trains slower than the cubes read."""
        if self.device == "cpu":
            return
        shape = (len(references), len(self.instruments), self.size, self.size)
        self.held = torch.empty(shape, dtype=torch.int16, device=self.device)
        for first in range(0, len(references), SETS_AT_ONCE):
            some = slice(first, first + SETS_AT_ONCE)
            self.held[some] = (self._read(references[some]) / PIXEL_STEP).round()
        self.rows = {reference: row for row, reference in enumerate(references)}

    def __getitem__(self, references: np.ndarray) -> Tensor:
        """Load images as [set, instrument, y, x]."""
        if all(reference in self.rows for reference in references):
            return self.held[[self.rows[reference] for reference in references]] * PIXEL_STEP
        return self._read(references)

    def _read(self, references: np.ndarray) -> Tensor:
        images = load_images(references, self.instruments)
        if images.shape[-1] != self.size:
            raise RingcastError(
                f"The CNN's `size` is {self.size}, but the study's `images.size` is "
                f"{images.shape[-1]}."
            )
        return torch.as_tensor(images, dtype=torch.float32, device=self.device)
