"""Known measurements in randomly combined styles are read back exactly, or refused by the cause."""

import gzip
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringcast import RingcastError
from ringcast.series.geometry import gse_to_gsm_angle

LABELS = {
    "by": ["by", "By", "IMF_By", "B_y"],
    "bz": ["bz", "BZ", "imf_bz", "B_z"],
    "speed": ["speed", "V", "Vsw", "flow_speed"],
    "density": ["density", "Np", "Proton_Density"],
    "dst": ["dst", "Dst", "DST-index"],
}
# Each unit, and how many of it make one standard unit
UNITS = {
    "by": {"nT": 1, "pT": 1000},
    "bz": {"nT": 1, "pT": 1000},
    "speed": {"km/s": 1, "m/s": 1000},
    "density": {"cm^-3": 1, "n/cc": 1, "m^-3": 1e6},
    "dst": {"nT": 1},
}
RANGES = {
    "by": (-40, 40),
    "bz": (-40, 40),
    "speed": (300, 900),
    "density": (1, 50),
    "dst": (-300, 20),
}
CLOCKS = [
    {"time": "%Y-%m-%d %H:%M"},
    {"t": "%Y-%m-%dT%H:%M:%SZ"},
    {"Timestamp": "%d.%m.%Y %H:%M:%S"},
    {"Epoch": "%d-%b-%Y %H:%M"},
    {"Date": "%Y/%m/%d", "Time": "%H:%M"},
    {"Date": "%Y-%m-%d", "Hour": "%H", "Minute": "%M"},
    {"Year": "%Y", "Mon": "%m", "Day": "%d", "Hr": "%H", "Min": "%M"},
    {"YYYY": "%Y", "DOY": "%j", "HHMM": "%H%M"},
]
TITLES = ["", "# time, Bz, By", "Solar wind: time and density", "# the latest date of the Dst data"]
# What may be wrong with a file, and the words that its refusal must have
FAULTS = {
    "unit": "furlongs",
    "frame": "HEEQ",
    "status": "'quality'",
    "word": "'high'",
    "extra cell": "more cells",
    "zone": "not UTC",
}


@dataclass
class Style:
    names: list
    labels: dict
    units: dict
    units_in: str  # label, row or nowhere
    frame: str
    frame_in: str  # label, row or comment
    clock: dict
    delimiter: str
    decimal_comma: bool
    gap: str
    title: str
    spare_column: bool
    line_end: str
    encoding: str
    packed: bool
    fault: str | None


@st.composite
def styles(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    delimiter = one_of(",", ";", "\t", "|", " ", "   ", ", ")
    return Style(
        names=draw(st.permutations(list(LABELS))),
        labels={name: one_of(*labels) for name, labels in LABELS.items()},
        units={name: one_of(*units) for name, units in UNITS.items()},
        units_in=one_of("label", "row", "nowhere"),
        frame=one_of("GSM", "GSE"),
        frame_in=one_of("label", "row", "comment"),
        clock=one_of(*CLOCKS),
        delimiter=delimiter,
        decimal_comma="," not in delimiter and draw(st.booleans()),
        gap=one_of("NaN", "N/A", "-1e31", "-999.9", *([""] if delimiter.strip(" ") else [])),
        title=one_of(*TITLES),
        spare_column=draw(st.booleans()),
        line_end=one_of("\n", "\r\n"),
        encoding=one_of("utf-8", "utf-8-sig", "utf-16"),
        packed=draw(st.booleans()),
        fault=one_of(*[None] * 12, *FAULTS),
    )


def measurements(seed):
    random = np.random.default_rng(seed)
    start = pd.Timestamp("2000-01-01") + pd.Timedelta(hours=int(random.integers(200_000)))
    step = random.choice(["1min", "5min", "1h"])
    times = pd.date_range(start, periods=random.integers(3, 40), freq=step, name="time", unit="ns")
    columns = {name: random.uniform(*limits, len(times)) for name, limits in RANGES.items()}
    table = pd.DataFrame(columns, times).round(2)
    is_gap = random.random(table.shape) < 0.15
    is_gap[:2] = False
    return table.mask(is_gap)


def column_of(name, values, style):
    """Write a column's label, its cell in the row of units, and its cells."""
    label = style.labels[name]
    unit = "furlongs" if style.fault == "unit" else style.units[name]
    units_in = "label" if style.fault == "unit" else style.units_in
    frame = "HEEQ" if style.fault == "frame" else style.frame
    under = []
    if name in ("by", "bz") and style.frame_in == "label":
        label += f"_{frame}"
    if units_in == "label":
        label += f" ({unit})"
    if units_in == "row":
        under.append(unit)
    if name in ("by", "bz") and style.frame_in == "row":
        under.append(f"({frame})" if under else frame)
    factor = 1 if units_in == "nowhere" else UNITS[name].get(unit, 1)
    cells = [style.gap if np.isnan(value) else f"{value * factor:.2f}" for value in values]
    if style.decimal_comma:
        cells = [cell.replace(".", ",") for cell in cells]
    return [label, " ".join(under) or "-", *cells]


def written(table, style):
    columns = [[label, "-", *table.index.strftime(form)] for label, form in style.clock.items()]
    if style.spare_column:
        columns.append(["sunspots", "-", *["3"] * len(table)])
    if style.fault == "status":
        columns.append(["quality", "-", *["7"] * len(table)])
    columns += [column_of(name, table[name], style) for name in style.names]
    header, units, *rows = map(list, zip(*columns, strict=True))
    if style.fault == "word":
        rows[-1][-1] = "high"
    if style.fault == "extra cell":
        rows[-1].append("5")
    lines = [style.title]
    if style.frame_in == "comment":
        lines.append(f"# Coordinates: {'HEEQ' if style.fault == 'frame' else style.frame}")
    if style.fault == "zone":
        lines.append("# Times are local")
    has_units = set(units) != {"-"}
    lines += map(style.delimiter.join, [header, *[units] * has_units, *rows])
    content = style.line_end.join(lines).encode(style.encoding)
    return gzip.compress(content) if style.packed else content


def in_gsm(table, frame):
    if frame == "GSM":
        return table
    turned = (table["by"] + 1j * table["bz"]) * np.exp(1j * gse_to_gsm_angle(table.index))
    turned = turned.to_numpy()
    return table.assign(by=turned.real, bz=turned.imag)


@pytest.mark.slow
@settings(max_examples=6 * settings.default.max_examples)
@given(style=styles(), seed=st.integers(0, 10**6))
def test_read_back_exactly_or_refused_by_the_cause(read, style, seed):
    table = measurements(seed)
    content = written(table, style)
    if style.fault:
        with pytest.raises(RingcastError, match=FAULTS[style.fault]):
            read(content)
    else:
        expected = in_gsm(table, style.frame)
        pd.testing.assert_frame_equal(read(content), expected, check_freq=False, rtol=1e-12)
