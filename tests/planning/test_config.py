"""The config: its mistakes, its manual, and what the Snakefile makes of it."""

import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
import yaml
from snakemake.utils import update_config

from project import ROOT
from ringcast.errors import RingcastError
from ringcast.planning.config import schema
from ringcast.planning.config.load import addresses, read_config
from ringcast.planning.plan import Plan

BASELINES = ["persistence", "burton"]
REALTIME = ["last_dst", "archive_way", "ringcast_realtime"]
BACKWARDS = ["2017-01-01", "2016-01-01"]
BEFORE_OMNI = {"train": [["1900-01-01", "1901-01-01"]], "test": [["1902-01-01", "1903-01-01"]]}
KP_MODELS = ["persistence", "kp_trees", "ringcast_kp"]
HOURLY = {
    "series": "omni_1h",
    "leads_minutes": [60],
    "split": {"kind": "years", "blocks": [[2001], [2002], [2003]], "validation": [2, 3, 1]},
    "models": ["persistence"],
}
GIC = {"column": "gic", "stormy": "high", "quiet": 1, "levels": {"high": 10}}


def plan(**overrides):
    values = yaml.safe_load((ROOT / "config/config.yaml").read_text()) | overrides
    return Plan(read_config(ROOT, values), ROOT, checkpoints=None)


def with_study(name, **keys):
    return {"studies": {name: keys}}


@pytest.mark.parametrize(
    "study, model, trains, forecasts",
    [
        ("dst_soho", "cnn", 1, 1),
        ("dst_soho", "cnn_ls", 0, 0),
        ("dst_soho", "climatology", 0, 0),
        ("dst_arena", "persistence", 0, 0),
        ("dst_arena", "gbm", 0, 0),
        ("dst_arena", "boosted", 1, 1),
        ("dst_arena", "ringcast", 1, 0),
    ],
)
def test_only_networks_ask_for_a_gpu(study, model, trains, forecasts):
    found = plan(device="cuda")
    job = SimpleNamespace(study=study, model=model, fold="any")
    assert (found.training.gpu(job), found.training.gpu_to_forecast(job)) == (trains, forecasts)
    assert ('"cuda"' in found.model_params.train_model(job)) == trains
    assert ('"cuda"' in found.model_params.predict_folds(job)) == forecasts


def test_only_the_studies_of_protocols_look_ahead_and_none_runs_unasked():
    studies = plan().config.studies
    leaking = {name for name, study in studies.items() if study.leaks}
    endings = ("random", "protocols", "smoothed", "kept_in")
    assert leaking == {f"dst_boosted_{ending}" for ending in endings}
    assert all(studies[name].optional for name in leaking)


@pytest.mark.parametrize("other", ["dst_boosted_smoothed", "dst_boosted_kept_in"])
def test_no_study_inherits_a_protocol_that_looks_ahead(other):
    with pytest.raises(RingcastError, match="trained_in"):
        plan(**with_study("mine", trained_in=other, catalogue="config/storms/dst_66.tsv"))


def test_the_default_studies_and_their_folds():
    found = plan()
    folds = {name: len(found.studies[name].fold_names) for name in found.expected}
    assert folds == {
        "symh": 1,
        "symh_loso": 42,
        "dst_rnn": 5,
        "dst_boosted_full": 66,
        "dst_bagging": 1,
        "dst_day_ahead": 51,
        "dst_outlook": 7,
        "dst_soho": 51,
        "dst_arena": 6,
        "dst_cycle25": 1,
        "dst_three_days": 1,
        "dst_realtime": 1,
        "symh_realtime": 1,
        "kp": 1,
        "kp_three_days": 1,
    }


@pytest.mark.parametrize(
    "overrides, message",
    [
        ({"mirorr": "x"}, "mirorr: unknown key"),
        ({"mirror": "no/such/folder"}, "mirror: .*no/such/folder"),
        ({"archives": {"donki": "http://127.0.0.1:1/?api_key=K"}}, "archives.donki: .*no key"),
        ({"skip": "dst_sho"}, "Did you mean 'dst_soho'"),
        ({"models": {"gbm_i1": {"treees": 3}}}, "models.gbm_i1.treees: unknown key"),
        (with_study("symh_loso", models=[*BASELINES, "ann"]), "'ann' needs bz_gse"),
        (with_study("symh_loso", models=[*BASELINES, "cnn_ls"]), "'cnn' needs images"),
        (with_study("dst_bagging", split={"test": [BACKWARDS]}), "before it starts"),
        (with_study("dst_bagging", split=BEFORE_OMNI), "has no data"),
        ({"models": {"<b>mine</b>": {"method": "burton"}}}, "<b>mine</b>"),
        (with_study("dst_arena", leads_minutes=[90]), "leads_minutes: .*60-minute"),
        (with_study("dst_realtime", leads_minutes=[90]), "whole hours for Dst"),
        (with_study("dst_realtime", series="omni_1h"), "realtime: .*ace_5min"),
        (with_study("dst_realtime", entries={"mine": "README.md"}), "cannot be scored"),
        (with_study("symh_loso", models=[*BASELINES, "last_dst"]), "'last_dst'.*`realtime`"),
        (with_study("symh_realtime", models=[*REALTIME, "burton"]), "'burton'.*published"),
        (with_study("dst_arena", catalogue=None), "either `catalogue`.*`detect`"),
        (with_study("dst_rnn", catalogue="storms.tsv"), "no `catalogue`.*`detect`"),
        (with_study("dst_rnn", split={"validation": [1, 1, 1, 1, 1]}), "another block"),
        (with_study("dst_rnn", split={"validation": [2, 1]}), "another block"),
        (with_study("kp", target="ap"), "unknown target 'ap'"),
        (with_study("kp", leads_minutes=[60]), "leads_minutes: .*180-minute"),
        (with_study("kp", threshold=-100), "threshold: .*G1 or above|threshold: .*such as 5"),
        (with_study("kp", threshold=10), "threshold: .*no further than 9"),
        (with_study("kp", models=[*KP_MODELS, "burton"]), "'burton' cannot forecast Kp"),
        (with_study("kp", models=[*KP_MODELS, "ringcast"]), "'ringcast' cannot forecast Kp"),
        (with_study("kp", target="ae"), "'ringcast_kp' cannot forecast AE"),
        (with_study("dst_arena", target="symh"), "omni_1h has no SYM-H"),
        (with_study("mine", **HOURLY, target="hp30"), "no archive has Hp30"),
        (with_study("mine", **HOURLY, target=GIC | {"quiet": 20}), "`levels` must be .*above 20"),
        (with_study("mine", **HOURLY, target=GIC | {"column": "bz"}), "another name"),
    ],
)
def test_mistakes_get_one_message(overrides, message):
    with pytest.raises(RingcastError, match=message):
        plan(**overrides)


