"""python benchmarks/soho.py FRAME...: preparing these frames, and one CNN step at full size."""

import resource
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd
import torch

from ringcast.formats.soho.frame import prepare_frame
from ringcast.methods.images.cnn import IMAGES_IN_A_SET, Network, class_balanced_loss, has_bfloat16
from ringcast.methods.images.settings import CnnSettings
from ringcast.series.cubes import image_references, load_images, write_cube

SETTINGS = CnnSettings()
OUTPUTS = 12  # a day of 2 h steps


def time_frame(path: Path) -> None:
    """Print the best of five times to prepare this frame."""
    seconds = min(timeit.repeat(lambda: prepare_frame(path, SETTINGS.size), number=1, repeat=5))
    print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB, {1000 * seconds:.0f} ms")


def write_one_batch(cube: Path) -> None:
    """Write a cube of random images, and print its size."""
    times = pd.date_range("2001", periods=SETTINGS.batch, freq="2h")
    shape = (len(times), IMAGES_IN_A_SET, SETTINGS.size, SETTINGS.size)
    write_cube(cube, np.random.default_rng(0).random(shape, np.float32), times)
    print(f"A cube: {cube.stat().st_size / len(times) / 1e6:.2f} MB a step")


def time_step(cube: Path) -> None:
    """Print the best of six times to load the cube and find the gradient, and the peak memory."""
    network = Network(SETTINGS, OUTPUTS)
    references = image_references([cube])

    def step() -> None:
        images = torch.as_tensor(load_images(references), dtype=torch.float32)
        class_balanced_loss(network(images), torch.rand(len(images), OUTPUTS)).backward()

    loading = min(timeit.repeat(lambda: load_images(references), number=1, repeat=6))
    seconds = min(timeit.repeat(step, number=1, repeat=6))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    precision = "bfloat16" if has_bfloat16(torch.device("cpu")) else "single precision"
    print(
        f"A batch of {SETTINGS.batch} in {precision}: {seconds:.2f} s, of which {loading:.2f} s "
        f"to load it; {peak_mb:.0f} MB"
    )


def main() -> None:
    for name in sys.argv[1:]:
        time_frame(Path(name))
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as folder:
        cube = Path(folder, "cube.nc")
        write_one_batch(cube)
        time_step(cube)


if __name__ == "__main__":
    main()
