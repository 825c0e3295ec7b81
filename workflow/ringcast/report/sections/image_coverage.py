"""How many steps had images in the days before each storm's peak, when its cause is in view."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results

BEFORE_THE_PEAK = pd.Timedelta(days=3)
FEW = 0.5  # of the steps


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    table = steps_with_images(results.series["images"], results.all_storms, results.step)
    page.heading("Images before each peak")
    if few := list(table.loc[table["Few"], "Storm"]):
        page.warning(
            f"Few images: in {len(few)} of {len(table)} storms, under {FEW:.0%} of the steps in "
            f"the three days before the peak have any ({', '.join(few)}). The network may not "
            "have seen their cause. The .csv files in data/cubes/ say why frames were rejected, "
            "and the target `refresh` looks for them again."
        )
    caption = "Steps with all three instruments, in the three days before each storm's peak."
    page.table("image_coverage", table, caption, digits=0)


def steps_with_images(images: pd.Series, storms: pd.DataFrame, step: pd.Timedelta) -> pd.DataFrame:
    times = images.dropna().index.to_series()
    counts = [
        times.between(peak - BEFORE_THE_PEAK, peak, inclusive="left").sum()
        for peak in storms["peak_time"]
    ]
    table = pd.DataFrame(
        {
            "Storm": storms.index,
            "Peak": storms["peak_time"].to_numpy(),
            "Minimum (nT)": storms["peak"].to_numpy(),
            "Steps with images": counts,
            "Of": BEFORE_THE_PEAK // step,
        }
    )
    return table.assign(Few=table["Steps with images"] < FEW * table["Of"])
