"""The report claims only what is shown: ties, caveats, and the storms and years behind a score."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel

from made_up_study import MadeUpStudy, cells
from project import Project
from ringcast.stages import fill_manual

LOW = np.array([5, 9, 6, 12, 7, 10.0])  # RMSE by storm
NEAR = LOW + np.array([0.5, -0.2, 0.3, -0.3, 0.4, -0.1])
HIGH = LOW + np.array([2, 2.5, 2, 3, 2, 2.5])
HINDCAST = "This is a hindcast."
SECTIONS_WITH_TESTS = ["leaderboard", "paired_ranges", "entries"]
RANDOM_ROWS = {"kind": "random_rows"}


@pytest.fixture
def study(tmp_path):
    return MadeUpStudy(tmp_path / "results")


def leaders(study):
    """The best model of the study's ranking, and those that tie with it."""
    best, tied = study.table("ranking").loc[0, ["Best", "Tied with"]]
    return [best] if pd.isna(tied) else [best, *tied.split()]


def margin(errors):
    """The pooled RMSE of these errors, less that of `LOW`."""
    return np.sqrt(np.mean(errors**2)) - np.sqrt(np.mean(LOW**2))


def in_the_manual(study, name):
    readme = study.results.parent / "README.md"
    readme.write_text(f"<!-- table: {name} -->\n<!-- end -->\n")
    fill_manual.run(str(readme.parent), study.results)
    return readme.read_text()


def test_the_manual_may_show_less_of_a_table(study):
    study.add_errors(high=HIGH, low=LOW)
    study.write_page()
    study.write_first_page()
    whole = in_the_manual(study, "mine/rmse_pooled")
    assert "| high |" in whole and " to " in whole
    short = in_the_manual(study, "mine/rmse_pooled bare low")
    assert "| low |" in short and "| high |" not in short and " to " not in short


def published(folder, *rows):
    path = folder / "published.tsv"
    lines = ["label counterpart lead_minutes storm metric value", *rows]
    path.write_text("\n".join(lines).replace(" ", "\t") + "\n")
    return [path]


def test_a_tie_is_named_wherever_a_best_is(study):
    study.add_errors(high=HIGH, near=NEAR, low=LOW)
    page = study.write_page(sections=[{"name": "leaderboard"}])
    assert "Best: low and near tie." in page
    assert leaders(study) == ["low", "near"]
    assert study.table("leaderboard_60")["Ties with the first"].tolist()[1:] == [True, False]
    (cell,) = cells(study.write_first_page())
    assert cell.text == f"low by {margin(NEAR):.2f} nT ties with 1" and not cell.strong
    assert cell["title"] == "The next is near. It ties with near."

    best = pd.read_csv(study.results / "report/best.csv")
    assert list(best)[:7] == ["Study", "Lead", "Best", "Score", "Next", "Its score", "Measure"]
    assert best.loc[0, ["Best", "Next", "Tied with"]].tolist() == ["low", "near", "near"]


def test_a_clear_winner_stands_alone(study):
    study.add_errors(high=HIGH, low=LOW)
    study.write_page()
    (cell,) = cells(study.write_first_page())
    assert (cell.strong.text, cell.text) == ("low", f"low by {margin(HIGH):.2f} nT")


def test_the_test_is_on_the_storms_of_the_ranked_score(tmp_path):
    """Over all the storms `low` wins, but the score is of the six complete ones."""
    study = MadeUpStudy(tmp_path, storms=12, incomplete=6, target="symh")
    study.add_errors(low=[*LOW, *LOW], other=[*NEAR, *HIGH])
    study.write_page()
    assert ttest_rel([*LOW, *LOW], [*NEAR, *HIGH]).pvalue < 0.05
    p_value = study.table("ranking").loc[0, "p"]
    assert leaders(study) == ["low", "other"]
    assert p_value == pytest.approx(ttest_rel(LOW, NEAR).pvalue, rel=0.1)


