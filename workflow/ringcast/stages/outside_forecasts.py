"""Turn a user's own forecasts into a forecast table with the study's rows."""

from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.entry import read_entry
from ringcast.model_runs.forecasts import KEY
from ringcast.tables import read_table, write_table


def run(entry: Path, rows: Path, output: Path) -> None:
    ours, theirs = read_table(rows), read_entry(entry)
    # Where two storms overlap, a table may give each its own forecast.
    by_storm = "storm" in theirs and set(ours["storm"].dropna()) & set(theirs["storm"])
    key = ["time", "lead_minutes", *(["storm"] if by_storm else [])]
    theirs = theirs.drop(columns=[] if by_storm else "storm", errors="ignore").drop_duplicates()
    if (twice := theirs.duplicated(key)).any():
        raise RingcastError(
            f"{entry} has two different forecasts at {theirs['time'][twice].iloc[0]}."
        )
    table = ours[[*KEY, "observed"]].merge(theirs, on=key, how="left")
    lacking = table[table[theirs.columns.difference(key)].isna().any(axis=1)]
    if len(lacking):
        raise RingcastError(
            f"{entry} has no forecast for {len(lacking)} of the study's {len(table)} rows, "
            "first at time "
            f"{lacking['time'].iloc[0]} and lead {lacking['lead_minutes'].iloc[0]} minutes. "
            f"All models are scored on the same rows, which are those of {rows}."
        )
    write_table(output, table, gap_filling="unknown", simulated=ours.attrs["simulated"])
