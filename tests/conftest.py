import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import ringcast
from loopback import Server
from ringcast.series.gaps import fill_gaps
from ringcast.series.physics import derive
from ringcast.simulate.weather import simulate
from ringcast.simulate.wind_files import with_gaps
from ringcast.watch.playback import simulated_playback
from watching import Rig

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
QUICK_START = Path(__file__).parent / "quick_start"

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=1500)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests that are marked slow")


def pytest_configure():
    """Settings for speed, which the workers and all that they start inherit."""
    paths = [str(QUICK_START), *filter(None, [os.environ.get("PYTHONPATH")])]
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--all"):
        for item in items:
            if item.get_closest_marker("slow"):
                item.add_marker(pytest.mark.skip(reason="slow; `./run test --all` runs it"))


@pytest.fixture(scope="session", autouse=True)
def away_from_the_archives(tmp_path_factory):
    """A command that fetches by mistake finds an empty mirror, and not NASA."""
    os.environ["RINGCAST_MIRROR"] = str(tmp_path_factory.mktemp("empty mirror"))


@pytest.fixture(scope="session")
def real():
    folder = os.environ.get("RINGCAST_REAL_DATA")
    if not folder:
        pytest.skip(
            "needs real measurements: set RINGCAST_REAL_DATA to a folder with archive/, "
            "broadcast/ and samples/"
        )
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    from ringcast.simulate.archive import write_archive  # the small environment has no astropy

    folder = tmp_path_factory.mktemp("simulated") / "archive"
    write_archive(folder, images=False)
    return folder


@pytest.fixture(scope="session")
def five_minutes():
    """A simulated year of wind and SYM-H."""
    return with_gaps(simulate(2001, 1, seed=1)[0], seed=1).round(2)


@pytest.fixture(scope="session")
def hourly(five_minutes):
    table = five_minutes.resample("h").mean().round(1).rename(columns={"symh": "dst"})
    return table.assign(bz_gse=table["bz"])


@pytest.fixture(scope="session")
def prepare():
    def prepare(table, method="hold"):
        wind = table.drop(
            columns=["dst", "images", "halo_speed", "partial_halo_speed"], errors="ignore"
        )
        return derive(
            fill_gaps(wind, method, pd.Timedelta(hours=6)).join(table.drop(columns=wind.columns))
        )

    return prepare


@pytest.fixture
def read(tmp_path):
    """`ringcast.read` on a file named "data" with this content, by time."""

    def read(content, **hints):
        path = tmp_path / "data"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ringcast.read(path, **hints).set_index("time")

    return read


@pytest.fixture
def serve():
    servers = []

    def serve(folder):
        servers.append(Server(folder))
        return servers[-1]

    yield serve
    for server in servers:
        server.stop()


@pytest.fixture
def browser():
    paths = [path for path in map(shutil.which, BROWSERS) if path]
    if not paths:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright:
        expect.set_options(timeout=30_000)  # ms; other tests may be filling the cores
        yield playwright.chromium.launch(executable_path=paths[0])


@pytest.fixture(scope="session")
def playback():
    """A simulated month, whose storm reaches -178 nT on 24 January at 05:00."""
    return simulated_playback(days=30, seed=1)[0]


@pytest.fixture
def rig(tmp_path, playback):
    with Rig(tmp_path / "watch", playback) as rig:
        yield rig
