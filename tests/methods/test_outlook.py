"""The outlook: the catalogue's gaps, the model's parts, its page, and that it stays a hindcast."""

from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

import ringcast
from project import ROOT
from ringcast.cli import main
from ringcast.errors import RingcastError
from ringcast.folds.splits import Fold
from ringcast.forecasting.forecaster import SHIPPED
from ringcast.formats.cme import read_cme_events
from ringcast.methods.outlook.features import READINESS, cmes_under_way, state_features
from ringcast.methods.outlook.odds import Inputs, Weights, gradient, terms_of
from ringcast.models.base import Task
from ringcast.planning.config.load import read_config
from ringcast.report.page import Page
from ringcast.report.sections import outlook
from ringcast.series.kinds import CME_COLUMNS
from ringcast.series.outages import is_covered
from ringcast.series.windows import whole_days
from ringcast.simulate.weather import simulate
from ringcast.stages import resample
from ringcast.storage.files import checksum, write_json
from ringcast.storage.tables import read_table
from ringcast.targets import TARGETS
from ringcast.training.data import data_for
from ringcast.training.store import create_model, load_model, save_model

pytestmark = pytest.mark.xdist_group("outlook")

STEP = timedelta(hours=2)
LEAD = timedelta(hours=26)
TASK = Task("dst", 120, [1560], at_l1=False, gap_filling="hold", gap_limit_minutes=360, seed=0)
HINDCASTS = {"cme_catalogue": {}, "ringcast_outlook": {"penalties": [30], "inner_folds": 2}}
FOLD = Fold(
    train=[whole_days(date(2001, 1, 1), date(2001, 9, 30))],
    validation=[],
    test=[whole_days(date(2001, 10, 1), date(2001, 12, 31))],
)
CMES = list(CME_COLUMNS)


def every_6h(first, last):
    return pd.date_range(first, last, freq="6h")


def watched(cmes):
    bins = pd.date_range("2001-01-01", "2001-06-30", freq=STEP)
    return pd.Series(is_covered(bins, STEP, cmes), bins)


def test_a_long_silence_is_an_outage_and_a_short_one_a_quiet_sun():
    cmes = every_6h("2001-01-10", "2001-02-01")
    cmes = cmes.union(every_6h("2001-02-03", "2001-03-01"))
    known = watched(cmes.union(every_6h("2001-04-01", "2001-04-30 18:00")))
    assert not known[:"2001-01-09"].any()
    assert known["2001-01-10":"2001-03-03 12:00"].all()
    assert not known["2001-03-03 14:00":"2001-03-31"].any()
    assert known["2001-04"].all()
    assert not known["2001-05-01":].any()


@pytest.mark.parametrize("now", ["2001-03-02", "2001-03-10", "2001-04-05"])
@pytest.mark.parametrize("resumes_after", ["2h", "40D"])
def test_later_cmes_do_not_change_whether_a_bin_was_watched(now, resumes_after):
    now = pd.Timestamp(now)
    cmes = every_6h("2001-01-10", "2001-03-01").union(every_6h("2001-04-01", "2001-06-01"))
    later = pd.date_range(now + pd.Timedelta(resumes_after), periods=500, freq="h")
    changed = cmes[cmes < now + STEP].union(later)
    pd.testing.assert_series_equal(watched(cmes)[:now], watched(changed)[:now])


def test_the_grid_tells_no_cme_from_no_catalogue(tmp_path):
    file = tmp_path / "cme_catalogue/univ_all.txt"
    file.parent.mkdir()
    file.write_text(
        "2001/01/30  01:30:05   Halo    360   900  1 2 3  -4.0*  -----  -----  270  Poor\n"
        "2001/01/30  07:00:00     90     80   500\n"
        "2001/01/31  07:00:00     90     20   300\n"
    )
    listed = {"files": [{"name": file.name, "sha256": checksum(file)}]}
    write_json(tmp_path / "manifest.json", {"products": {"cme_catalogue": listed}})
    days = ["2001-01-01", "2001-02-28"]
    resample.run("omni_cme_2h", days, tmp_path / "manifest.json", tmp_path, tmp_path / "grid")
    grid = read_table(tmp_path / "grid")[CMES]
    assert grid.loc["2001-01-30 00:00"].tolist() == [900, 1, 0, 0, 0, 0]
    assert grid.loc["2001-01-30 06:00"].tolist() == [0, 0, 0, 0, 500, -1]
    assert (grid.loc["2001-01-31"] == 0).all(axis=None)
    assert grid[:"2001-01-29"].isna().all(axis=None)
    assert grid["2001-02-01":].isna().all(axis=None)


