"""python benchmarks/soho.py FRAME...: preparing these frames, and one CNN step at full size."""

import resource
import sys
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import torch

from ringcast.formats.soho.frame import prepare_frame
from ringcast.models.cnn import Network, Settings, class_balanced_loss
from ringcast.series.cubes import image_references, load_images, write_cube

for path in map(Path, sys.argv[1:]):
    seconds = min(timeit.repeat(partial(prepare_frame, path, 256), number=1, repeat=5))
    print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB, {1000 * seconds:.0f} ms")

torch.set_num_threads(1)
settings = Settings()
network = Network(settings, 12)
with tempfile.TemporaryDirectory() as folder:
    cube, times = Path(folder, "cube.nc"), pd.date_range("2001", periods=settings.batch, freq="2h")
    write_cube(cube, np.random.default_rng(0).random((len(times), 3, 256, 256), np.float32), times)
    references = image_references([cube])

    def step() -> None:
        images = torch.as_tensor(load_images(references), dtype=torch.float32)
        class_balanced_loss(network(images), torch.rand(len(images), 12)).backward()

    seconds = min(timeit.repeat(step, number=1, repeat=4))
    print(f"A cube: {cube.stat().st_size / len(times) / 1e6:.2f} MB a step")
print(
    f"A batch of {settings.batch}: {seconds:.2f} s, "
    f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB"
)
