"""Known answers on real measurements. These skip without RINGCAST_REAL_DATA."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from astropy.io import fits

import ringcast
from project import ROOT, Project
from ringcast.cli import main
from ringcast.errors import RingcastError
from ringcast.feed.records import to_grid
from ringcast.formats.any_file import read_files
from ringcast.formats.cdf import read_field, read_plasma, read_symh
from ringcast.formats.hints import Hints
from ringcast.series.images.frame import prepare_frame
from ringcast.series.images.header import Rejected, instrument_of, time_of
from ringcast.storms.catalogue import read_catalogue

REJECTED = {
    "000010": "lost blocks",
    "010016": "EIT at 171",
    "070014": "EIT at 171",
    "22455061": "polarised",
    "Venus": "streak: a planet",
    "comet": "streak: a comet",
    "25299383": "level 1",
    "20031028": "no roll",  # it has no header; the other frames of particle snow are kept
    "mdi_fd_Ic": "not a magnetogram",
    "planet": "LASCO C3",
}


def test_symh_minima(real):
    symh = pd.concat(map(read_symh, sorted(real.glob("archive/spdf/omni/omni_cdaweb/**/*.cdf"))))[
        "symh"
    ]
    path = ROOT / "config/storms/symh_42.tsv"
    assert [symh[storm.start : storm.end].min() for storm in read_catalogue(path)] == pd.read_csv(
        path, sep="\t"
    )["minimum"].tolist()


@pytest.mark.slow
def test_the_workflow_on_two_real_storms(real, tmp_path):
    project = Project(tmp_path, real / "archive")
    (tmp_path / "storms.tsv").write_text(
        "storm,first_day,last_day,role\na,2001-03-30,2001-04-01,train\n"
        "b,2003-11-20,2003-11-21,test\n"
    )
    project.study["series"] = "ace_5min"
    project.run("results/tiny/scores.csv")
    row = pd.read_parquet(tmp_path / "data/series/tiny.parquet").loc[
        "2003-11-20 15:00", ["bz", "density", "vx", "symh"]
    ]
    assert row.tolist() == pytest.approx([-51.501, 5.735, -603.192, -200], abs=1e-3)
    assert set(pd.read_csv(tmp_path / "results/tiny/scores.csv")["data"]) == {"measured"}


def test_true_cdfs_and_the_rotation_to_gsm(real):
    path = real / "samples/cdf/ac_h0_mfi_20230102_v07.cdf"
    field = read_field(path).dropna()
    assert set(field.index.date) == {datetime(2023, 1, 2).date()} and len(field) > 5000
    assert np.linalg.norm(field[["bx", "by", "bz"]], axis=1) == pytest.approx(
        field["b"].to_numpy(), abs=2.5
    )
    records = read_files([path], Hints())[0].records
    step = pd.Timedelta(minutes=5)
    true, rotated = (
        to_grid(table, step, True)[0][["by", "bz"]]
        for table in (records, records.drop(columns=["by", "bz"]))
    )
    np.testing.assert_allclose(rotated, true, atol=0.1)
    for reader, pattern, absent in (
        (read_field, "ac_h0s_mfi*", "BGSM"),
        (read_plasma, "ac_h0s_swe*", "V_GSM"),
    ):
        with pytest.raises(RingcastError, match=f"has no variable {absent}"):
            reader(next(real.glob(f"samples/cdf/{pattern}")))


@pytest.mark.parametrize(
    "patterns, index, expected",
    [
        ("cdf/*cdaweb.cdf", "symh", "rotated from GSE"),
        ("omniweb/omni2*", "dst", "Dst forecast from 2023-11-09 00:00"),  # day 312
        ("omniweb/listing*", "symh", "wind-only"),
        ("swpc/*-7-day.json", "dst", "Dst forecast from 2026-04-18 14:30"),
        ("swpc/rtsw*", "dst", "no valid speed"),
    ],
)
def test_forecasts_from_real_files(real, capsys, patterns, index, expected):
    assert main(["forecast", *map(str, real.glob(f"samples/{patterns}")), "--index", index]) == 0
    assert expected in capsys.readouterr().out


def test_files_too_short_to_forecast_from(real):
    def first(pattern):
        return ringcast.read(real.glob(f"samples/{pattern}")).set_index("time").iloc[0]

    assert (first("kyoto/*").name, first("kyoto/*")["dst"]) == (pd.Timestamp("2016-07-20"), 43)
    assert first("swpc/kyoto-dst.json")["dst"] == 2
    assert first("omni_hro/*.asc")[["bz", "speed", "density", "symh"]].tolist() == [
        -0.7,
        295.3,
        5.22,
        -6,
    ]


def test_every_real_frame_is_prepared_or_rejected_for_the_right_reason(real):
    paths = sorted(real.glob("samples/soho/*/*.f*ts"))
    assert len(paths) == 33
    for path in paths:
        if reason := next((reason for part, reason in REJECTED.items() if part in path.name), None):
            with pytest.raises(Rejected, match=reason):
                prepare_frame(path, 256)
        else:
            image = prepare_frame(path, 256)
            assert image.shape == (256, 256) and 0.2 < np.abs(image).max() < 1.5, path.name


def test_real_headers_of_other_eras(real):
    old, level_1 = (
        dict(fits.Header.fromtextfile(next(real.glob(f"samples/soho/headers/{start}*"))))
        for start in ("seit", "SOHO")
    )
    assert time_of(old).replace(microsecond=0) == datetime(1996, 12, 11, 19, 0, 14)
    with pytest.raises(Rejected, match="level 1"):
        instrument_of(level_1)
