"""Alarms between the storm windows, which the papers leave unscored."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.series.grid import inside
from ringcast.tables import write_table


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Each row is forecast by the fold that holds out the nearest storm."""
    counts = []
    for fold in folds:
        model, task, times = fold.model, fold.model.task, fold.series.index
        storms = [window for part in fold.windows for window in part]
        reach = max(task.leads) + model.history  # nothing that was trained on comes near
        times = times[~inside(times, [storm.widened(reach, reach) for storm in storms])]
        nearest = np.argmin(
            [abs(times - (storm.start + (storm.end - storm.start) / 2)) for storm in storms], axis=0
        )
        times = times[np.array([storm in fold.windows.test for storm in storms])[nearest]]
        if len(times):
            index, alarm = (
                task.targets(fold.series, times),
                model.predict(fold.series, times)["alarm"],
            )
            calm, event = index > task.threshold, index <= task.threshold
            cells = {
                "calm_rows": calm,
                "false_alarms": calm & alarm,
                "events": event,
                "hits": event & alarm,
            }
            counts.append(
                pd.DataFrame(
                    {"lead_minutes": task.leads_minutes}
                    | {name: cell.sum(axis=0) for name, cell in cells.items()}
                )
            )
    columns = ["lead_minutes", "calm_rows", "false_alarms", "events", "hits"]
    total = pd.concat(counts) if counts else pd.DataFrame(columns=columns)
    write_table(folder / "counts.parquet", total.groupby("lead_minutes", as_index=False).sum())
