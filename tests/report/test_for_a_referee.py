"""What a referee relies on: one answer for each comparison, true facts, and tables that fit."""

import json
import re
from datetime import datetime
from difflib import SequenceMatcher
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from latex_sizes import A4_HEIGHT, A4_WIDTH, sizes_of
from made_up_study import MadeUpStudy, cells
from project import ROOT
from ringcast.folds.splits import Fold, write_folds
from ringcast.planning.config.load import read_config
from ringcast.report.best_methods import question_of
from ringcast.report.cells import format_columns
from ringcast.report.in_view import CLEAN_TEST, IN_VIEW
from ringcast.report.latex import as_latex
from ringcast.report.names import Names
from ringcast.series.windows import Window, whole_year
from ringcast.stages import first_page
from ringcast.storage.files import write_json
from ringcast.targets import TARGETS
from ringcast.training.registry import BUILT_IN

LOW = np.array([5, 9, 6, 12, 7, 10.0])  # RMSE by storm
STEADY = LOW + np.array([0.3, 0.35, 0.3, 0.25, 0.3, 0.35])
ERRATIC = LOW + np.array([4, -2, 3, -2, 4, -1])
LEADERBOARD = [{"name": "leaderboard"}]


def soup(study):
    return BeautifulSoup((study.report / "index.html").read_text(), "html.parser")


def table_on_page(study, name):
    return soup(study).select_one(f'a[href="{name}.tex"]').find_parent(["figure", "details"])


@pytest.mark.slow
def test_the_clean_test_leads_and_every_other_ranking_of_our_model_says_what_was_in_view(tmp_path):
    seen, clean = MadeUpStudy(tmp_path, "a_seen"), MadeUpStudy(tmp_path, "clean", year=2019)
    seen.add_errors(ringcast=LOW, other=STEADY, third=STEADY + 1)
    clean.add_errors(ringcast=LOW, other=ERRATIC)
    for study in (seen, clean):
        study.write_page(title=study.name, methods=["ringcast"], sections=LEADERBOARD)
    for name in ("rmse_pooled", "ranking", "leaderboard_60", "paired_tests"):
        assert "were in view" in table_on_page(seen, name).text
        assert CLEAN_TEST in table_on_page(seen, name).text
        assert "were in view" in (seen.report / f"{name}.tex").read_text()
    assert "were in view" not in soup(clean).text

    names = ["a_seen", "clean"]
    first_page.run(names, names, False, tmp_path / "report/index.html")
    page = BeautifulSoup((tmp_path / "report/index.html").read_text(), "html.parser")
    assert page.figcaption.text.startswith("clean (clean)")
    assert "ringcast ties with another method at 1 of 1 lead times" in page.text
    first, second = page.select(".best-methods td:first-child")
    assert first.text.startswith("Clean test clean")
    assert "were in view" in page.select_one(second.select("a")[-1]["href"]).text


def test_a_study_without_our_models_has_no_such_note(tmp_path):
    study = MadeUpStudy(tmp_path)
    study.add_errors(mine=LOW, other=STEADY)
    assert "in view" not in study.write_page(methods=["gbm", "burton"])
    assert {method for each in IN_VIEW for method in each.methods} <= set(BUILT_IN)


@pytest.mark.slow
def test_every_page_gives_a_comparison_the_same_answer(tmp_path):
    """The cut-down model is the runner-up by its score, and ties. Only `erratic` ties by rank."""
    study = MadeUpStudy(tmp_path)
    study.add_errors(low=LOW, steady=STEADY, erratic=ERRATIC, cut=LOW + [0.2, -0.1] * 3)
    page = study.write_page(cut_down=["cut"], sections=LEADERBOARD)
    (cell,) = cells(study.write_first_page())
    ranking = study.table("ranking").iloc[0]
    best = pd.read_csv(tmp_path / "report/best.csv").iloc[0]
    board = study.table("leaderboard_60").set_index("Model")
    columns = ["Best", "Next", "Tied with", "p"]
    assert (
        list(ranking[columns])
        == list(best[columns])
        == ["low", "steady", "erratic", board.loc["steady", "p"]]
    )
    assert "Best: low and erratic tie. Not ranked, since cut down for speed: cut." in page
    assert cell.text == f"low by {ranking['Difference']:.2f} nT ties with 1"
    assert ranking["p"] < 0.05 < board.loc["erratic", "p"]
    assert f"erratic (p = {board.loc['erratic', 'p']:.3f})" in table_on_page(study, "ranking").text


def test_the_leaderboard_ranks_by_the_score_that_the_ranking_has(tmp_path):
    study = MadeUpStudy(tmp_path, storms=12, incomplete=6, target="symh")
    study.add_errors(complete=[*LOW, *LOW + 9], overall=[*STEADY, *LOW])
    study.write_page(sections=LEADERBOARD)
    assert (
        study.table("leaderboard_60")["Model"][0] == study.table("ranking")["Best"][0] == "complete"
    )


