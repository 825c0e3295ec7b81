"""The images behind a forecast, the ensemble's weights, and the shuffled control."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import with_intervals
from ringcast.report.style import colour, panels
from ringcast.series.cubes import load_images

TITLES = ["EIT 195 Å", "LASCO C2", "MDI"]
FRAMES = 7


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    model = section["models"][0]
    page.heading("The images")
    _strip(page, results)
    weights = results.analysed("ensemble_weights", "weights", [model])
    figure, ((axis,),) = panels()
    by_delay = weights.groupby("delay_hours")["weight"].agg(list)
    axis.boxplot(
        by_delay.tolist(),
        tick_labels=[f"{delay:g}" for delay in by_delay.index],
        medianprops={"color": colour(model)},
    )
    axis.set(xlabel="Time from image to target (h)", ylabel="Weight")
    page.figure(
        "weights",
        figure,
        f"The weights of {model} over the folds. See which images it trusts.",
        weights,
    )
    if control := results.companion("_shuffled"):
        page.table(
            "shuffled",
            with_intervals(control, "tss", "pooled"),
            "The control: TSS with the images shuffled in time, which should be near 0.",
        )


def _strip(page: Page, results: Results) -> None:
    (storm,) = results.featured([], 1)
    peak = results.storms.loc[storm, "peak_time"]
    images = results.series["images"].loc[peak - pd.Timedelta(hours=72) : peak].dropna()
    if images.empty:
        return
    images = images.iloc[:: max(len(images) // FRAMES, 1)][:FRAMES]
    figure, axes = panels(len(TITLES), len(images), height=1.4)
    cube = load_images(images)
    for channel, row in enumerate(axes):
        low, high = np.quantile(cube[:, channel][cube[:, channel] != 0], [0.02, 0.999])
        for axis, image in zip(row, cube[:, channel], strict=True):
            axis.imshow(image, cmap="gray", origin="lower", vmin=low, vmax=high)
            axis.set(xticks=[], yticks=[])
        row[0].set_ylabel(TITLES[channel])
    figure.supxlabel("Time (UTC) runs to the right", fontsize=9)
    for axis, time in zip(axes[0], images.index, strict=True):
        axis.set_title(f"{time:%d %b %H:%M}")
    page.figure(
        "strip",
        figure,
        f"The three days before the peak of storm {storm}, as the network sees them. Look for "
        "a halo in C2.",
        images.reset_index(),
    )
