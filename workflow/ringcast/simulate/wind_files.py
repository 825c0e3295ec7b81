"""Simulated measurements in the archives' own formats, with gaps and fill values."""

from itertools import cycle, islice
from pathlib import Path

import numpy as np
import pandas as pd
from cdflib.cdfwrite import CDF

from ringcast.downloads.products import PRODUCTS
from ringcast.formats.cdf import FIELD, PLASMA, SYMH
from ringcast.formats.omni2 import WORDS, WORDS_PER_LINE
from ringcast.simulate.weather import L1_DELAY, Eruption, activity

NARROW_CME_EVERY = "11h"
CDF_FILL = -1e31
CDF_YEAR_ZERO = np.datetime64("0000-01-01", "ms")  # from which CDF_EPOCH counts


def path_of(root: Path, product: str, day: pd.Timestamp, version: int = 1) -> Path:
    """Find where a mirror keeps a product's file for a day, and make its folder."""
    about = PRODUCTS[product]
    path = root / about.archive / day.strftime(about.path).replace("*", f"{version:02d}")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def with_gaps(table: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Add gaps: the plasma is lost for hours at a time, and the IMF now and then."""
    random = np.random.default_rng(seed)
    table = table.copy()

    def lose(columns: list[str], gap_steps: int, share: float) -> None:
        is_block_lost = random.random(len(table) // gap_steps + 1) < share
        is_lost = np.repeat(is_block_lost, gap_steps)[: len(table)]
        table.loc[is_lost, columns] = np.nan

    lose(["density", "speed", "vx", "temperature"], gap_steps=30, share=0.04)
    lose(["b", "bx", "by", "bz"], gap_steps=15, share=0.01)
    return table


def write_omni(root: Path, table: pd.DataFrame) -> None:
    """Write yearly files of hourly means, with the solar wind shifted to the Earth."""
    at_earth = table.shift(L1_DELAY).assign(dst=table["symh"])
    hourly = at_earth.resample("h").mean()
    hourly = hourly.assign(
        bz_gse=hourly["bz"], dst=hourly["dst"].round(), flow_longitude=0.0, flow_latitude=0.0
    )
    hourly = hourly.join(activity(hourly))
    hourly["kp"] = (10 * hourly["kp"]).round()
    for _, year in hourly.groupby(hourly.index.year):
        words = np.zeros((len(year), WORDS_PER_LINE))
        words[:, :3] = np.transpose([year.index.year, year.index.day_of_year, year.index.hour])
        for name, (number, fill) in WORDS.items():
            words[:, number - 1] = year[name].round(1).fillna(fill)
        np.savetxt(path_of(root, "omni_hourly", year.index[0]), words, fmt="%.8g")


def write_ace(root: Path, table: pd.DataFrame, days: pd.DatetimeIndex) -> None:
    """Write these days of ACE data, and their months of SYM-H."""
    for day in days:
        records = table.loc[f"{day:%Y-%m-%d}"]
        write_cdf(path_of(root, "ace_field", day, version=4), records, FIELD)
        write_cdf(path_of(root, "ace_plasma", day, version=6), records, PLASMA)
    for month in days.strftime("%Y-%m").unique():
        write_cdf(path_of(root, "omni_5min", pd.Timestamp(month)), table.loc[month], SYMH)


def write_cdf(path: Path, records: pd.DataFrame, variables: dict[str, list[str]]) -> None:
    """Write a CDF file. `variables` gives the columns of `records` that make up each variable."""
    epochs = (records.index.to_numpy("datetime64[ms]") - CDF_YEAR_ZERO).astype(float)
    with CDF(path, delete=True) as cdf:
        cdf.write_var(_specification("Epoch", CDF.CDF_EPOCH, ()), var_data=epochs)
        for name, columns in variables.items():
            values = _values(records, columns, is_vector=name.endswith("GSM"))
            attributes = {"FILLVAL": [CDF_FILL, "CDF_REAL4"], "DEPEND_0": "Epoch"}
            cdf.write_var(_specification(name, CDF.CDF_REAL4, values.shape[1:]), attributes, values)


def _values(records: pd.DataFrame, columns: list[str], is_vector: bool) -> np.ndarray:
    """Select a variable's values. A vector of which only one component is read repeats that one."""
    chosen = list(islice(cycle(columns), 3)) if is_vector else columns[0]
    return records[chosen].fillna(CDF_FILL).to_numpy("float32")


def _specification(name: str, data_type: int, record_shape: tuple[int, ...]) -> dict:
    return {
        "Variable": name,
        "Data_Type": data_type,
        "Num_Elements": 1,
        "Rec_Vary": True,
        "Dim_Sizes": list(record_shape),
        "Compress": 0,
    }


def write_cmes(root: Path, eruptions: list[Eruption], seed: int) -> None:
    """Write the CME catalogue: each storm's halo, an earlier CME that misses, and narrow ones."""
    random = np.random.default_rng(seed)
    lines = []
    for eruption in eruptions:
        earlier = eruption.launch - pd.Timedelta(hours=random.uniform(10, 200))
        width = random.uniform(40, 200)
        speed = random.uniform(200, 800)
        lines.append(_cme_line(earlier, angle="270", width=width, speed=speed))
        lines.append(_cme_line(eruption.launch, angle="Halo", width=360, speed=eruption.speed))
    # Without these, the catalogue's gaps between storms would pass for an outage.
    new_year = pd.Timestamp(year=eruptions[0].launch.year, month=1, day=1)
    for time in pd.date_range(new_year, eruptions[-1].arrival, freq=NARROW_CME_EVERY):
        lines.append(_cme_line(time, angle="90", width=20, speed=300))
    text = "\n".join(["SIMULATED CME CATALOGUE", *sorted(lines)]) + "\n"
    path_of(root, "cme_catalogue", eruptions[0].launch).write_text(text)


def _cme_line(time: pd.Timestamp, angle: str, width: float, speed: float) -> str:
    return f"{time:%Y/%m/%d  %H:%M:%S}  {angle:>5}  {width:5.0f}  {speed:5.0f}  ------"
