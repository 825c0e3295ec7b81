"""Building a cube from an archive on loopback, in which some frames are bad."""

import threading
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from astropy.io import fits

from ringcast.downloads.transport import Archive, Outage
from ringcast.series.images.cubes import image_references, load_images
from ringcast.series.images.frame import prepare_frame
from ringcast.simulate import sun
from ringcast.stages import cube, refresh, refresh_frames
from ringcast.storage.files import read_json, write_json

DAYS = ["2001-03-01", "2001-03-01"]
TIMES = pd.date_range("2001-02-28 23:10", periods=8, freq="30min")
BAD = "eit_20010301_0140.fits"  # the first choice for 02:00
SPARE = "eit_20010301_0110.fits"


class Storm:
    def __init__(self, folder, serve, times=TIMES):
        self.folder = folder
        self.served = folder / "served"
        self.list = folder / "lists/2001-03-01_2001-03-01.json"
        self.cube = folder / "cubes/120min_16px/2001-03-01_2001-03-01.nc"
        sun.write_frames(self.served, times, [], seed=3)
        self.frames = [
            {
                "instrument": name,
                "time": time.isoformat(),
                "archive": "sdac",
                "path": f"{name}_{time:%Y%m%d_%H%M}.fits",
            }
            for time in times
            for name in ("eit", "c2", "mdi")
        ]
        write_json(self.list, {"frames": self.frames})
        self.server = serve(self.served)
        self.addresses = {"sdac": self.server.address}

    def build(self, **options):
        """Each frame's outcome."""
        record = self.cube.with_suffix(".csv")
        paths = [self.list, self.folder / "downloads/soho", self.cube, record]
        cube.run(DAYS, 120, 16, self.addresses, 0, 0, 5, *paths, **options)
        return pd.read_csv(record).set_index("frame")["outcome"]

    def raw_frames(self):
        return list((self.folder / "downloads").rglob("*.fits*"))


@pytest.fixture
def storm(tmp_path, serve):
    return Storm(tmp_path, serve)


def lose_a_block(path):
    with fits.open(path, mode="update") as units:
        units[0].data[4:5, 9:10] = 0


def test_a_cube_downloads_only_what_it_tries_and_resumes(storm):
    lose_a_block(storm.served / BAD)
    storm.server.faults["mdi_20010301_0140"] = [503]
    with pytest.raises(Outage):
        storm.build(delete_raw=1)
    assert not storm.cube.exists()
    outcomes = storm.build()
    assert len(storm.server.requests) == 11 and len(set(storm.server.requests)) == 10
    assert outcomes[BAD].startswith("lost blocks") and outcomes[SPARE] == "used"
    references = image_references([storm.cube])
    assert references.index.hour.tolist() == [0, 2, 4]
    expected = prepare_frame(storm.served / SPARE, 16)
    np.testing.assert_allclose(load_images(references)[1, 0], expected, atol=1e-4)
    assert len(storm.raw_frames()) == 2 * 10


@pytest.mark.parametrize(
    "damage, reason",
    [
        (lambda path: path.write_bytes(path.read_bytes()[:4000]), "not a whole FITS"),
        (lambda path: path.write_bytes(b""), "not a whole FITS"),
        (lambda path: path.write_bytes(bytes(range(256)) * 40), "not a whole FITS"),
        (lambda path: fits.writeto(path, np.ones((2, 32, 32)), overwrite=True), "two-dimensional"),
        (lambda path: fits.writeto(path, np.ones(32), overwrite=True), "two-dimensional"),
        (lambda path: path.unlink(), "not in the archive"),
    ],
)
def test_a_bad_frame_is_rejected_and_the_one_before_is_used(storm, damage, reason):
    damage(storm.served / BAD)
    for _ in range(2):
        outcomes = storm.build()
        assert reason in outcomes[BAD] and outcomes[SPARE] == "used"
    assert "/" not in storm.server.requests  # the real archives need not list their root


