from datetime import datetime, timedelta
from warnings import warn

import numpy as np
import pandas as pd
import pytest
import sunpy.map
from astropy.io import fits
from astropy.time import Time
from sunpy.util.exceptions import SunpyUserWarning

from ringcast.archives import soho
from ringcast.archives.transport import Outage
from ringcast.files import write_json
from ringcast.formats.soho.frame import calibrated, north_up, prepare_frame
from ringcast.formats.soho.header import Rejected, roll_of, time_of
from ringcast.series.cubes import image_references, load_images
from ringcast.simulate.sun import frames, write_frames
from ringcast.stages import cube

DAY = datetime(2001, 3, 1)


def frame(path, instrument, change=lambda image: image, **keywords):
    header, image = frames(pd.Timestamp(DAY), 5, np.random.default_rng(0))[instrument]
    fits.writeto(
        path,
        change(image),
        fits.Header(header | {"DATE_OBS": DAY.isoformat()} | keywords),
        overwrite=True,
    )
    return path


def brighten(where, factor):
    def change(image):
        image[where] *= factor
        return image

    return change


@pytest.mark.parametrize(
    "instrument, change, keywords, reason",
    [
        ("eit", None, {"WAVELNTH": 171}, "EIT at 171"),
        ("eit", None, {"LEVEL": "L1"}, "level 1"),
        ("c2", None, {"DETECTOR": "C3"}, "LASCO C3"),
        ("c2", None, {"POLAR": "+60 Deg"}, "polarised"),
        ("mdi", None, {"BUNIT": "DN"}, "not a magnetogram"),
        ("eit", brighten(np.s_[4:5, 9:10], 0), {}, "lost blocks"),
        ("mdi", brighten(np.s_[12:13, 12:13], np.nan), {}, "lost blocks"),
        ("c2", brighten(np.s_[24], 2), {}, "streak"),
        ("c2", brighten(np.s_[::3, ::2], 2), {}, "particle snow"),
        ("eit", None, {"DATE_OBS": "2004-01-01T00:00:00"}, "no roll"),
    ],
)
def test_bad_frames_are_rejected(tmp_path, instrument, change, keywords, reason):
    assert prepare_frame(frame(tmp_path / "good", instrument), 16).shape == (16, 16)
    with pytest.raises(Rejected, match=reason):
        prepare_frame(
            frame(tmp_path / "bad", instrument, change or (lambda image: image), **keywords), 16
        )


def test_bias_exposure_and_binning_cancel():
    plain = calibrated("c2", np.array(600 + 25 * 40.0), {"EXPTIME": 25, "OFFSET": 600})
    summed = calibrated(
        "c2",
        np.array(4 * (600 + 100 * 40.0)),
        {"EXPTIME": 100, "OFFSET": 600, "LEBXSUM": 2, "SUMCOL": 0},
    )
    assert plain == summed == 40


def test_an_upside_down_frame_is_turned(tmp_path):
    upright = prepare_frame(frame(tmp_path / "up", "eit"), 32)
    turned = prepare_frame(
        frame(tmp_path / "down", "eit", lambda image: image[::-1, ::-1], SC_ROLL=180.0), 32
    )
    np.testing.assert_allclose(turned[2:-2, 2:-2], upright[2:-2, 2:-2], atol=1e-5)
    assert roll_of({"P_ANGLE": -180.0}) == 180


@pytest.mark.filterwarnings("ignore")
def test_roll_has_the_sense_that_sunpy_gives_crota2():
    image = np.random.default_rng(0).random((9, 9))
    header = {
        "CROTA2": 90.0,
        "CRPIX1": 5,
        "CRPIX2": 5,
        "CDELT1": 1,
        "CDELT2": 1,
        "CUNIT1": "arcsec",
        "CUNIT2": "arcsec",
        "CTYPE1": "HPLN-TAN",
        "CTYPE2": "HPLT-TAN",
    }
    theirs = sunpy.map.Map(image, header).rotate(order=1).data
    edge = (len(theirs) - 7) // 2
    np.testing.assert_allclose(
        north_up(image, 90, np.array([4, 4]))[1:-1, 1:-1], theirs[edge:-edge, edge:-edge], atol=1e-6
    )


