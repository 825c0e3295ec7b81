"""python benchmarks/halo.py BEFORE AFTER PNG: two C2 frames, in both forms that the CNN can see."""

import sys
from pathlib import Path

import numpy as np

from ringcast.report.style import panels
from ringcast.series.images.frame import prepare_frame
from ringcast.series.images.header import read_fits, time_of

*paths, output = map(Path, sys.argv[1:])
before, after = (prepare_frame(path, 256) for path in paths)
times = [time_of(read_fits(path, pixels=False)[0]) for path in paths]
darkest, brightest = np.quantile(after[after != 0], [0.02, 0.999])
change = after - before
largest = np.quantile(np.abs(change), 0.999)

figure, (axes,) = panels(1, 3, height=3.2)
for axis, image, time in zip(axes, (before, after), times, strict=False):
    axis.imshow(image, cmap="gray", origin="lower", vmin=darkest, vmax=brightest)
    axis.set_title(f"dst_soho, {time:%Y-%m-%d %H:%M}")
axes[2].imshow(change, cmap="gray", origin="lower", vmin=-largest, vmax=largest)
axes[2].set_title("dst_soho_difference")
for axis in axes:
    axis.set_axis_off()
figure.savefig(output, dpi=100)