def test_the_verdict_is_of_the_pooled_score_that_is_shown(tmp_path):
    """`quiet` is better in the typical storm, and `steady` by far in the ten that are hard."""
    study = MadeUpStudy(tmp_path, storms=60)
    study.add_errors(quiet=[1] * 50 + [60] * 10, steady=[9] * 50 + [45] * 10)
    study.write_page()
    assert leaders(study) == ["steady"]
    (test,) = study.table("paired_tests").to_dict("records")
    shown = study.table("rmse_pooled").set_index("Model")["1 h"]
    assert (test["Model"], test["Verdict"]) == ("steady", "better")
    assert test["Difference"] == pytest.approx(shown["steady"] - shown["quiet"], abs=1e-3)
    assert test["Difference low"] < test["Difference"] < test["Difference high"] < 0


@pytest.mark.parametrize("storms", [1, 3])
def test_too_few_storms_are_not_testable(tmp_path, storms):
    study = MadeUpStudy(tmp_path / "results", storms=storms)
    study.add_errors(high=HIGH[:storms], low=LOW[:storms], theirs=NEAR[:storms])
    sections = [{"name": name, "models": ["low", "high"]} for name in SECTIONS_WITH_TESTS]
    page = study.write_page(sections=sections, entries=["theirs"])
    assert "Best: low (not testable)." in page and "the difference is not testable" in page
    assert not re.search(r"\btie\b", page)
    assert set(study.table("paired_tests")["Verdict"]) == {"not testable"}
    assert study.table("entries")["Outcome"].tolist() == ["not testable"]
    (cell,) = cells(study.write_first_page())
    assert cell.text.endswith("not testable") and not cell.strong


@pytest.mark.parametrize("spread, best", [(0.5, ["low"]), (3, ["low", "high"])])
def test_a_margin_within_the_spread_of_seeds_is_no_win(study, spread, best):
    for seed, shift in enumerate([0, spread, -spread]):
        study.add_errors(seed, low=LOW + shift, high=HIGH)
    page = study.write_page()
    ranking = study.table("ranking").iloc[0]
    assert leaders(study) == best and ranking["p"] < 0.01
    pooled = [np.sqrt(np.mean((LOW + shift) ** 2)) for shift in (0, spread, -spread)]
    low = study.table("rmse_pooled").set_index("Model").loc["low"]
    expected = [np.mean(pooled), np.std(pooled, ddof=1)]
    assert low[["1 h", "1 h spread"]].tolist() == pytest.approx(expected, abs=1e-4)
    assert f"seeds ± {expected[1]:.2f}" in page and "the seeds 0, 1 and 2" in page


def test_alarms_are_ranked_and_tested_by_tss_and_not_by_their_probabilities(study):
    event = study.rows["observed"] <= -100
    storm = study.rows["storm"]
    probability = np.random.default_rng(0).uniform(0, 0.05, len(event))
    study.add("perfect", probability=probability, alarm=event)
    study.add("misses_a_storm", probability=0.9 * event, alarm=event & (storm != "1"))
    study.add("silent", probability=probability, alarm=event & (storm == "1"))
    study.write_page()
    assert leaders(study) == ["perfect", "misses_a_storm"]
    tests = study.table("paired_tests")
    assert set(tests["Score"]) == {"tss"}
    assert tests.loc[0, ["Model", "Against"]].tolist() == ["perfect", "misses_a_storm"]
    assert tests.loc[0, "Difference"] == pytest.approx(1 / 6, abs=1e-5)


def test_probabilities_alone_are_tested_by_brier_score(study):
    event = study.rows["observed"] <= -100
    for model, miss in {"high": HIGH, "near": NEAR, "low": LOW}.items():
        study.add(model, probability=abs(event - np.repeat(miss, 8) / 50))
    study.write_page()
    assert leaders(study) == ["low", "near"]


def test_a_caveat_stands_beside_the_scores(study, tmp_path):
    study.add_errors(high=HIGH, low=LOW)
    scores = published(tmp_path, "Theirs low 60  rmse 8.5")
    page = study.write_page(scores, caveats={"mine": HINDCAST})
    assert page.index(f'<p class="warning">{HINDCAST}') < page.index("<h2")
    first_page = study.write_first_page()
    assert 'Mine</a> <a href="#note-1">' in first_page and f"[1] {HINDCAST}" in first_page
    assert f"reproduced or better. {HINDCAST}" in first_page
    for name in ("best", "papers"):
        assert set(pd.read_csv(study.results / f"report/{name}.csv")["Caveat"]) == {HINDCAST}
    for name in ("best", "papers", "mine/rmse_pooled"):
        assert in_the_manual(study, name).count(HINDCAST) == 1


