"""What the releases stored still opens, and their models forecast as they did.

The fixtures are simulated, and were written by the released code: see README.md.
"""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import ringcast
from made_up_study import cells
from project import Project
from ringcast.analyses.contributions import read_contributions
from ringcast.errors import RingcastError
from ringcast.folds.splits import UnpurgedFold, read_folds
from ringcast.methods.baselines.settings import CmeCatalogueSettings, DstNowSettings
from ringcast.methods.images.cnn import Cnn
from ringcast.methods.outlook import ringcast_outlook
from ringcast.methods.recurrent import recurrent
from ringcast.methods.ring_current import features as ring_features
from ringcast.methods.ring_current import wind_features
from ringcast.methods.ring_current.realtime import features as realtime_features
from ringcast.methods.shared.change_model import ChangeModel
from ringcast.methods.trees.gbm import BoostedTrees
from ringcast.series.images.cubes import image_references, load_images
from ringcast.series.physics import calendar
from ringcast.storage.tables import read_csv, read_table
from ringcast.training.registry import method_names
from ringcast.training.store import load_model, save_model
from ringcast.watch.alerts import Notifier
from ringcast.watch.store import Store

pytestmark = pytest.mark.xdist_group("stored_formats")

RELEASE = Path(__file__).parent
STORED = RELEASE / "simulated"
RESULTS = STORED / "study/results/pinned"
SECOND = RELEASE / "20722e2/simulated"
RELEASES = {"b1115e2": STORED, "20722e2": SECOND, "05b7704": RELEASE / "05b7704/simulated"}
MODELS = {
    f"{commit}-{path.parents[1].name}-{path.parent.name}": path.parent
    for commit, folder in RELEASES.items()
    for path in sorted(folder.glob("models/*/*/model.json"))
}
MANIFEST = "data/manifests/ace_5min/2001-01-20_2001-01-20.json"
MIRROR = "http://MIRROR/"  # stands for the mirror's address in the stored files

# Another processor rounds float32 differently.
TOLERANCE_NT = 1e-3
TOLERANCE_OF_PROBABILITY = 1e-5


def model_inputs(folder):
    series = pd.read_parquet(folder / "inputs.parquet")
    if (folder / "cube.nc").exists():
        series["images"] = image_references([folder / "cube.nc"])
    return series


@pytest.mark.parametrize("folder", MODELS.values(), ids=MODELS)
def test_a_saved_model_forecasts_as_it_did(folder):
    assert_forecasts_as_stored(load_model(folder), folder)


def assert_forecasts_as_stored(model, folder):
    stored = pd.read_parquet(folder.parent / "forecasts.parquet")
    stored = stored[stored["model"] == folder.name]

    forecast = model.predict(model_inputs(folder.parent), stored.index.unique())

    assert set(forecast) == set(stored["column"])
    for column, rows in stored.groupby("column"):
        expected = rows.drop(columns=["model", "column"])
        tolerance = TOLERANCE_OF_PROBABILITY if column == "probability" else TOLERANCE_NT
        np.testing.assert_allclose(
            forecast[column].astype(float), expected, atol=tolerance, rtol=0, err_msg=column
        )


def reorder_all_features(monkeypatch):
    """As if every method's code had its features the other way round, and some had a new one."""

    def change(owner, name, how):
        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: how(function(*arguments)))

    for module in (ring_features, realtime_features):
        change(module, "_features", lambda pairs: with_a_new_one(list(pairs)[::-1]))
    change(ringcast_outlook, "state_features", lambda table: table.iloc[:, ::-1].assign(new=1.0))
    change(ringcast_outlook, "cmes_under_way", with_cme_features_reversed)
    monkeypatch.setattr(ringcast_outlook, "READINESS", ringcast_outlook.READINESS[::-1])
    change(recurrent, "calendar", lambda table: table.iloc[:, ::-1])
    for settings in (DstNowSettings, CmeCatalogueSettings):
        change(settings, "columns", lambda names: names[::-1])
    for model in (ChangeModel, BoostedTrees, Cnn):
        change(model, "available_features", lambda names: names[::-1])


def with_a_new_one(pairs):
    return [("new", pairs[0][1] + 100), *pairs]


def with_cme_features_reversed(cmes):
    return cmes._replace(strength=cmes.strength.iloc[:, ::-1], transit=cmes.transit.iloc[:, ::-1])


@pytest.mark.parametrize("folder", MODELS.values(), ids=MODELS)
def test_the_order_of_the_features_in_the_code_changes_no_forecast(folder, tmp_path, monkeypatch):
    save_model(load_model(folder), tmp_path / "with_names")
    reorder_all_features(monkeypatch)
    assert_forecasts_as_stored(load_model(folder), folder)
    assert_forecasts_as_stored(load_model(tmp_path / "with_names"), folder)


