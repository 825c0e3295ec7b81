"""Every model's forecasts on the same rows, ready to score."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.scores.checked import ROW_KEY, Forecasts

Seeds = list[pd.DataFrame]  # one model's rows, for each seed that it was trained with
SOLAR_ROTATION = "27D"  # outside storm studies, it stands in for a storm
SAME_OBSERVATION = 0.01  # a table may have been through a CSV


def seeds_by_lead(forecasts: Forecasts) -> dict[int, dict[str, Seeds]]:
    """Align the models as `rows_by_lead` does, for tables that may have a column `seed`."""
    apart: Forecasts = {}
    names: dict[str, list[str]] = {}
    for model, table in forecasts.items():
        first, *others = by_seed(table)
        extra = {f"{model}, with seed {rows['seed'].iloc[0]}": rows for rows in others}
        apart |= {model: first, **extra}
        names[model] = [model, *extra]
    return {
        lead: {model: [aligned[name] for name in names[model]] for model in forecasts}
        for lead, aligned in rows_by_lead(apart).items()
    }


def by_seed(table: pd.DataFrame) -> Seeds:
    """Split a table by seed. The study's own comes first, however the rows are ordered."""
    if "seed" not in table:
        return [table]
    seeds = [rows for _, rows in table.groupby("seed", sort=False)]
    first = table.get("study_seed", table["seed"]).iloc[0]
    return sorted(seeds, key=lambda rows: rows["seed"].iloc[0] != first)


def in_order(table: pd.DataFrame) -> pd.DataFrame:
    issued = ["issued"] if "issued" in table else []
    ordered = table.sort_values([*ROW_KEY, *issued], ignore_index=True)
    ordered.attrs = {}  # pandas would copy them at every step
    return ordered


def rows_by_lead(forecasts: Forecasts) -> dict[int, Forecasts]:
    """Align the models' rows, and add `block` (the unit of resampling) and the index `at_issue`."""
    ordered = {model: in_order(table) for model, table in forecasts.items()}
    shared = _shared_rows(ordered)
    rotation = shared["time"].dt.floor(SOLAR_ROTATION).astype("string")
    block = shared["storm"].fillna(rotation)
    by_lead = {}
    for lead, rows in shared.groupby("lead_minutes"):
        at_issue = _index_at_issue(rows, timedelta(minutes=int(lead)))
        by_lead[int(lead)] = {
            model: table.loc[rows.index].assign(block=block, at_issue=at_issue)
            for model, table in ordered.items()
        }
    return by_lead


def on_common_rows(first: pd.DataFrame, second: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Restrict two tables to their common rows, with the first's storms, or else the second's."""
    if _detail(second) > _detail(first):  # so that the order of the two changes no row
        second, first = on_common_rows(second, first)
        return first, second
    first_seeds = list(map(in_order, by_seed(first)))
    second_seeds = list(map(in_order, by_seed(second)))
    left, right = first_seeds[0], second_seeds[0]
    key = ["time", "lead_minutes"]
    if "issued" in left and "issued" in right:
        key.append("issued")
    pairs = left.reset_index().merge(right.reset_index(), on=key, suffixes=("_left", "_right"))
    # Where two storms overlap, a time has a row in each.
    is_same_storm = (pairs["storm_left"] == pairs["storm_right"]).fillna(False)
    same_storm_first = pairs.loc[is_same_storm.sort_values(ascending=False, kind="stable").index]
    pairs = same_storm_first.drop_duplicates("index_left")
    if pairs.empty:
        raise RingcastError("The two tables have no time and lead time in common.")
    differs = (pairs["observed_left"] - pairs["observed_right"]).abs() > SAME_OBSERVATION
    if differs.any():
        raise RingcastError(
            f"The two tables have different observations, first at {pairs['time'][differs].min()}."
            " Are they for the same index, and from the same data?"
        )
    shared = {name: pairs[f"{name}_left"].array for name in ("storm", "observed")}
    common_first = [rows.loc[pairs["index_left"]] for rows in first_seeds]
    common_second = [rows.loc[pairs["index_right"]].assign(**shared) for rows in second_seeds]
    return pd.concat(common_first), pd.concat(common_second)


def on_rows_of(entry: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Select the rows of a table whose time and lead time an entry has too."""
    return table.merge(entry[["time", "lead_minutes"]].drop_duplicates())


def _detail(table: pd.DataFrame) -> tuple[bool, bool]:
    return table["storm"].notna().any(), "issued" in table


def _shared_rows(ordered: Forecasts) -> pd.DataFrame:
    """The rows and their observations, which must be the same for every model."""
    first, *others = ordered
    shared = ordered[first][[*ROW_KEY, "observed"]]
    for model in others:
        table = ordered[model]
        key = [*ROW_KEY, *({"issued"} & set(table) & set(ordered[first]))]
        both = f"The forecasts of '{model}' and '{first}'"
        if not table[key].equals(ordered[first][key]):
            rows = pd.concat([table[key].drop_duplicates(), ordered[first][key].drop_duplicates()])
            lone = pd.concat([rows.drop_duplicates(keep=False), rows]).iloc[0]
            raise RingcastError(
                f"{both} are not for the same rows, first at time {lone['time']} and "
                f"lead_minutes {lone['lead_minutes']}."
            )
        differs = (table["observed"] - shared["observed"]).abs() > SAME_OBSERVATION
        if differs.any():
            time = table["time"][differs].iloc[0]
            raise RingcastError(f"{both} are not for the same rows: observed differs at {time}.")
    return shared


def _index_at_issue(rows: pd.DataFrame, lead: timedelta) -> np.ndarray:
    """Look up the index at each issue time; NaN where the rows themselves do not hold it."""
    if not lead:  # the index at issue would be the outcome itself
        return np.full(len(rows), np.nan)
    # Where two storms overlap, a time has two rows.
    observed = rows.drop_duplicates("time").set_index("time")["observed"]
    return observed.reindex(rows["time"] - lead).to_numpy()