def test_sohos_real_outages_are_found(real):
    cmes = read_cme_events(next(real.glob("archive/cdaw/**/univ_all.txt"))).index
    bins = pd.date_range("1998", "2019-03", freq=STEP)
    known = pd.Series(is_covered(bins, STEP, cmes), bins)
    for first, last in [("1998-06-28", "1998-10-14"), ("1998-12-24", "1999-02-04"), ("2019", None)]:
        assert not known[first:last].any()
    assert known["2003-10-20":"2003-11-25"].all()
    assert known["2000":"2018"].mean() > 0.97


@pytest.fixture(scope="module")
def series(hourly, prepare):
    """A simulated year, with the halo behind each storm."""
    table = prepare(hourly.resample(STEP).mean()).assign(**dict.fromkeys(CMES, 0.0))
    for eruption in simulate(2001, 1, seed=1)[1]:
        table.loc[eruption.launch.floor(STEP), "halo_speed"] = eruption.speed
    return table


def trained(method, series):
    model = create_model(method, HINDCASTS[method], TASK)
    model.fit(data_for(model, series, FOLD))
    return model


def with_cmes(series, days, value):
    changed = series.copy()
    changed.loc[days, CMES] = value
    return changed


@pytest.fixture(scope="module", params=HINDCASTS)
def method(request):
    return request.param


@pytest.fixture(scope="module")
def model(method, series):
    return trained(method, series)


def test_a_gap_in_the_catalogue_is_not_forecast_as_no_cme(model, series):
    times = series["2001-11-10":"2001-11-30"].index
    november = slice("2001-11-01", "2001-11-30")
    without_cmes = model.predict(with_cmes(series, november, 0), times)
    unwatched = model.predict(with_cmes(series, november, np.nan), times)
    assert (unwatched["probability"] > without_cmes["probability"]).all()
    assert unwatched["probability"].max() < 0.2


def test_a_cme_seen_before_an_outage_still_raises_the_alarm(model, series):
    launch = series["halo_speed"]["2001-11"].idxmax()
    blinded = with_cmes(series, slice(launch + STEP, None), np.nan)
    times = pd.date_range(launch + STEP, launch + timedelta(days=1), freq=STEP)
    assert model.predict(blinded, times)["alarm"].any()


def test_storms_in_an_outage_do_not_teach_that_storms_need_no_cme(method, series):
    outage = with_cmes(series, slice("2001-04-01", "2001-05-31"), np.nan)
    stormier = outage.copy()
    # Up to two days before the flag rises, the outage has already begun.
    stormier.loc["2001-03-31":"2001-04-25", "dst"] = -300
    one, other = (trained(method, table).fitted[0]["weights"] for table in (outage, stormier))
    assert one == other


def test_the_outlook_has_skill_and_keeps_to_its_share_of_alarms(series):
    times = series["2001-10-01":"2001-12-25"].index
    forecast = trained("ringcast_outlook", series).predict(series, times)
    event = TASK.targets(series, times) <= TASK.threshold
    assert np.mean((forecast["probability"] - event) ** 2) < 0.8 * event.var()
    assert forecast["alarm"][event].mean() > 0.8
    assert forecast["alarm"][~event].mean() < 0.1


def test_the_outlook_trains_without_a_storm(series):
    calm = series.assign(dst=series["dst"].clip(lower=-40))
    forecast = trained("ringcast_outlook", calm).predict(calm, calm.index)
    assert forecast["probability"].max() < 0.01


def test_without_any_catalogue_the_baseline_is_climatology_and_the_outlook_refuses(series):
    unwatched = with_cmes(series, slice(None), np.nan)
    baseline = trained("cme_catalogue", unwatched)
    probability = baseline.predict(unwatched, series.index)["probability"]
    assert probability == pytest.approx(baseline.fitted[0]["base_rate"], abs=1e-3)
    with pytest.raises(RingcastError, match="catalogue covers none"):
        trained("ringcast_outlook", unwatched)


