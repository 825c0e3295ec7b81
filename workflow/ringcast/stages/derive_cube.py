"""Shrink or difference an image cube, so that no raw frame is needed again."""

from pathlib import Path

from ringcast.series.images.cubes import read_cube, shrunk, with_c2_differences, write_cube


def run(size: int, difference: bool, cube: Path, output: Path) -> None:
    images, times = read_cube(cube)
    images = shrunk(images, size)
    write_cube(output, with_c2_differences(images) if difference else images, times)