@pytest.mark.parametrize(
    "fault, outcome",
    [(403, "not in the archive"), (410, "not in the archive"), ("short", "used")]
    + [(fault, None) for fault in ("html", "cut", 429, 500)],
)
def test_whose_fault_an_answer_is(storm, fault, outcome):
    storm.server.faults = {BAD: [fault]}
    if outcome is None:
        with pytest.raises(Outage):
            storm.build()
    assert storm.build()[BAD] == (outcome or "used")


def test_many_bad_frames_are_believed_only_from_a_working_archive(tmp_path, serve):
    storm = Storm(tmp_path, serve, pd.date_range("2001-03-01 00:10", periods=40, freq="30min"))
    storm.server.faults = {"fits": [404] * 10}
    with pytest.raises(Outage, match="10 frames in a row"):
        storm.build()
    storm.server.faults = {"c2": [404] * 25}
    assert (storm.build() == "not in the archive").sum() == 25


def test_each_archive_gets_as_many_connections_as_it_allows(tmp_path, serve, monkeypatch):
    storm = Storm(tmp_path, serve, pd.date_range("2001-03-01", periods=12, freq="2h"))
    storm.addresses["jsoc"] = storm.server.address
    frames = [
        each | {"archive": "jsoc"} if "mdi" in each["path"] else each for each in storm.frames
    ]
    write_json(storm.list, {"frames": frames})
    open_now = Counter()
    seen = []
    all_at_once = threading.Event()
    fetch = Archive.fetch

    def counted(archive, *arguments):
        open_now.update([archive.name])
        seen.append(open_now.copy())
        if open_now == {"sdac": 4, "jsoc": 1}:
            all_at_once.set()
        all_at_once.wait(5)
        try:
            return fetch(archive, *arguments)
        finally:
            open_now.subtract([archive.name])

    monkeypatch.setattr(Archive, "fetch", counted)
    assert "used" in set(storm.build(connections=4))
    assert all_at_once.is_set() and len(storm.server.requests) == len(frames)
    assert all(each["sdac"] <= 4 and each["jsoc"] <= 1 for each in seen)


def test_level_1_in_a_stored_list_is_not_downloaded(storm):
    level_1 = storm.frames[-2] | {"path": "lasco/level_1/25299383.fts"}
    write_json(storm.list, {"frames": [*storm.frames, level_1]})
    assert set(storm.build()) == {"used"}
    assert not any("level_1" in path for path in storm.server.requests)


def test_raw_frames_can_be_deleted_but_never_the_users_own(storm):
    storm.build(delete_raw=1)
    assert storm.raw_frames() == [] and len(image_references([storm.cube])) == 3
    own = [
        each | {"archive": None, "path": str(storm.served / each["path"])} for each in storm.frames
    ]
    write_json(storm.list, {"frames": own})
    assert set(storm.build(delete_raw=1)) == {"used"}
    assert len(list(storm.served.iterdir())) == len(own)


def test_refresh_asks_again_for_the_frames_of_a_missing_step(storm, monkeypatch):
    def changes_the_list():
        before = read_json(storm.list)
        folders = [storm.folder / "downloads", storm.folder / "manifests", str(storm.list.parent)]
        refresh.run(365, storm.addresses, 0, 0, 5, *folders)
        return read_json(storm.list) != before

    monkeypatch.setattr(refresh_frames, "search_days", lambda *_: [])
    only_frame = storm.served / "c2_20010301_0240.fits"
    whole = only_frame.read_bytes()
    only_frame.write_bytes(whole[:3000])
    (storm.served / "c2_20010301_0210.fits").unlink()
    storm.build()
    assert len(image_references([storm.cube])) == 2
    assert not changes_the_list()
    only_frame.write_bytes(whole)
    assert changes_the_list()
    storm.build()
    assert len(image_references([storm.cube])) == 3
    assert not changes_the_list()
