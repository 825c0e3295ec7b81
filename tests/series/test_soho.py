from contextlib import nullcontext
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd
import pytest
import sunpy.map
from astropy.io import fits

from ringcast.downloads import soho
from ringcast.report.sections.image_coverage import steps_with_images
from ringcast.series.images.cubes import image_references, load_images, write_cube
from ringcast.series.images.frame import calibrated, north_up, prepare_frame
from ringcast.series.images.header import Rejected, roll_of, time_of
from ringcast.series.images.quality import has_comet, within
from ringcast.simulate.sun import frames, write_frames
from ringcast.stages import derive_cube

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
        ("c2", lambda image: image[None], {}, "no two-dimensional image"),
        ("c2", None, {"OFFSET": "n/a"}, "damaged header"),
        ("c2", None, {"EXPTIME": 1e-30}, "impossible values"),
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
    by_sunpy = sunpy.map.Map(image, header).rotate(order=1).data
    edge = (len(by_sunpy) - 7) // 2
    np.testing.assert_allclose(
        north_up(image, 90, np.array([4, 4]))[1:-1, 1:-1],
        by_sunpy[edge:-edge, edge:-edge],
        atol=1e-6,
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


@pytest.mark.parametrize("instrument", ["c2", "eit"])
def test_particle_snow_is_suppressed_unless_the_config_says_otherwise(tmp_path, instrument):
    def finer(image):
        return np.kron(image, np.ones((8, 8)))

    def snowy(image):
        hits = np.random.default_rng(0).random((256, 256)) < 0.15
        return finer(image) + 3000 * hits

    clean = prepare_frame(frame(tmp_path / "clean", instrument, finer), 32)
    path = frame(tmp_path / "snowy", instrument, snowy)
    suppressed = np.abs(prepare_frame(path, 32) - clean).mean()
    assert suppressed < 0.05 * np.abs(prepare_frame(path, 32, snow="keep") - clean).mean()
    with pytest.raises(Rejected, match="particle snow"):
        prepare_frame(path, 32, snow="reject")


def line(degrees, radii=(0.33, 0.43), bend=0, head_at=0.0, head=3.0, turn=0):
    """A thin line of light on a sky of 256 pixels. `turn` takes it away from the radial."""
    share = np.linspace(0, 1, 200)
    along = (radii[1] - radii[0]) * share + 1j * bend * np.sin(np.pi * share)
    points = (radii[0] + along * np.exp(1j * np.radians(turn))) * np.exp(1j * np.radians(degrees))
    rows, columns = (256 * (0.5 + np.array([points.imag, points.real]))).astype(int)
    image = np.ones((256, 256))
    image[rows, columns] = 1.2
    image[rows[round(199 * head_at)], columns[round(199 * head_at)]] = head
    return image


@pytest.mark.parametrize("degrees", [0, 50, 135, 260])
@pytest.mark.parametrize(
    "draw, is_comet",
    [
        (line, True),
        (partial(line, turn=20), True),
        (partial(line, bend=0.025), False),
        (partial(line, head_at=0.5), False),
        (partial(line, head_at=1), False),
        (partial(line, head=1.3), False),
        (partial(line, turn=80), False),
        (partial(line, radii=(0.21, 0.35)), False),
        (lambda degrees: line(degrees) * line(degrees + 6), False),
    ],
)
def test_only_a_lone_straight_line_with_a_sunward_head_is_a_comet(degrees, draw, is_comet):
    assert has_comet(1000 * draw(degrees), within(256, 0.2, 0.49)) == is_comet


def test_other_forms_of_a_cube(tmp_path):
    times = pd.date_range(DAY, periods=5, freq="2h")
    cube = np.ones((5, 3, 16, 16), "float32") * np.array([0, 1, 3, 2, 0])[:, None, None, None] / 4
    cube[..., ::2] += 0.5
    cube[1, 0] = np.nan  # this step's C2 still serves the next
    cube[3, 1] = np.nan
    write_cube(tmp_path / "cube.nc", cube, times)
    derive_cube.run(8, True, tmp_path / "cube.nc", tmp_path / "derived.nc")
    references = image_references([tmp_path / "derived.nc"])
    assert list(references.index) == [times[2]]
    expected = np.broadcast_to(np.array([1, 0.5, 1])[:, None, None], (3, 8, 8))
    np.testing.assert_array_equal(load_images(references)[0], expected)


def test_steps_with_images_are_counted_up_to_the_peak():
    times = pd.date_range(DAY, periods=100, freq="2h")
    images = pd.Series("cube#0", times).mask((times > times[50]) & (times < times[80]))
    storms = pd.DataFrame({"peak_time": times[[40, 85]], "peak": -150}, ["a", "b"])
    table = steps_with_images(images, storms, pd.Timedelta(hours=2))
    assert table[["Steps with images", "Of", "Few"]].to_numpy().tolist() == [
        [36, 36, False],
        [7, 36, True],
    ]


@pytest.mark.parametrize(
    "quality, is_kept",
    [(0, True), (512, True), ("0x00000200", True), (0x705, True), ("MISSING", True)]
    + [(0x20C, False), ("0x0000001c", False), (0x280, False), (0xA00, False), (-(2**31), False)],
)
def test_mdis_quality_is_checked(tmp_path, quality, is_kept):
    write_frames(tmp_path, pd.DatetimeIndex([DAY]), [], seed=0)
    (path,) = tmp_path.glob("mdi*")
    with nullcontext() if is_kept else pytest.raises(Rejected, match="QUALITY"):
        prepare_frame(path, 16, {"QUALITY": quality})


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
