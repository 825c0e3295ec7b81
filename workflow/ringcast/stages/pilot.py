"""Check the first few image cubes of a study, before the bulk of its frames is downloaded."""

import statistics
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import rc_context

from ringcast.downloads.manifest import announce
from ringcast.errors import RingcastError
from ringcast.report.contact_sheet import CHANNELS, contact_sheet
from ringcast.report.page import SIMULATED
from ringcast.report.style import STYLE
from ringcast.series.images.cubes import INSTRUMENTS, read_cube
from ringcast.storage.files import atomic, write_json
from ringcast.storage.tables import write_csv

MIN_FOUND = 0.3  # of the steps, for which each instrument must list a frame
MIN_KEPT = 0.5  # of those steps, for which one of the frames must be good
MIN_COMPLETE = 0.15  # of the steps, with all three instruments; the paper scores 30% of its rows
FRAMES_SHOWN = 6


@rc_context(STYLE)
def run(
    spans: list[str],
    is_downloaded: bool,
    stops: bool,
    simulated: bool,
    cubes: list[Path],
    cache: Path,
    output: Path,
) -> None:
    """Check the pilot, for which `spans` wait. A user's folder need not hold its storms."""
    strips = []
    is_complete = []
    for path in cubes:
        cube, times = read_cube(path)
        is_complete += list(np.isfinite(cube[..., 0, 0]).all(axis=1))
        shown = np.linspace(0, len(times) - 1, FRAMES_SHOWN + 2)[1:-1].round().astype(int)
        strips.append((list(times[shown].strftime("%Y-%m-%d\n%H:%M")), cube[shown]))
    figure = contact_sheet(strips)
    if simulated:
        figure.suptitle(SIMULATED)
    with atomic(output.with_name("contact_sheet.png")) as partial:
        figure.savefig(partial, dpi=150)
    records = [path.with_suffix(".csv") for path in cubes]
    tried = pd.concat(pd.read_csv(path, dtype=str).assign(cube=path) for path in records)
    shares = _shares(tried, steps=len(is_complete))
    write_csv(output.with_name("shares.csv"), shares.reset_index())

    complete = float(np.mean(is_complete))
    faults = list(_faults(shares, complete, is_downloaded))
    if faults and stops:
        raise RingcastError(
            f"The pilot of {len(cubes)} storms stopped the study of images. {' '.join(faults)}\n"
            f"See {output.parent}. If an archive was at fault, run the target `refresh`. To go on "
            "anyway, add `--config pilot_stops=false`."
        )
    cost = _cost([path.stem for path in cubes], spans, cache) if is_downloaded else {}
    summary = f"The pilot has images in {complete:.0%} of its steps; see {output.parent}."
    if cost:
        whole = f"{cost['gigabytes']:.3g} GB and {cost['hours']:.2g} h"
        summary += f" At its rate, all {len(spans)} storms take {whole}."
    announce(" ".join([summary, *faults]))
    write_json(output, {"complete": complete, "faults": faults, **cost})


def _shares(tried: pd.DataFrame, steps: int) -> pd.DataFrame:
    """Count for each instrument the steps that had a frame, and those that had a good one."""
    rows = {}
    for instrument in INSTRUMENTS:
        own = tried[tried["instrument"] == instrument]
        found = len(own.drop_duplicates(["cube", "time"]))
        is_used = own["outcome"] == "used"
        reasons = [outcome.partition(":")[0] for outcome in own.loc[~is_used, "outcome"]]
        rows[instrument] = {
            "steps": steps,
            "share_found": found / steps,
            "share_kept": is_used.sum() / found if found else np.nan,
            "frames_tried": len(own),
            "frames_kept": is_used.sum(),
            "commonest_fault": statistics.mode(reasons) if reasons else "",
        }
    return pd.DataFrame.from_dict(rows, "index").rename_axis("instrument")


def _faults(shares: pd.DataFrame, complete: float, is_downloaded: bool) -> Iterator[str]:
    for row in shares.itertuples():
        name = CHANNELS[row.Index]
        if is_downloaded and row.share_found < MIN_FOUND:
            yield f"The search found {name} for only {row.share_found:.0%} of the steps."
        elif row.share_kept < MIN_KEPT:
            yield (
                f"{name} has a good frame in only {row.share_kept:.0%} of the steps that have any; "
                f"the commonest fault is '{row.commonest_fault}'."
            )
    if is_downloaded and complete < MIN_COMPLETE:
        yield f"Only {complete:.0%} of the steps have all three instruments."


def _cost(own: list[str], spans: list[str], cache: Path) -> dict[str, float]:
    """Extrapolate the download size and time from the pilot's raw frames to all spans."""
    size = 0
    seconds = 0.0
    for span in own:
        files = [path for day in _days(span) for path in cache.glob(f"*/{day:%Y/%m/%d}/*/*")]
        if stats := [path.stat() for path in files]:
            size += sum(stat.st_size for stat in stats)
            seconds += np.ptp([stat.st_mtime for stat in stats])
    scale = sum(len(_days(span)) for span in spans) / sum(len(_days(span)) for span in own)
    return {"storms": len(spans), "gigabytes": scale * size / 1e9, "hours": scale * seconds / 3600}


def _days(span: str) -> pd.DatetimeIndex:
    return pd.date_range(*span.split("_"))
