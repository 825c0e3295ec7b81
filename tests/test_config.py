import re

import pytest
import yaml

from project import ROOT
from ringcast.config import schema
from ringcast.config.load import addresses, read_config
from ringcast.errors import RingcastError
from ringcast.planning.plan import Plan
from ringcast.planning.source import imports, modules_in


def plan(**overrides):
    return Plan(
        read_config(ROOT, yaml.safe_load((ROOT / "config/config.yaml").read_text()) | overrides),
        ROOT,
        None,
    )


def test_the_default_studies_and_their_folds():
    found = plan()
    folds = {name: len(found.studies[name].folds) for name in found.expected}
    assert folds == {
        "symh": 1,
        "symh_loso": 42,
        "dst_rnn": 5,
        "dst_boosted": 66,
        "dst_bagging": 1,
        "dst_day_ahead": 51,
        "dst_soho": 51,
        "dst_arena": 6,
    }


@pytest.mark.parametrize(
    "overrides, message",
    [
        ({"mirorr": "x"}, "mirorr: unknown key"),
        ({"mirror": "no/such/folder"}, "there is no folder"),
        ({"skip": "dst_sho"}, "Did you mean 'dst_soho'"),
        ({"models": {"gbm_i1": {"treees": 3}}}, "models.gbm_i1.treees: unknown key"),
        (
            {"studies": {"symh_loso": {"models": ["persistence", "burton", "ann"]}}},
            "'ann' needs bz_gse",
        ),
        (
            {"studies": {"symh_loso": {"models": ["persistence", "burton", "cnn_ls"]}}},
            "'cnn' needs images",
        ),
        (
            {"studies": {"dst_bagging": {"split": {"test": [["2017-01-01", "2016-01-01"]]}}}},
            "before it starts",
        ),
        (
            {
                "studies": {
                    "dst_bagging": {
                        "split": {
                            "train": [["1900-01-01", "1901-01-01"]],
                            "test": [["1902-01-01", "1903-01-01"]],
                        }
                    }
                }
            },
            "has no data",
        ),
        ({"models": {"<b>mine</b>": {"method": "burton"}}}, "<b>mine</b>"),
        ({"studies": {"dst_arena": {"leads_minutes": [90]}}}, "multiple of the 60-minute step"),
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


def test_the_manual_has_every_key():
    manual = (ROOT / "docs/configuration.md").read_text()
    classes = [value for value in vars(schema).values() if hasattr(value, "model_fields")]
    assert [
        key for each in classes for key in each.model_fields if not re.search(rf"\b{key}\b", manual)
    ] == []


# Each may import only those before it, and itself.
LAYERS = [
    "errors files tables settings windows",
    "archives",
    "formats",
    "series",
    "storms folds",
    "simulate",
    "scores",
    "building_blocks",
    "explanations",
    "report",
    "models",
    "model_runs",
    "config",
    "analyses operation planning",
    "stages cli",
]
FAR_FROM_MODELS = {"archives", "formats", "simulate", "scores", "report"}
APART = {
    "formats": {"archives"},
    "series": {"archives", "formats"},
    "report": {"building_blocks"},
    "building_blocks": FAR_FROM_MODELS,
    "models": FAR_FROM_MODELS,
}


def test_imports_run_one_way():
    level = {room: n for n, rooms in enumerate(LAYERS) for room in rooms.split()}
    library = ROOT / "workflow"
    modules = [
        ".".join(path.relative_to(library).with_suffix("").parts)
        for path in library.glob("ringcast/**/[!_]*.py")
    ]
    assert len(modules) > len(modules_in("models"))
    for module in modules:
        room = module.split(".")[1]
        for other in imports(module):
            used = other.split(".")[1]
            assert level[used] <= level[room] and used not in APART.get(room, ()), (
                f"{module} imports {other}"
            )