@pytest.mark.slow
def test_the_explorer_shows_the_chosen_studys_caveat(study, browser):
    other = MadeUpStudy(study.results, "other")
    for each, caveats in ((study, {}), (other, {"other": HINDCAST})):
        each.add_errors(low=LOW)
        each.write_page(caveats=caveats)
    study.write_first_page("other")
    page = browser.new_context(offline=True).new_page()
    page.goto((study.results / "report/explorer.html").as_uri())
    assert page.is_hidden("#caveat")
    page.select_option("#study", index=1)
    assert page.is_visible("#caveat") and page.inner_text("#caveat") == HINDCAST


@pytest.mark.slow
def test_a_caveat_goes_from_the_config_to_its_page_and_its_hosts(tmp_path, archive):
    project = Project(tmp_path, archive)
    project.study["models"] = ["persistence"]
    project.config["studies"]["aside"] = project.study | {"caveat": HINDCAST, "optional": True}
    project.study["companions"] = ["aside"]
    project.run("tiny", cores=1)
    page = (tmp_path / "results/report/tiny/index.html").read_text()
    assert f"from the study aside. {HINDCAST}" in page


def test_a_random_split_ranks_nothing_and_gives_no_verdict(study, tmp_path):
    study.add_errors(high=HIGH, low=LOW)
    page = study.write_page(published(tmp_path, "Theirs low 60  rmse 8.5"), split=RANDOM_ROWS)
    assert "rows drawn at random" in page and "not trained on" not in page
    assert not (study.report / "ranking.csv").exists()
    assert study.table("published")["Verdict"].isna().all()
    first_page = study.write_first_page()
    assert "mine/index.html" in first_page
    assert "Which method is best?" not in first_page and "reproduce?" not in first_page


def test_an_optional_study_gives_its_paper_a_verdict_but_is_not_ranked(study, tmp_path):
    full = MadeUpStudy(study.results, "full")
    for each, scores in ((study, []), (full, published(tmp_path, "Theirs low 60  rmse 2"))):
        each.add_errors(low=LOW)
        each.write_page(scores)
    study.write_first_page("full")
    assert pd.read_csv(study.results / "report/papers.csv")["Study"].tolist() == ["full"]
    assert pd.read_csv(study.results / "report/best.csv")["Study"].tolist() == ["mine"]


def test_two_models_are_compared_in_each_range_of_intensity(study):
    observed = study.rows["observed"]
    errors = np.repeat(LOW, 8)
    study.add("single", forecast=observed + errors)
    study.add("many", forecast=observed + errors * np.where(observed <= -100, 0.5, 1))
    study.write_page(sections=[{"name": "paired_ranges", "models": ["many", "single"]}])
    table = study.table("ranges").set_index("Observed")
    pooled = np.sqrt(np.mean(np.square(LOW)))
    intense, moderate, weak, _ = (row for _, row in table.iterrows())
    assert intense[["many", "single"]].tolist() == pytest.approx([pooled / 2, pooled], abs=0.01)
    assert intense["many lower in"] == intense["Storms"] == 6
    assert moderate["many"] == weak["many"] == pytest.approx(pooled, abs=0.01)
    assert moderate["many lower in"] == 0


def test_a_score_and_its_interval_reach_the_manual_as_one_cell(study):
    study.add_errors(low=LOW)
    study.write_page()
    study.write_first_page()
    (study.report / "skill.csv").write_text(
        "Model,Skill,Skill low,Skill high\nlow,-1.1,-2,-0.001\n"
    )
    assert "| low | -1.10 (-2.00 to 0.00) |" in in_the_manual(study, "mine/skill")


def test_a_split_by_years_says_how_many_it_has(study):
    study.add_errors(low=LOW)
    blocks = [[1999, 2001, 2002], [2000, 2003], [2004, 2005, 2006]]
    page = study.write_page(split={"kind": "years", "blocks": blocks})
    (split,) = re.findall(r"<dt>Split</dt><dd>(.*?)</dd>", page)
    assert re.findall(r"\d+", split) == ["6", "8", "1999", "2000"] and "no data" in split
