"""How the stored forecasts of Dst did. There is no live SYM-H to check that one against."""

from datetime import timedelta

import pandas as pd

from ringcast.watch.store import Store

PERIOD = timedelta(days=30)
# Each hour's last revision. The newest hour is still a partial mean, and is left out.
OBSERVED = """
    SELECT time, dst AS observed, max(rowid) FROM dst
    WHERE time >= ?1 AND time < (SELECT max(time) FROM dst)
    GROUP BY time
"""
# A forecast counts only if it was made before its hour ended, as one from a late feed may not be.
SCORES = f"""
    SELECT lead_minutes,
        count(*) AS forecasts,
        avg((forecast - observed) * (forecast - observed)) AS mse,
        avg((persistence - observed) * (persistence - observed)) AS persistence_mse,
        avg(observed BETWEEN q05 AND q95) AS coverage
    FROM forecasts JOIN ({OBSERVED}) AS hours ON hours.time = forecasts.valid
    WHERE target = 'dst' AND issued >= ?2 AND persistence NOT NULL
        AND (made <= valid OR made < datetime(valid, '+1 hour'))
    GROUP BY lead_minutes
"""


def track_record(store: Store, now: pd.Timestamp) -> pd.DataFrame:
    """By lead: the number of forecasts, their RMSE and persistence's, and the coverage."""
    since = now - PERIOD
    scores = store.table(SCORES, since.floor("h"), since)
    scores["rmse"] = scores.pop("mse") ** 0.5
    scores["persistence_rmse"] = scores.pop("persistence_mse") ** 0.5
    return scores
