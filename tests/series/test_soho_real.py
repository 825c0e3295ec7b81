"""The image study on real frames and the real catalogue. These skip without RINGCAST_REAL_DATA."""

import numpy as np
import pytest
from scipy import ndimage

import ringcast
from project import ROOT
from ringcast.formats.cme import read_cmes
from ringcast.series.images.frame import prepare_frame
from ringcast.series.images.header import Rejected, read_fits
from ringcast.series.images.quality import checked, within
from ringcast.storms.catalogue import read_catalogue
from ringcast.storms.missed_cmes import missed_cmes


def sequence(real, day):
    return sorted((real / "samples/c2_sequences" / day).iterdir())


@pytest.mark.parametrize("day, position_angle", [("20131025", 68), ("20140107", 231)])
def test_a_halo_brightens_towards_its_position_angle(real, day, position_angle):
    """The first was taken upside down. Angles run from north through east, which is on the left."""
    first, *later = (prepare_frame(path, 256) for path in sequence(real, day))
    brightening = (np.mean(later, axis=0) - first).clip(0)
    north, west = np.indices(first.shape) - 127.5
    direction = (brightening * np.exp(1j * np.arctan2(-west, north))).sum()
    assert abs(np.angle(direction / np.exp(1j * np.radians(position_angle)), deg=True)) < 30


@pytest.mark.parametrize("form", [np.array, np.rot90, np.flipud, lambda image: image[::2, ::2]])
def test_prominences_are_kept_and_the_comet_is_not(real, form):
    for path in sequence(real, "20130929"):
        raw = form(read_fits(path)[1])
        np.testing.assert_array_equal(checked("c2", raw, "suppress"), raw)
    comet = read_fits(real / "samples/soho/lasco_c2/comet_22104858.fts")[1]
    with pytest.raises(Rejected, match="comet"):
        checked("c2", form(comet), "suppress")


def test_real_particle_snow_is_suppressed(real):
    def grain(image):
        return np.abs(image - ndimage.median_filter(image, 3))[within(128, 0.22, 0.46)].mean()

    paths = list(real.glob("samples/soho/lasco_c2_128/CR_snow*"))
    assert len(paths) == 3
    for path in paths:
        upright = {"CROTA2": 0.0}  # these files have no header
        kept = prepare_frame(path, 128, upright, snow="keep")
        assert grain(prepare_frame(path, 128, upright)) < 0.2 * grain(kept)


def test_the_twenty_cmes_follow_from_their_rule(real):
    halos = read_cmes(next(real.glob("archive/cdaw/**/univ_all.txt")))["halo_speed"]
    years = sorted(real.glob("archive/spdf/omni/low_res_omni/omni2_200[0-4].dat"))
    dst = ringcast.read(years).set_index("time")["dst"]
    storms = read_catalogue(ROOT / "config/storms/dst_soho_51.tsv")
    listed = read_catalogue(ROOT / "config/storms/missed_cmes_20.tsv")
    assert len(listed) == 20 and missed_cmes(halos, dst, storms) == listed