def test_a_mirror_stands_in_for_every_archive(tmp_path):
    found = plan(mirror=str(tmp_path), archives={"cdaw": "http://127.0.0.1:1"})
    assert addresses(found.config)["spdf"] == f"{tmp_path.as_uri()}/spdf/"
    assert addresses(found.config)["cdaw"] == "http://127.0.0.1:1/"
    assert "dst_soho" not in found.studies


# Where the manual must list each class's keys: under this heading, and then in this row if any.
PLACES = {
    schema.Config: ("Top-level keys", None),
    schema.Archives: ("Top-level keys", "archives"),
    schema.Network: ("Top-level keys", "network"),
    schema.Study: ("A study", None),
    schema.Gaps: ("A study", "gaps"),
    schema.Detection: ("A study", "detect"),
    schema.OwnTarget: ("A target of your own", None),
    schema.Images: ("A study", "images"),
    schema.Realtime: ("A study", "realtime"),
    schema.Section: ("A study", "sections"),
    schema.FixedSplit: ("A split", "fixed"),
    schema.StormSplit: ("A split", "leave_one_out"),
    schema.GroupSplit: ("A split", "groups"),
    schema.RandomSplit: ("A split", "random_rows"),
    schema.KeptInSplit: ("A split", "kept_in"),
    schema.YearSplit: ("A split", "years"),
    schema.DateSplit: ("A split", "dates"),
    schema.ModelEntry: ("A model", None),
    schema.Paper: ("A paper", None),
}


def keys_in_the_manual(heading, row):
    """List the keys that head the rows of a section's table, or else those within one row."""
    manual = (ROOT / "docs/configuration.md").read_text()
    section = manual.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    cells = dict(re.findall(r"^\| (`.*?) \|(.*)", section, re.MULTILINE))
    return set(re.findall(r"`(\w+)`", cells[f"`{row}`"] if row else " ".join(cells)))


def test_the_manual_has_every_key():
    classes = {value for value in vars(schema).values() if hasattr(value, "model_fields")}
    assert classes - {schema.Strict} == set(PLACES)
    for each, (heading, row) in PLACES.items():
        keys = set(each.model_fields) - {"kind"}  # a split's kind heads its row
        listed = keys_in_the_manual(heading, row)
        assert keys <= listed if row else keys == listed, each


def test_the_snakefile_imports_nothing_heavy():
    """Run its imports and its plan without Snakemake, whose Slurm plugin imports pandas."""
    snakefile = (ROOT / "Snakefile").read_text()
    lines = re.findall(r"^(?:from|import) (?!snakemake).*", snakefile, re.MULTILINE)
    lines += ["load_plan({}, '.', None)", "print(*sys.modules)"]
    command = [sys.executable, "-c", "\n".join(lines)]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    imported = set(printed.split())
    assert {"ringcast.methods.trees.settings", "ringcast.methods.images.settings"} <= imported
    assert imported & {"pandas", "numpy", "torch", "xgboost", "sunpy"} == set()


def test_the_params_of_downloads_are_as_released():
    """Any change to this text makes every user download everything again."""
    params = plan().data_params
    wildcards = SimpleNamespace(series="omni_1h", span="2001-01-01_2001-12-31")
    shared = '"code": "e3b0c44298fc1c14", "days": ["2001-01-01", "2001-12-31"]'
    assert params.search_frames(wildcards) == "{" + shared + "}"
    assert params.download_files(wildcards) == (
        '{"addresses": {"spdf": "https://spdf.gsfc.nasa.gov/pub/data/"}, '
        + shared
        + ', "products": ["omni_hourly"]}'
    )


def test_the_quick_demo_has_fewer_pages_and_the_same_settings(tmp_path, monkeypatch, archive):
    shutil.copytree(archive / "storms", tmp_path / "archive/storms")
    (tmp_path / "archive/soho").mkdir()
    monkeypatch.chdir(tmp_path)
    overrides = {}
    update_config(overrides, yaml.safe_load((ROOT / "config/demo.yaml").read_text()))
    whole = Plan(read_config(ROOT, overrides), ROOT, None)
    update_config(overrides, yaml.safe_load((ROOT / "config/demo_quick.yaml").read_text()))
    quick = Plan(read_config(ROOT, overrides), ROOT, None)
    assert set(quick.pages(["all"])) < set(whole.pages(["all"]))
    assert set(quick.studies) == set(whole.studies)  # the others still run if named
    for name, plan in quick.studies.items():  # so the tests of the whole demo speak for it
        for model, settings in plan.settings.items():
            assert settings == whole.studies[name].settings[model]