def test_the_gradient_is_that_of_the_odds(series):
    times = series.index[::10]
    state = state_features(series, "dst", times, LEAD)
    inputs = Inputs(state, cmes_under_way(series, times, LEAD, STEP), READINESS)
    sizes = [2, 2, len(state.columns), 2, 4, 3, 1]
    flat = np.random.default_rng(0).normal(0, 0.3, sum(sizes))
    flat[-4] = 4  # a transit of about two days

    def weights(flat):
        return Weights(*np.split(flat, np.cumsum(sizes)[:-1]))

    terms = terms_of(inputs, weights(flat))
    exact = gradient(inputs, weights(flat), terms, np.ones_like(terms.odds))
    numeric = approx_fprime(flat, lambda flat: terms_of(inputs, weights(flat)).odds.sum())
    np.testing.assert_allclose(np.concatenate(exact), numeric, rtol=1e-3, atol=1e-3)


def test_forecast_refuses_a_saved_hindcast(model, hourly, tmp_path):
    save_model(model, tmp_path / "model")
    hourly["2001-03":"2001-04"].to_csv(tmp_path / "wind.csv")
    with pytest.raises(RingcastError, match="hindcast.* CME catalogue"):
        ringcast.forecast(tmp_path / "wind.csv", model=tmp_path / "model")


def test_watch_takes_no_model_and_none_that_is_shipped_reads_the_catalogue(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["watch", "--model", str(tmp_path)])
    assert "--model" in capsys.readouterr().err
    for about in SHIPPED.glob("*/model.json"):
        assert not set(load_model(about.parent).settings.columns()) & set(CMES)


def test_every_study_that_reads_the_catalogue_is_called_a_hindcast():
    for name, study in read_config(ROOT, {}).studies.items():
        if set(study.models) & set(HINDCASTS):
            assert "hindcast" in study.caveat, name


def section_scores(folder, observed, storm):
    """Score 100 rows, of which a model gives the first 20 a probability of 0.5 and an alarm."""
    times = pd.date_range("2001-01-01", periods=100, freq="D")
    rows = pd.DataFrame({"time": times, "lead_minutes": 1560, "observed": observed})
    rows["storm"] = pd.Series(dtype="string")
    alarm = rows.index < 20
    forecasts = {
        "climatology": rows.assign(probability=np.mean(observed <= -100), alarm=False),
        "candidate": rows.assign(probability=0.5 * alarm, alarm=alarm),
    }
    storms = pd.DataFrame([storm], ["1"], ["start", "end"]).apply(pd.to_datetime) if storm else None
    results = SimpleNamespace(
        models=list(forecasts),
        forecasts=forecasts.get,
        index=TARGETS["dst"],
        colour=lambda model: "black",
        task={"threshold": -100, "seed": 0},
        companion=lambda _: SimpleNamespace(all_storms=storms) if storm else None,
    )
    periods = [["1990-01-01", "1990-12-31"]]
    outlook.add(Page(folder, "", simulated=False), results, {"periods": periods})
    assert (folder / "outlook_reliability.png").exists()
    scores = pd.read_csv(folder / "outlook_scores.csv").query("model == 'candidate'")
    return scores.set_index("metric")["value"].to_dict()


TEN_STORM_ROWS = np.where(np.arange(100) < 10, -150.0, 0.0)


def test_the_sections_scores_have_known_answers(tmp_path):
    scores = section_scores(tmp_path, TEN_STORM_ROWS, ("2001-01-01", "2001-01-30"))
    expected = {"brier_skill": 1 - 0.05 / 0.09, "calm_alarm_rate": 10 / 90, "storm_tss": 0.5}
    assert scores == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("storm", [None, ("1990-01-01", "1990-01-30")])
def test_the_section_does_without_the_storms(tmp_path, storm):
    assert set(section_scores(tmp_path, TEN_STORM_ROWS, storm)) == {
        "brier_skill",
        "calm_alarm_rate",
    }


def test_the_section_does_without_a_row_that_reaches_the_threshold(tmp_path):
    scores = section_scores(tmp_path, np.zeros(100), ("2001-01-01", "2001-01-30"))
    assert scores == {"calm_alarm_rate": 0.2}
