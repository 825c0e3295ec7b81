"""A study that is `like` another, and the studies that retrain the shipped models."""

from datetime import date, datetime, timedelta
from types import SimpleNamespace

import pytest

from project import ROOT
from ringcast.errors import RingcastError
from ringcast.folds.splits import fold_of_all_data
from ringcast.planning.config.load import read_config
from ringcast.planning.plan import Plan
from ringcast.planning.retraining import SHIPPED

RIDGE = {"method": "sklearn", "estimator": "sklearn.linear_model.Ridge", "inputs": ["bz", "kp"]}
BUILT_IN = read_config(ROOT, {}).studies


def plan(studies=None, **keys):
    config = read_config(ROOT, {"studies": studies or {}, "models": {"ridge": RIDGE}, **keys})
    return Plan(config, ROOT, checkpoints=None)


def trained_in(planned, model, study="mine"):
    """Follow a model's first fold back through its copies."""
    folder, *_ = planned.inputs.trained_folds(SimpleNamespace(study=study, model=model))
    fold = folder.rpartition("/")[2]
    while "/models/" in folder:
        study = folder.removeprefix("results/").partition("/models")[0]
        if not planned.fold_sets.are_copied(study, model):
            break
        folder = planned.fold_sets.original(SimpleNamespace(study=study, model=model, fold=fold))
    return study


def test_it_takes_the_data_and_models_and_adds_or_leaves_out_some():
    planned = plan(
        {
            "mine": {
                "like": "dst_cycle25",
                "models": ["ridge"],
                "without": ["burton", "boosted_full"],
            }
        }
    )
    mine, other = planned.config.studies["mine"], BUILT_IN["dst_cycle25"]
    for key in ("series", "catalogue", "detect", "split", "leads_minutes", "gaps", "settings"):
        assert getattr(mine, key) == getattr(other, key)
    assert set(other.models) - set(mine.models) == {"burton", "boosted_full"}
    assert (mine.models[-1], mine.baselines, mine.title) == ("ridge", ["persistence"], "")
    assert mine.sections[1].models == ["ringcast", "ridge"]
    assert [trained_in(planned, model) for model in ("ringcast", "ridge")] == [
        "dst_cycle25",
        "mine",
    ]
    assert planned.config.studies["dst_cycle25"] == other


def test_any_built_in_study_can_be_followed_with_only_its_first_model():
    studies = {
        f"my_{name}": {"like": name, "without": each.models[1:]} for name, each in BUILT_IN.items()
    }
    planned = plan(studies)
    for name, study in BUILT_IN.items():
        assert planned.studies[f"my_{name}"].study.models == study.models[:1]
        if planned.studies[name].trainer.fold_names:
            trainer = study.trained_in or study.shares_with or name
            assert trained_in(planned, study.models[0], f"my_{name}") == trainer


@pytest.mark.parametrize(
    "keys, again",
    [
        ({"title": "Mine", "seeds": [0, 1]}, []),
        ({"settings": {"ann": {"steps": 5}}}, ["bagging"]),  # of which it is a part
        ({"leads_minutes": [60]}, ["gbm", "bagging"]),
        ({"gaps": {"method": "linear"}}, ["gbm", "bagging"]),
        ({"detect": {"days": ["2003-01-01", "2003-12-31"]}}, ["gbm", "bagging"]),
        ({"seeds": [1]}, ["gbm", "bagging"]),
    ],
)
def test_a_model_is_trained_again_if_anything_that_trains_it_differs(keys, again):
    planned = plan({"mine": {"like": "dst_cycle25", **keys}})
    assert [model for model in ("gbm", "bagging") if trained_in(planned, model) == "mine"] == again