@pytest.mark.parametrize(
    "name", ["dst/ringcast", "dst_realtime/ringcast_realtime", "dst/recurrent_lstm"]
)
def test_a_model_is_refused_once_the_code_has_lost_one_of_its_features(name, tmp_path, monkeypatch):
    folder = SECOND / "models" / name
    save_model(load_model(folder), tmp_path / "with_names")
    monkeypatch.setattr(recurrent, "calendar", lambda times: calendar(times).add_prefix("new_"))
    monkeypatch.setattr(wind_features, "season", lambda times, by: [])
    monkeypatch.setattr(realtime_features, "season", lambda times, by: [])
    for stored in (folder, tmp_path / "with_names"):
        with pytest.raises(RingcastError, match=f"{stored.name} .* no longer has: year_sin, year"):
            load_model(stored)


def test_every_released_method_has_a_saved_model():
    saved = {json.loads((each / "model.json").read_text())["method"] for each in MODELS.values()}
    assert len(saved) == 25 and saved <= set(method_names())


@pytest.mark.parametrize(
    ("path", "shape"),
    [
        (STORED / "study/data/series/pinned.parquet", (2880, 22)),
        (RESULTS / "forecasts/trees.parquet", (578, 6)),
        (RESULTS / "storms.parquet", (3, 16)),
    ],
    ids=["series", "forecasts", "storms"],
)
def test_a_table_opens_whole(path, shape):
    table = read_table(path)
    as_written = pd.read_parquet(path)
    assert table.shape == shape
    assert table.attrs == as_written.attrs
    pd.testing.assert_frame_equal(table, as_written)


def test_the_scores_open_whole():
    path = RESULTS / "scores.csv"
    scores = read_csv(path, text=["model", "storm"])
    pd.testing.assert_frame_equal(scores, pd.read_csv(path, dtype={"storm": str}))


def test_the_folds_open_whole():
    folds = read_folds(RESULTS / "folds.json")
    assert list(folds) == ["fixed"]
    fold = folds["fixed"]
    assert [window.storm for window in fold.train] == ["1"]
    assert fold.validation == []
    assert [(window.storm, window.start, window.end) for window in fold.test] == [
        ("5", datetime(2001, 3, 22, 12), datetime(2001, 3, 23, 12)),
        ("6", datetime(2001, 4, 6, 12), datetime(2001, 4, 7, 12)),
    ]


def test_the_folds_of_a_random_split_open_unpurged():
    (fold,) = read_folds(SECOND / "study/results/pinned_random/folds.json").values()
    assert isinstance(fold, UnpurgedFold)
    assert len(fold.train) > len(fold.test) > 3


@pytest.mark.parametrize("commit", ["20722e2", "05b7704"])
@pytest.mark.slow
def test_a_watcher_carries_on_with_a_stored_record(rig, commit):
    shutil.copytree(RELEASES[commit] / "watch", rig.folder)
    with closing(sqlite3.connect(rig.folder / "watch.sqlite")) as record:
        names = pd.read_sql("SELECT name FROM sqlite_master WHERE type = 'table'", record)["name"]
    stored = {name: rig.table(name) for name in names if name != "state"}
    alerts = rig.table("alerts")
    latest = rig.latest()

    rig.start(notifier=Notifier(["true"]))
    for name, rows in stored.items():
        pd.testing.assert_frame_equal(rig.table(name)[list(rows)], rows)
    assert set(rig.table("forecasts")["model"]) == {"ringcast"}
    assert rig.round(pd.Timestamp("2001-01-24 03:40")) == []

    assert len(rig.table("forecasts")) > len(stored["forecasts"]) > 50
    assert rig.latest()["track_record"][0]["forecasts"] >= latest["track_record"][0]["forecasts"]
    pd.testing.assert_frame_equal(rig.table("alerts"), alerts)  # it knows that storm already
    assert key_paths(latest) <= key_paths(rig.latest())


def test_a_migration_that_fails_leaves_the_record_as_it_was(tmp_path):
    path = Path(shutil.copy(RELEASES["05b7704"] / "watch/watch.sqlite", tmp_path))
    with closing(sqlite3.connect(path)) as record:
        record.execute("ALTER TABLE chances_by_then ADD COLUMN of_the_user")
    before = path.read_bytes()
    with pytest.raises(RingcastError, match="watch.sqlite.* left as it is"):
        Store(path)
    assert path.read_bytes() == before


def key_paths(value, path=""):
    """Such as .forecasts.dst.leads.q05"""
    if isinstance(value, list):
        return {found for each in value for found in key_paths(each, path)}
    if isinstance(value, dict):
        return {found for key in value for found in key_paths(value[key], f"{path}.{key}")}
    return {path}


def test_the_cube_opens_whole():
    references = image_references([STORED / "models/dst/cube.nc"])
    images = load_images(references)
    assert references.index[0] == pd.Timestamp("2001-05-21 21:00")
    assert images.shape == (24, 3, 8, 8)
    assert images.mean(axis=(0, 2, 3)) == pytest.approx([0.497747, 0.524051, 0.499182], abs=1e-5)


def test_the_contributions_open_whole():
    parts = read_contributions(RESULTS / "analyses/contributions/trees", "contribution", 60)
    forecasts = pd.read_parquet(RESULTS / "forecasts/trees.parquet")
    assert list(parts) == ["symh", "bz", "speed"]
    assert list(parts.index.get_level_values("storm")) == list(forecasts["storm"])
    # What the inputs leave of each forecast is the model's one base value.
    base = forecasts["forecast"].to_numpy() - parts.sum(axis=1).to_numpy()
    assert np.ptp(base) < 0.01


