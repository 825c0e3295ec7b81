"""The watcher's own forecasts and outlooks, as they were issued, against what then happened."""

from datetime import timedelta

import pandas as pd

from ringcast.forecasting.several import SHIPPED_NAME
from ringcast.series.as_known import DAY, lowest_of_the_day
from ringcast.watch.store import Store

OUTLOOK_PERIOD = timedelta(days=90)  # storms are few
PERIOD = timedelta(days=30)
# Each hour's last revision. The newest hour is still a partial mean, and is left out.
OBSERVED = """
    SELECT time, dst AS observed, max(rowid) FROM dst
    WHERE time >= ?1 AND time < (SELECT max(time) FROM dst)
    GROUP BY time
"""
# A forecast counts only if it was made before its hour ended, as one from a late feed may not be.
# Lead times count from the hour in progress at the issue, whichever row a model starts from.
SCORES = f"""
    SELECT 60 * (strftime('%s', valid) / 3600 - strftime('%s', issued) / 3600) AS lead_minutes,
        count(*) AS forecasts,
        avg((forecast - observed) * (forecast - observed)) AS mse,
        avg((persistence - observed) * (persistence - observed)) AS persistence_mse,
        avg(observed BETWEEN q05 AND q95) AS coverage
    FROM forecasts JOIN ({OBSERVED}) AS hours ON hours.time = forecasts.valid
    WHERE model = ?3 AND target = 'dst' AND issued >= ?2 AND persistence NOT NULL
        AND (made <= valid OR made < datetime(valid, '+1 hour'))
    GROUP BY 1
"""


def track_record(store: Store, now: pd.Timestamp, model: str = SHIPPED_NAME) -> pd.DataFrame:
    """Count a model's forecasts at each lead time, with their RMSE, persistence's and the coverage.

    Only of Dst, since there is no live SYM-H to check against.
    """
    since = now - PERIOD
    scores = store.table(SCORES, since.floor("h"), since, model)
    scores["rmse"] = scores.pop("mse") ** 0.5
    scores["persistence_rmse"] = scores.pop("persistence_mse") ** 0.5
    return scores


def outlook_record(store: Store, usual: pd.Series, now: pd.Timestamp) -> pd.DataFrame:
    """By day and level, of the outlooks whose day is over.

    Their number and mean chance, the share that came true, and the Brier scores of the outlooks and
    of the `usual` chance.
    """
    since = now - OUTLOOK_PERIOD
    dst = store.measurements("dst", since, now)["dst"]
    rows = store.table("SELECT * FROM outlooks WHERE made BETWEEN ? AND ?", since, now)
    ends = pd.DatetimeIndex(rows["issued"] + pd.to_timedelta(rows["day"].astype(float) * DAY))
    rows["lowest"] = lowest_of_the_day(dst, ends)
    rows = rows[(ends <= dst.index.max()) & rows["lowest"].notna()]
    came_true = (rows["lowest"] <= rows["level"]).astype(float)
    rows = rows.assign(
        came_true=came_true,
        brier=(rows["probability"] - came_true) ** 2,
        usual_brier=(rows["level"].map(usual) - came_true) ** 2,
    )
    groups = rows.rename(columns={"probability": "chance"}).groupby(["day", "level"])
    scores = groups[["chance", "came_true", "brier", "usual_brier"]].mean().astype(float).round(3)
    scores = scores.assign(outlooks=groups.size()).reset_index()
    return scores.sort_values(["level", "day"], ascending=[False, True])