def test_chains_parts_seeds_and_skipping():
    studies = {"first": {"like": "dst_cycle25", "models": ["ridge"]}}
    studies["mine"] = {"like": "first", "seeds": [0, 1], "settings": {"ann": {"steps": 5}}}
    planned = plan(studies)
    assert [trained_in(planned, model) for model in ("gbm", "ridge")] == ["dst_cycle25", "first"]
    assert trained_in(planned, "gbm", "mine/seeds/1") == "mine/seeds/1"
    assert [trained_in(planned, part) for part in ("ann", "svr")] == ["mine", "dst_cycle25"]
    assert trained_in(plan(studies, skip=["dst_cycle25"]), "gbm", "first") == "first"


def test_sharing_is_the_same_for_any_model_and_a_circle_shares_nothing():
    keys = BUILT_IN["dst_cycle25"].model_dump(mode="json", exclude_unset=True)
    others = {"mine": "dst_cycle25", "a": "b", "b": "a", "c": "a"}
    planned = plan({name: keys | {"shares_with": other} for name, other in others.items()})
    assert [trained_in(planned, "gbm", name) for name in others] == ["dst_cycle25", "a", "b", "b"]


def test_the_cut_down_boosting_runs_only_if_named_and_trains_nothing_twice():
    planned = plan()
    by_default = {model for name in planned.expected for model in planned.studies[name].settings}
    assert not any(planned.config.models[model].cut_down for model in by_default)
    trainers = {trained_in(planned, model, "dst_boosted") for model in ("gru", "ringcast")}
    assert trainers == {"dst_boosted_full"}
    job = SimpleNamespace(study="dst_arena", model="boosted", fold="group_1")
    assert planned.inputs.model_parts(job) == ["results/dst_arena/models/gru/group_1"]


@pytest.mark.parametrize(
    "model, cause",
    [("bosted", "unknown model"), ("ridge", "needs kp"), ("last_dst", "only in a study with")],
)
def test_a_file_of_a_model_that_the_study_cannot_train_gets_one_message(model, cause):
    job = SimpleNamespace(study="dst_arena", model=model, fold="group_1")
    with pytest.raises(SystemExit, match=cause):
        plan().model_params.train_model(job)


@pytest.mark.parametrize(
    "study, cause",
    [
        ({"like": "dst_cycle26"}, "mine.like: unknown study"),
        ({"like": "mine"}, "like itself"),
        ({"like": "kp", "without": ["gru"]}, "'kp' has no model 'gru', but: persistence"),
        ({"like": "kp", "models": {"a": 1}}, "mine.models: give a list"),
        ({"trained_in": "dst_arena", "without": ["gru"]}, "mine.without: .*`like`"),
    ],
)
def test_mistakes(study, cause):
    with pytest.raises(RingcastError, match=cause):
        plan({"mine": study})


@pytest.mark.parametrize("until, models", [(date(2003, 11, 20), 7), (date(2026, 6, 30), 9)])
def test_retraining_reaches_up_to_the_day_and_no_target_lies_after_it(until, models):
    planned = plan(train_until=str(until))
    assert len(planned.retraining.all_retrained(None)) == models
    next_day = datetime.combine(until + timedelta(days=1), datetime.min.time())
    for name, study in planned.retraining.studies.items():
        assert name not in planned.studies  # it is no target, and has no page
        fold = fold_of_all_data(study.folds)
        ends = [window.end for window in (*fold.train, *fold.validation)]
        if realtime := study.study.realtime:
            ends.append(datetime.combine(realtime.hourly_days[1], datetime.max.time()))
        reach = timedelta(minutes=study.study.horizon_minutes + study.study.step_minutes)
        assert max(ends) + reach <= next_day
        assert "shipped_symh" in name or max(ends) > next_day - timedelta(days=5)
        original = planned.studies[name.partition("_until")[0]]
        assert study.task == original.task
        assert all(study.settings[model] == original.settings[model] for model in study.settings)


def test_every_shipped_model_can_be_retrained_and_knows_its_dates():
    files = ROOT.glob("workflow/ringcast/shipped/*/training_periods.json")
    assert {path.parent.name for path in files} == set(SHIPPED)
    assert {path.name for path in (ROOT / "workflow/ringcast/shipped").iterdir()} == set(SHIPPED)
