"""python benchmarks/quality_control.py FOLDER: how often quality control flags real data.

FOLDER has archive/, a mirror, and broadcast/. The archives were checked by their makers, so a flag
there counts as a false one.
"""

import sys
from pathlib import Path

import pandas as pd

from ringcast.feed.quality_control.indices import flagged_values
from ringcast.feed.travel import end_of_wind, timed, wind_at_l1
from ringcast.formats.any_file import read_files
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Measurements
from ringcast.series.periods import index_means
from ringcast.targets import DST, SYMH

SOURCES = {
    "OMNI, hourly": ["archive/spdf/omni/low_res_omni/omni2_*.dat"],
    "ACE and SYM-H": ["archive/spdf/ace/**/*.cdf", "archive/spdf/omni/**/*5min*.cdf"],
    "The broadcast": ["broadcast/wind_1min.csv.gz", "broadcast/dst.csv"],
}


def report(data: Measurements) -> None:
    wind = timed(data.wind)
    at_l1 = wind_at_l1(wind, pd.DatetimeIndex([end_of_wind(wind).ceil("h")]))
    bins = at_l1.bins.dropna(how="all").index.union(at_l1.flagged.index.unique())
    for reason, rows in at_l1.flagged.groupby("reason"):
        print(f"  solar wind, {reason}: {rows.index.nunique()} of {len(bins)} 5-minute bins")
    for index in (DST, SYMH):
        name = index.key
        values = index_means(data.values_of(name), index.step)
        if len(values):
            flagged = flagged_values(values, index, wind)
            counts = flagged["reason"].value_counts().to_dict()
            print(f"  {name}: {counts or 'none'} of {len(values)}")
            print("    on", *flagged.index.strftime("%Y-%m-%d").unique())


def main(folder: str) -> None:
    for source, patterns in SOURCES.items():
        print(source)
        files = [path for pattern in patterns for path in sorted(Path(folder).glob(pattern))]
        report(Measurements(read_files(files, Hints())))


if __name__ == "__main__":
    main(*sys.argv[1:])
