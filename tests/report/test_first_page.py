"""The first page's picture, papers and plain names, and where the explorer opens."""

import html
import json
import math

import pandas as pd
import pytest

from made_up_study import DIP, MadeUpStudy
from project import ROOT
from ringcast.config.load import read_config
from ringcast.planning.plan import Plan
from ringcast.report.names import Names
from ringcast.report.papers import compare
from ringcast.stages import fill_manual, first_page

NAMES = {"m_1": ["First method", "Adds a little"], "m_2": ["Second method", "Adds more"]}


@pytest.fixture
def study(tmp_path):
    study = MadeUpStudy(tmp_path / "results")
    study.add_errors(persistence=[9] * 6, m_2=[6, 5] * 3, m_1=[2, 3] * 3)
    return study


def paper(folder, score):
    path = folder / "published.tsv"
    header = "label\tcounterpart\tlead_minutes\tstorm\tmetric\tvalue"
    path.write_text(f"{header}\nTheirs\tm_2\t60\t\trmse\t{score}\n")
    roles = {"model": "m_2", "baseline": "persistence", "ours": "m_1", "hindcast": True}
    about = {"name": "A paper", "task": "Dst", "studies": ["absent", "mine"], "lead_minutes": 60}
    return about | roles | {"published": str(path)}


def write_first_page(study, papers=()):
    output = study.results / "report/index.html"
    first_page.run(["mine"], ["mine"], False, output, names=NAMES, papers=papers)
    return html.unescape(output.read_text())


@pytest.mark.parametrize("published, verdict", [(5.4, "Reproduced"), (4.0, "Not reached")])
def test_a_paper_has_its_scores_and_verdict(study, tmp_path, published, verdict):
    entry = paper(tmp_path, published)
    study.write_page([tmp_path / "published.tsv"])
    assert f">{verdict}</p>" in write_first_page(study, [entry])
    readme = tmp_path / "README.md"
    readme.write_text("<!-- table: five_papers -->\n<!-- end -->\n")
    fill_manual.run(str(tmp_path), study.results, NAMES)
    scores = f"9.00 | {published:.2f} | 5.52 | 2.55 (hindcast)"
    assert f"| Dst (RMSE, nT) | A paper | 6 storms | {scores} | {verdict} |" in readme.read_text()


def test_a_skipped_paper_keeps_its_card_and_its_published_score(tmp_path):
    config = read_config(ROOT, {"skip": ["dst_soho"]})
    params = json.loads(Plan(config, ROOT, None).report_params.first_page_without([]))
    papers = {entry["name"]: entry for entry in params["papers"]}
    assert len(papers) == 5
    skipped = compare(papers["Hu et al. 2022"], {}, simulated=False)
    assert (skipped.verdict, skipped.metric, skipped.published) == ("Not run", "tss", 0.62)
    for entry in papers.values():
        assert compare(entry, {}, simulated=False).published > 0
        assert math.isnan(compare(entry, {}, simulated=True).published)


def test_every_model_of_the_project_has_a_name_of_its_own():
    config = read_config(ROOT, {})
    assert set(config.models) <= set(config.names)
    assert len({name for name, _ in config.names.values()}) == len(config.names)


def test_the_picture_is_of_the_best_model(study):
    study.write_page()
    page = write_first_page(study)
    assert page.index("at_a_glance.png") < page.index("<h2")
    data = pd.read_csv(study.results / "report/at_a_glance.csv").set_index("panel")
    assert data.loc["errors", "persistence"] == pytest.approx(9)
    assert data.loc["storm", "1 h"].tolist() == (DIP + 2).tolist()


def test_a_summary_from_the_release_gives_a_page_without_the_picture(study, tmp_path):
    study.write_page()
    path = study.report / "summary.json"
    summary = json.loads(path.read_text())
    for key in ("glance", "metric", "tested_on"):
        del summary[key]
    path.write_text(json.dumps(summary))
    page = write_first_page(study, [paper(tmp_path, 5)])
    assert "at_a_glance" not in page and "5.52" in page


def test_readers_get_names_and_scripts_get_keys(study):
    study.write_page()
    page = write_first_page(study)
    assert "Mine</a>: First method at 1 h" in page
    assert '<abbr title="Adds more">Second method</abbr>' in page
    assert pd.read_csv(study.results / "report/best.csv")["Best"].tolist() == ["m_1"]


def test_only_a_whole_key_is_replaced():
    assert Names(NAMES).in_label("m_1 and m_12 tie") == "First method and m_12 tie"


@pytest.mark.parametrize("zone", ["UTC", "America/Denver"])
def test_the_explorer_opens_on_the_days_around_the_peak(study, browser, zone):
    study.write_page()
    write_first_page(study)
    observed = [None, *[-10.0] * 719]
    observed[10 * 24] = -200
    start = pd.Timestamp("2001-01-01").timestamp() * 1000
    forecasts = {60: {model: {"forecast": observed} for model in study.models}}
    storm = dict.fromkeys(["observed", "bz", "speed", "density"], observed)
    storm |= {"start": start, "step": 3_600_000, "forecasts": forecasts}
    (study.report / "storm_1.js").write_text(f'receiveStorm("mine/storm_1", {json.dumps(storm)})')
    page = browser.new_context(offline=True, timezone_id=zone).new_page()
    page.goto((study.results / "report/explorer.html").as_uri())
    page.wait_for_function("plot.data?.length > 0")
    first, last = pd.to_datetime(page.evaluate("plot.layout.xaxis.range"))
    assert (first, last) == (pd.Timestamp("2001-01-09 11:00"), pd.Timestamp("2001-01-13 12:00"))
    page.dblclick("#plot .nsewdrag >> nth=0", force=True, delay=20)
    page.wait_for_function("plot.layout.xaxis.range[1] > '2001-01-30'")


def test_a_model_that_is_cut_down_makes_no_headline(study):
    own_page = study.write_page(cut_down=["m_1"])
    write_first_page(study)
    best = pd.read_csv(study.results / "report/best.csv")
    assert best[["Best", "Next"]].to_numpy().tolist() == [["m_2", "persistence"]]
    assert "m_1" not in pd.read_csv(study.results / "report/at_a_glance.csv")
    assert "m_1" in own_page


def test_every_papers_own_method_runs_by_default():
    config = read_config(ROOT, {})
    for entry in config.papers.values():
        study = config.studies[entry.studies[0]]
        assert not study.optional
        assert {entry.model, entry.baseline, entry.ours} <= set(study.models)
        assert not config.models[entry.model].cut_down