def test_small_scores_are_not_rounded_until_they_read_the_same(tmp_path):
    study = MadeUpStudy(tmp_path)
    event = study.rows["observed"] <= -100
    for model, brier in {"a": 0.0308, "b": 0.0314}.items():
        study.add(model, probability=abs(event - brier**0.5))
    study.write_page()
    first = study.write_first_page()
    for text in (
        first,
        *(table_on_page(study, name).text for name in ("brier_pooled", "intervals")),
    ):
        assert "0.0308" in text and "0.0314" in text
    assert "by 0.0006" in cells(first)[0].text
    (column,) = format_columns(pd.DataFrame({"RMSE": [0.00312, 0.00289]}), 2, Names())
    assert [cell.text for cell in column.cells] == ["0.00312", "0.00289"]


def test_a_page_spells_out_its_scores_before_it_uses_them(tmp_path):
    study = MadeUpStudy(tmp_path)
    study.add("a", forecast=study.rows["observed"] + 1, probability=0.1)
    for page in (study.write_page(), study.write_first_page()):
        text = BeautifulSoup(page, "html.parser").body.text
        assert text[text.index("RMSE") :].startswith("RMSE is the root-mean-square error")
    text = soup(study).body.text
    assert text[text.index("TSS") :].startswith("TSS is the true skill statistic")
    assert "Heidke" not in text


def test_no_two_default_studies_have_nearly_the_same_title():
    studies = read_config(ROOT, {}).studies.values()
    for one, other in combinations([each.title for each in studies if not each.optional], 2):
        assert SequenceMatcher(None, one, other).ratio() < 0.65, (one, other)


@pytest.mark.parametrize(
    "target, leads, question",
    [
        ("dst", [60, 360], "next hours"),
        ("dst", [720, 1560], "next days"),
        ("symh", [0], "SYM-H now"),
    ],
)
def test_a_study_is_grouped_by_what_it_forecasts(target, leads, question):
    study = SimpleNamespace(index=TARGETS[target], leads=leads, is_operational=False)
    assert question in question_of(study)


def test_the_split_has_the_dates_that_had_data_and_no_role_that_was_empty(tmp_path):
    study = MadeUpStudy(tmp_path)
    study.add_errors(low=LOW)
    train = Window(datetime(1990, 1, 1), datetime(2003, 12, 31))
    write_folds(study.folder / "folds.json", {"dates": Fold([train], [], [whole_year(2005)])})
    study.write_page(split={"kind": "dates"})
    facts = {label.text: label.find_next("dd").text for label in soup(study).select("dt")}
    assert facts["Split"] == (
        "Training used the period from 2001-01-01 to 2003-01-01. "
        "Testing used the period from 2005-01-01 to 2005-01-01."
    )


def test_nothing_private_is_published(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = MadeUpStudy(tmp_path / "results")
    study.add_errors(low=LOW)
    nasa = "https://spdf.gsfc.nasa.gov/pub/data/omni2_2003.dat"
    sources = ["https://secret:secret@secret.example:8/secret/omni2_2001.dat", nasa]
    sources += ["file:///secret/omni2_2002.dat", "/secret/a/dst.csv", "../secret/dst.csv"]
    sources += [str(tmp_path / "mine/flux.csv")]
    keys = {"series": "omni_1h", "images": None, "generated_index": False}
    keys |= {"files": ["/secret/a/*.csv", "~/secret/b.csv"], "entries": {"x": "/secret/x.csv"}}
    record = {"commit": None, "mirror": True, "packages": {}}
    record["config"] = {"study": keys, "models": {"low": {"weights": "/secret/w.json"}}}
    record["inputs"] = {source: str(number) for number, source in enumerate(sources)}
    write_json(study.folder / "provenance.json", record)
    study.write_page()
    study.write_first_page()
    for path in (tmp_path / "results/report").rglob("*.*"):
        if path.name != "plotly.min.js":
            assert not re.search(f"secret|{tmp_path}", path.read_text(errors="replace")), path
    published = json.loads((study.report / "provenance.json").read_text())["inputs"]
    assert list(published.values()) == list("012345")
    assert {nasa, "mirror://omni2_2001.dat", "dst.csv", "mine/flux.csv"} <= set(published)


def test_any_table_fits_a_page_and_keeps_every_cell(tmp_path):
    numbers = {f"Score number {n} (nT)": np.arange(50) * -1000.0 - n for n in range(14)}
    tables = {
        "wide_and_long": pd.DataFrame({"Model": "WWW_" * 6, "Lead": "1 h", **numbers}),
        "prose": pd.DataFrame(dict.fromkeys("abcde", ["Mmm, a wordy cell. " * 9] * 20)),
        "one_word": pd.DataFrame({"Model": ["m" * 200, "磁" * 40], "Score": [1.0, 2.0]}),
        "details": pd.DataFrame({"Model": "a", "x": [1.0] * 40, "x note": "A long note. " * 15}),
        "empty": pd.DataFrame(columns=["Model", "Score"]),
    }
    for name, table in tables.items():
        columns = format_columns(table, 2, Names(), "lowest")
        (tmp_path / f"{name}.tex").write_text(as_latex(columns, name, ["A long warning. " * 15]))
    sizes = sizes_of(tmp_path)
    assert len(sizes) == len(tables)
    assert sizes["width"].max() <= A4_WIDTH and sizes["tallest_part"].max() <= A4_HEIGHT
    latex = (tmp_path / "wide_and_long.tex").read_text()
    assert all(f"$-${1000 * row + n}.00" in latex for row in range(1, 50) for n in range(14))