@pytest.fixture
def server(serve, tmp_path):
    """A mirror that holds the stored downloads, where their records say that they came from."""
    for record in STORED.glob("download/data/downloads/*/*.json"):
        address = json.loads(record.read_text())["address"]
        served = tmp_path / "mirror" / address.removeprefix(MIRROR)
        served.parent.mkdir(parents=True)
        shutil.copy(record.with_suffix(""), served)
    return serve(tmp_path / "mirror")


@pytest.fixture
def project(server, tmp_path):
    """The present workflow, with the study that the release ran."""
    project = Project(tmp_path / "project", server.address)
    study = yaml.safe_load((RELEASE / "study.yaml").read_text())
    project.config["simulated"] = study["simulated"]
    project.config["studies"] = study["studies"]
    project.config["models"] |= study["models"]
    shutil.copy(RELEASE / "storms.tsv", project.folder)
    return project


def restore(stored, folder, address):
    """Copy what the release left, as if it had come from the mirror at this address."""
    for path in filter(Path.is_file, stored.rglob("*")):
        copy = folder / path.relative_to(stored)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(path.read_bytes().replace(MIRROR.encode(), address.encode()))


def assert_has_the_released_rows(path, released):
    """The releases lack the peak's errors, and gave intervals to scores from one storm."""
    now = pd.read_csv(path)
    now = now[~now["metric"].str.startswith("peak_")].reset_index(drop=True)
    expected = pd.read_csv(released)
    if "low" in now:
        is_blanked = now["low"].isna() & expected["low"].notna()
        assert not is_blanked[now["metric"].isin(["rmse", "mae", "bias"])].any()
        expected.loc[is_blanked, ["low", "high"]] = np.nan
    pd.testing.assert_frame_equal(now, expected)


def test_a_released_study_loads_and_scores_from_python():
    scores = ringcast.score(ringcast.load_forecasts(RESULTS))
    both = pd.read_csv(RESULTS / "scores.csv", dtype={"storm": "string"}).merge(
        scores, how="left", on=["model", "lead_minutes", "scope", "storm", "metric"]
    )
    assert both["value_y"].tolist() == pytest.approx(both["value_x"].tolist(), rel=1e-5)


@pytest.mark.slow
def test_stored_forecasts_score_as_they_did(project):
    results = project.folder / "results/pinned"
    shutil.copytree(RESULTS, results, ignore=shutil.ignore_patterns("*.csv"))
    project.run("results/pinned/scores.csv", "--allowed-rules", "score_forecasts")
    assert_has_the_released_rows(results / "scores.csv", RESULTS / "scores.csv")


@pytest.mark.slow
def test_the_second_releases_forecasts_score_as_they_did(project):
    study = yaml.safe_load((SECOND.parent / "study.yaml").read_text())
    project.config["studies"] = study["studies"]
    project.config["models"] |= study["models"]
    stored = SECOND / "study/results"
    results = project.folder / "results"
    shutil.copytree(stored, results, ignore=shutil.ignore_patterns("*.csv"))
    targets = [f"results/{name}/scores.csv" for name in study["studies"]]
    project.run(*targets, "--allowed-rules", "score_forecasts")
    project.run("results/report/index.html", "--allowed-rules", "write_first_page")
    for name in ("pinned_realtime/scores", "pinned_random/scores"):
        assert_has_the_released_rows(results / f"{name}.csv", stored / f"{name}.csv")
    assert "pinned_realtime/index.html" in project.first_page()


@pytest.mark.slow
def test_the_first_page_shows_a_stored_summary(project):
    report = project.folder / "results/report"
    shutil.copytree(STORED / "study/results/report", report)
    project.run("results/report/index.html", "--allowed-rules", "write_first_page")
    assert cells((report / "index.html").read_text())[0].text.startswith("persistence")
    assert "5 (-258 nT, Mar 2001)" in (report / "explorer.html").read_text()


def test_an_upgrade_does_not_repeat_a_download_job(project, server):
    restore(STORED / "download/data", project.folder / "data", server.address)
    restore(STORED / "download/snakemake", project.folder / ".snakemake", server.address)
    assert project.due(MANIFEST) == set()


def test_a_repeated_job_keeps_the_stored_downloads(project, server):
    restore(STORED / "download/data", project.folder / "data", server.address)
    manifest = project.folder / MANIFEST
    as_released = json.loads(manifest.read_text())
    manifest.unlink()

    project.run(MANIFEST)

    assert json.loads(manifest.read_text()) == as_released
    assert [path for path in server.requests if path.endswith(".cdf")] == []


def test_the_download_jobs_have_the_released_commands(project, server):
    released = (STORED / "download_commands.txt").read_text()
    targets = re.findall(r"--output (\S+)", released)
    printed = project.run(*targets, "--dry-run", "--printshellcmds")
    commands = re.findall(r"python3 -m ringcast.*", printed.replace(server.address, MIRROR))
    assert sorted(commands) == released.splitlines()
