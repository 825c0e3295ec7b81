"""python benchmarks/soho.py DEVICE [FRAME...]: preparing frames, and a CNN's step at full size."""

import resource
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import torch

from ringcast.methods.images.cnn import class_balanced_loss
from ringcast.methods.images.image_sets import ImageSets
from ringcast.methods.images.network import IMAGES_IN_A_SET, Network, has_bfloat16
from ringcast.methods.images.settings import CnnSettings
from ringcast.series.images.cubes import INSTRUMENTS, image_references, write_cube

SETTINGS = CnnSettings()
OUTPUTS = 12  # a day of 2 h steps


def best_ms(work: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(work, number=1, repeat=6))


def time_frame(path: Path) -> None:
    from ringcast.series.images.frame import prepare_frame

    milliseconds = best_ms(lambda: prepare_frame(path, SETTINGS.size))
    print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB, {milliseconds:.0f} ms")


def write_one_batch(cube: Path) -> None:
    """Write a cube of random images, and print its size."""
    times = pd.date_range("2001", periods=SETTINGS.batch, freq="2h")
    shape = (len(times), IMAGES_IN_A_SET, SETTINGS.size, SETTINGS.size)
    write_cube(cube, np.random.default_rng(0).random(shape, np.float32), times)
    print(f"A cube: {cube.stat().st_size / len(times) / 1e6:.2f} MB a step")


def time_step(cube: Path, device: str) -> None:
    """Print the time to load a batch and find its gradient, and the peak memory."""
    network = Network(SETTINGS, OUTPUTS).to(device)
    references = image_references([cube]).to_numpy()
    image_sets = ImageSets(INSTRUMENTS, SETTINGS.size, device)
    ranks = torch.rand(len(references), OUTPUTS, device=device)

    def load() -> float:
        return image_sets[references][0, 0, 0, 0].item()  # which waits for the device

    def step() -> float:
        loss = class_balanced_loss(network(image_sets[references]), ranks)
        loss.backward()
        return loss.item()

    reading = best_ms(load)
    image_sets.hold(references)
    precision = "bfloat16" if has_bfloat16(torch.device(device)) else "single precision"
    print(
        f"A batch of {SETTINGS.batch} in {precision}: {best_ms(step):.1f} ms, of which "
        f"{best_ms(load):.1f} ms to load it. Reading it from its cube takes {reading:.0f} ms."
    )
    print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")


def main(device: str = "cpu", *frames: str) -> None:
    for name in frames:
        time_frame(Path(name))
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as folder:
        cube = Path(folder, "cube.nc")
        write_one_batch(cube)
        time_step(cube, device)


if __name__ == "__main__":
    main(*sys.argv[1:])