@pytest.mark.parametrize(
    "header",
    [
        {"DATE-OBS": "11-DEC-96", "DATE_OBS": "2010-10-15T00:02:56.000Z"},
        {"DATE-OBS": "2010/10/15", "TIME-OBS": "00:02:56.000"},
        {"T_OBS": "2010.10.15_00:03:30.000_TAI"},
    ],
)
def test_times_are_utc(header):
    assert abs(time_of(header) - datetime(2010, 10, 15, 0, 2, 56)) < timedelta(milliseconds=1)


def test_a_cube_downloads_only_what_it_tries_and_resumes(tmp_path, serve):
    times = pd.date_range(DAY - timedelta(minutes=50), periods=8, freq="30min")  # 23:10 to 02:40
    write_frames(tmp_path / "served", times, [], seed=3)
    frame(tmp_path / "served/eit_20010301_0140.fits", "eit", brighten(np.s_[4:5, 9:10], 0))
    listed = [
        {
            "instrument": name,
            "time": time.isoformat(),
            "archive": "sdac",
            "path": f"{name}_{time:%Y%m%d_%H%M}.fits",
        }
        for time in times
        for name in ("eit", "c2", "mdi")
    ]
    write_json(tmp_path / "frames.json", {"frames": listed})
    server = serve(tmp_path / "served")

    def build():
        paths = [tmp_path / name for name in ("frames.json", "cache", "cube.nc", "record.csv")]
        cube.run(["2001-03-01"] * 2, 120, 16, {"sdac": server.address}, 0, 0, 5, *paths)

    server.faults["mdi_20010301_0140"] = [503]
    with pytest.raises(Outage):
        build()
    assert not (tmp_path / "cube.nc").exists()
    build()
    assert len(server.requests) == 11 and len(set(server.requests)) == 10
    tried = pd.read_csv(tmp_path / "record.csv").query(
        "instrument == 'eit' and time == '2001-03-01 02:00:00'"
    )
    assert tried["frame"].str[-9:-5].tolist() == ["0140", "0110"] and tried["outcome"].str[
        :4
    ].tolist() == ["lost", "used"]
    references = image_references([tmp_path / "cube.nc"])
    assert references.index.hour.tolist() == [0, 2, 4]
    np.testing.assert_allclose(
        load_images(references)[1, 0],
        prepare_frame(tmp_path / "served/eit_20010301_0110.fits", 16),
        atol=1e-4,
    )


def answers(monkeypatch, answer):
    monkeypatch.setattr(soho.Fido, "search", lambda time, *query: [answer(time.start.datetime)])


def test_the_search_keeps_level_0(monkeypatch):
    answers(
        monkeypatch,
        lambda start: [
            {"Start Time": Time(start), "fileid": f"/eit/{level}/frame"} for level in ("lz", "l1")
        ],
    )
    found = soho.confirmed(soho.search_eit, DAY, DAY + timedelta(days=15))
    assert [(each["time"][:10], each["path"]) for each in found] == [
        ("2001-03-01", "eit/lz/frame"),
        ("2001-03-11", "eit/lz/frame"),
    ]


def test_an_empty_answer_is_believed_only_from_a_working_service(monkeypatch):
    def row(start):
        return [{"Start Time": Time(start), "fileid": "/c2/frame"}]

    answers(monkeypatch, lambda start: row(start) if start == soho.DAY_WITH_FRAMES else [])
    assert soho.confirmed(soho.search_c2, DAY, DAY + timedelta(days=1)) == []
    for broken in (
        lambda start: [],
        lambda start: warn("provider down", SunpyUserWarning, 2) or row(start),
    ):
        answers(monkeypatch, broken)
        with pytest.raises(Outage):
            soho.confirmed(soho.search_c2, DAY, DAY + timedelta(days=1))


def test_mdi_keeps_its_keywords_and_skips_empty_records(monkeypatch):
    keywords = pd.DataFrame(
        {
            "T_OBS": ["2001.03.01_00:03:30_TAI", "MISSING"],
            "CROTA2": [180.0, np.nan],
            "BUNIT": "Gauss",
        }
    )
    monkeypatch.setattr(
        soho.drms.Client,
        "query",
        lambda *_, **__: (
            keywords,
            pd.DataFrame({"data": ["/SUM1/D2/data.fits", "NoDataDirectory"]}),
        ),
    )
    (found,) = soho.search_mdi(DAY, DAY + timedelta(days=1))
    assert (found["time"], found["path"], found["keywords"]["CROTA2"]) == (
        "2001-03-01T00:02:58",
        "SUM1/D2/data.fits",
        180,
    )
