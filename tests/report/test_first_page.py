"""The first page's figure, papers and display names, and where the explorer opens."""

import html
import json
import math

import pandas as pd
import pytest

from made_up_study import DIP, MadeUpStudy, cells
from project import ROOT
from ringcast.planning.config.load import read_config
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
    assert "Dst (RMSE, nT), on 6 storms" in (study.results / "report/five_papers.tex").read_text()
    readme = tmp_path / "README.md"
    readme.write_text("<!-- table: five_papers -->\n<!-- end -->\n")
    fill_manual.run(str(tmp_path), study.results, NAMES)
    scores = f"9.00 | {published:.2f} | 5.52 | 2.55 (First method, hindcast)"
    assert f"| Dst (RMSE, nT) | A paper | 6 storms | {scores} | {verdict} |" in readme.read_text()


def test_a_skipped_paper_keeps_its_row_and_its_published_score(tmp_path):
    config = read_config(ROOT, {"skip": ["dst_soho"]})
    params = json.loads(Plan(config, ROOT, None).report_params.first_page_without([]))
    papers = {entry["name"]: entry for entry in params["papers"]}
    assert len(papers) == 5
    skipped = compare(papers["Hu et al. 2022"], {}, simulated=False)
    assert (skipped.verdict, skipped.metric, skipped.published) == ("Not run", "tss", 0.62)
    for entry in papers.values():
        assert compare(entry, {}, simulated=False).published > 0
        assert math.isnan(compare(entry, {}, simulated=True).published)


@pytest.mark.slow
def test_only_a_paper_whose_study_was_run_has_a_card(study, tmp_path):
    study.write_page()
    absent = paper(tmp_path, 5) | {"name": "Another", "studies": ["absent"]}
    page = write_first_page(study, [absent])
    assert "Not run" not in page and "reproduce?" not in page
    page = write_first_page(study, [absent, paper(tmp_path, 5)])
    assert page.count('class="card"') == 1 and "Another are not in" in page


@pytest.mark.slow
def test_the_users_own_study_comes_first(study, tmp_path):
    larger = MadeUpStudy(study.results, "built_in")
    larger.add_errors(**{f"m_{number}": [number] * 6 for number in range(1, 6)})
    for each in (study, larger):
        each.write_page(title=each.name)
    papers = [paper(tmp_path, 5) | {"studies": ["built_in"]}]
    names = ["built_in", "mine"]
    output = study.results / "report/index.html"
    first_page.run(names, names, False, output, papers=papers, own=["mine"])
    body = output.read_text().partition("</nav>")[2]
    assert body.index("(mine)") < body.index("at_a_glance.png") < body.index("built_in")
    assert body.index("Which method is best?") < body.index("Did the papers reproduce?")


def test_the_first_page_says_what_its_words_mean(study):
    study.write_page()
    top = write_first_page(study).partition("<figure")[0]
    assert all(words in top for words in ("Dst (hourly)", "SYM-H (by", "lead time is", "our own"))


def test_a_card_says_if_the_papers_split_is_another(study, tmp_path):
    study.write_page()
    note = read_config(ROOT, {}).papers["hu2023"].other_split
    assert "splits differ" in note
    assert note in write_first_page(study, [paper(tmp_path, 5) | {"other_split": note}])


def test_every_model_of_the_project_has_a_name_of_its_own():
    config = read_config(ROOT, {})
    assert set(config.models) <= set(config.names)
    assert len({name for name, _ in config.names.values()}) == len(config.names)


def test_the_opening_figure_is_of_the_best_model(study):
    study.write_page()
    page = write_first_page(study)
    assert page.index("at_a_glance.png") < page.index("<h2")
    data = pd.read_csv(study.results / "report/at_a_glance.csv").set_index("panel")
    assert data.loc["errors", "persistence"] == pytest.approx(9)
    assert data.loc["storm", "1 h"].tolist() == (DIP + 2).tolist()


def test_a_summary_from_the_release_gives_a_page_without_the_opening_figure(study, tmp_path):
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
    assert cells(page)[0].text.startswith("First method by")
    assert '<abbr title="Adds more">Second method</abbr>' in page
    assert pd.read_csv(study.results / "report/best.csv")["Best"].tolist() == ["m_1"]


def test_only_a_whole_key_is_replaced():
    assert Names(NAMES).in_label("m_1 and m_12 tie") == "First method and m_12 tie"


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
