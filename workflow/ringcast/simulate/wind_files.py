"""Simulated measurements in the archives' own formats, with gaps and fill values."""

from pathlib import Path

import numpy as np
import pandas as pd
from cdflib.cdfwrite import CDF

from ringcast.archives.products import PRODUCTS
from ringcast.formats.cdf import FIELD, PLASMA, SYMH
from ringcast.formats.omni2 import WORDS, WORDS_PER_LINE
from ringcast.simulate.weather import L1_DELAY, Eruption

CDF_FILL = -1e31


def path_of(root: Path, product: str, day: pd.Timestamp, version: int = 1) -> Path:
    about = PRODUCTS[product]
    path = root / about.archive / day.strftime(about.path).replace("*", f"{version:02d}")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def with_gaps(table: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Plasma is lost for hours at a time, and the field now and then."""
    random, table = np.random.default_rng(seed), table.copy()
    for columns, steps, share in (
        (["density", "speed", "vx", "temperature"], 30, 0.04),
        (["b", "bx", "by", "bz"], 15, 0.01),
    ):
        lost = np.repeat(random.random(len(table) // steps + 1) < share, steps)[: len(table)]
        table.loc[lost, columns] = np.nan
    return table


def write_omni(root: Path, table: pd.DataFrame) -> None:
    hourly = table.shift(L1_DELAY).assign(dst=table["symh"]).resample("h").mean()
    hourly = hourly.assign(
        bz_gse=hourly["bz"], dst=hourly["dst"].round(), flow_longitude=0.0, flow_latitude=0.0
    )
    for _, year in hourly.groupby(hourly.index.year):
        words = np.zeros((len(year), WORDS_PER_LINE))
        words[:, :3] = np.transpose([year.index.year, year.index.day_of_year, year.index.hour])
        for name, (number, fill) in WORDS.items():
            words[:, number - 1] = year[name].round(1).fillna(fill)
        np.savetxt(path_of(root, "omni_hourly", year.index[0]), words, fmt="%.8g")


def write_ace(root: Path, table: pd.DataFrame, days: pd.DatetimeIndex) -> None:
    """These days of ACE, and their months of SYM-H."""
    for day in days:
        records = table.loc[f"{day:%Y-%m-%d}"]
        write_cdf(path_of(root, "ace_field", day, 4), records, FIELD)
        write_cdf(path_of(root, "ace_plasma", day, 6), records, PLASMA)
    for month in days.strftime("%Y-%m").unique():
        write_cdf(path_of(root, "omni_5min", pd.Timestamp(month)), table.loc[month], SYMH)


def write_cdf(path: Path, records: pd.DataFrame, variables: dict[str, list[str]]) -> None:
    def spec(name: str, kind: int, shape: list[int]) -> dict:
        return {
            "Variable": name,
            "Data_Type": kind,
            "Num_Elements": 1,
            "Rec_Vary": True,
            "Dim_Sizes": shape,
            "Compress": 0,
        }

    with CDF(path, delete=True) as cdf:
        epochs = (
            records.index.to_numpy("datetime64[ms]") - np.datetime64("0000-01-01", "ms")
        ).astype(float)
        cdf.write_var(spec("Epoch", CDF.CDF_EPOCH, []), var_data=epochs)
        for name, columns in variables.items():
            is_vector = name.endswith("GSM")
            values = (
                records[(columns * 3)[:3] if is_vector else columns[0]]
                .fillna(CDF_FILL)
                .to_numpy("float32")
            )
            attributes = {"FILLVAL": [CDF_FILL, "CDF_REAL4"], "DEPEND_0": "Epoch"}
            cdf.write_var(spec(name, CDF.CDF_REAL4, [3] if is_vector else []), attributes, values)


def write_cmes(root: Path, eruptions: list[Eruption], seed: int) -> None:
    """Each storm's halo, and before it a slower CME that misses."""
    random, lines = np.random.default_rng(seed), ["SIMULATED CME CATALOGUE"]
    for eruption in eruptions:
        miss = eruption.launch - pd.Timedelta(hours=random.uniform(10, 200))
        lines.append(
            f"{miss:%Y/%m/%d  %H:%M:%S}    270  {random.uniform(40, 200):5.0f}  "
            f"{random.uniform(200, 800):5.0f}  ------"
        )
        lines.append(
            f"{eruption.launch:%Y/%m/%d  %H:%M:%S}   Halo    360  {eruption.speed:5.0f}  ------"
        )
    path_of(root, "cme_catalogue", eruptions[0].launch).write_text("\n".join(lines) + "\n")
