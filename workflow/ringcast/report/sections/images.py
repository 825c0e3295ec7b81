"""The images behind a forecast, the ensemble's weights, and the shuffled control."""

from typing import Any

import pandas as pd

from ringcast.report.contact_sheet import contact_sheet
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import confidence_table
from ringcast.report.style import label_panels, one_panel
from ringcast.series.images.cubes import load_images

FRAMES_SHOWN = 7
TIME_SHOWN = pd.Timedelta(days=3)


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Add the images, the weights of the ensemble (the section's first model), and the control."""
    page.heading("The images")
    _add_strip(page, results)
    _add_weights(page, results, section["models"][0])
    if control := results.companion("_shuffled"):
        caption = "The control: TSS with the images shuffled in time, which should be near 0."
        page.table("shuffled", confidence_table(control, "tss", "pooled"), caption)


def _add_weights(page: Page, results: Results, model: str) -> None:
    weights = results.analysis_table("ensemble_weights", "weights", [model])
    by_delay = weights.groupby("delay_hours")["weight"].agg(list)
    labels = [f"{delay:g}" for delay in by_delay.index]
    figure, axis = one_panel()
    axis.boxplot(
        by_delay.tolist(), tick_labels=labels, medianprops={"color": results.colour(model)}
    )
    axis.set(xlabel="Time from image to target (h)", ylabel="Weight")
    caption = f"{page.names.of(model)}. The weight of each image's forecast, over the folds."
    page.figure("weights", figure, caption, weights, holds="each fold's weights")


def _add_strip(page: Page, results: Results) -> None:
    storm = results.strongest_storms(1)[0]
    images = _images_before(results.series, results.storms.loc[storm, "peak_time"])
    if images.empty:
        return
    titles = [f"{time:%d %b %H:%M}" for time in images.index]
    figure = contact_sheet([(titles, load_images(images))])
    label_panels(figure, "Time (UTC) runs to the right")
    caption = (
        f"The three days before the peak of storm {storm}, as the network sees them. Look for "
        "a halo in C2."
    )
    page.figure(
        "strip", figure, caption, images.reset_index(), wide=True, holds="the frames' times"
    )


def _images_before(series: pd.DataFrame, peak: pd.Timestamp) -> pd.Series:
    """Pick a few evenly spaced images before the peak."""
    images = series["images"].loc[peak - TIME_SHOWN : peak].dropna()
    stride = max(len(images) // FRAMES_SHOWN, 1)
    return images.iloc[::stride].head(FRAMES_SHOWN)
