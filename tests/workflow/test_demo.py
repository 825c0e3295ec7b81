"""The whole demo, and its report in a real browser."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import ringcast
from latex_sizes import A4_HEIGHT, A4_WIDTH, sizes_of
from project import ROOT, STORMS, Project, says
from ringcast.planning.config.load import read_config

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]
QUICK = {"symh", "dst_arena", "dst_realtime", "dst_soho", "kp", "kp_three_days"}
WHOLE = {name for name, study in read_config(ROOT, {}).studies.items() if not study.optional}
WHOLE.add("dst_boosted")
NAMES = read_config(ROOT, {}).names
TITLES = {name: study.title for name, study in read_config(ROOT, {}).studies.items()}
HOSTILE = "<img src=x onerror=alert(1)></script>$x^$"


def run_demo(folder, *flags):
    command = shutil.which("ringcast", path=Path(sys.executable).parent)
    done = subprocess.run(
        [os.environ.get("RINGCAST_COMMAND", command), "demo", *flags],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-5000:]
    assert done.stderr.endswith(f"The report: {folder / 'demo/results/report/index.html'}\n")
    assert len(done.stderr.splitlines()) < 80
    assert "Warning" not in done.stderr
    assert [path.name for path in folder.iterdir()] == ["demo"]
    return folder / "demo/results"


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    return run_demo(tmp_path_factory.mktemp("quick"))


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return run_demo(tmp_path_factory.mktemp("whole"), "--all")


@pytest.fixture(params=["quick", "whole"])
def results(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def page(browser):
    """A page that fails the test on any script error, dialog, or request beyond the folder."""
    trouble = []

    def on_request(request):
        if not request.url.startswith(("file:", "data:")):
            trouble.append(request.url)

    def on_dialog(dialog):
        trouble.append(dialog.message)
        dialog.dismiss()

    page = browser.new_context(offline=True).new_page()
    page.on("pageerror", trouble.append)
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("request", on_request)
    page.on("dialog", on_dialog)
    yield page
    assert trouble == []


def pooled(results, study, metric):
    """Each model's score over all rows, at the first lead time."""
    scores = pd.read_csv(results / study / "scores.csv")
    scores = scores.query("scope == 'pooled' and metric == @metric")
    first_lead = scores[scores["lead_minutes"] == scores["lead_minutes"].min()]
    return first_lead.set_index("model")["value"]


def studies_in(results):
    return {path.parent.name for path in results.glob("report/*/index.html")}


def test_the_quick_demo_has_one_study_of_each_kind_and_the_whole_has_all(quick, whole):
    assert (studies_in(quick), studies_in(whole)) == (QUICK, WHOLE)


def test_everything_is_labelled_simulated(results):
    for study in studies_in(results):
        page = (results / "report" / study / "index.html").read_text()
        assert "Simulated data." in page
        assert "(published)" not in page
        assert not (results / "report" / study / "published.csv").exists()
        assert set(pd.read_csv(results / study / "scores.csv")["data"]) == {"simulated"}
    assert "Missing" not in (results / "report/index.html").read_text()


@pytest.mark.parametrize("study", ["dst_realtime", "symh_realtime"])
def test_the_real_time_studies_issue_every_quarter_of_an_hour(whole, study):
    table = pd.read_parquet(whole / study / "forecasts/ringcast_realtime.parquet")
    assert set(table["issued"].dt.minute) == {0, 15, 30, 45}
    assert (table["issued"] - table["time"]).between("0min", "45min").all()
    rmse = pooled(whole, study, "rmse")
    assert rmse["ringcast_realtime"] < rmse["last_dst"]
    assert "No plasma data" in (whole / "report" / study / "index.html").read_text()


@pytest.mark.parametrize(
    "study, models",
    [
        ("symh", ["gbm_i1", "ringcast"]),
        ("dst_arena", ["gbm", "ringcast"]),
        ("dst_boosted", ["gru", "boosted"]),
        ("dst_bagging", ["bagging"]),
        ("kp", ["kp_linear", "ringcast_kp"]),
    ],
)
def test_models_learn(whole, study, models):
    rmse = pooled(whole, study, "rmse")
    for model in models:
        assert rmse[model] < rmse["persistence"], model


def test_each_family_of_the_ensemble_learns(whole):
    rmse = pooled(whole, "dst_bagging", "rmse")
    assert (rmse[["ann", "svr", "lstm"]] < rmse["persistence"]).all()


@pytest.mark.parametrize(
    "study, models",
    [
        ("symh", ["gbm_i2", "gbm_i4"]),
        ("dst_rnn", ["elman", "gru_10", "gru_50", "lstm_10", "lstm_40", "ringcast"]),
    ],
)
def test_models_learn_from_the_solar_wind_alone(whole, study, models):
    """Without the past index, the bar is the best constant, whose RMSE is the index's spread."""
    rmse = pooled(whole, study, "rmse")
    for model in models:
        forecasts = pd.read_parquet(whole / study / f"forecasts/{model}.parquet")
        assert rmse[model] < 0.6 * forecasts["observed"].std(), model


def test_the_cnn_has_skill(results):
    assert pooled(results, "dst_soho", "tss")["cnn_ls"] > 0.5


def test_it_has_none_on_shuffled_images(whole):
    assert pooled(whole, "dst_soho_shuffled", "tss")["cnn_ls"] < 0.25


def test_the_outlook_beats_climatology_and_is_called_a_hindcast(whole):
    scores = pd.read_csv(whole / "report/dst_outlook/outlook_scores.csv")
    outlook = scores.query("model == 'ringcast_outlook' and lead_minutes == 1560")
    outlook = outlook.set_index("metric")["value"]
    assert outlook["brier_skill"] > 0.2
    assert outlook["storm_tss"] > 0.3
    assert outlook["calm_alarm_rate"] < 0.1
    assert scores["caveat"].str.contains("hindcast").all()


def test_the_outlook_states_its_level(whole):
    page = (whole / "report/dst_outlook/index.html").read_text()
    assert "Probabilities and alarms are for Dst of −100 nT or below." in page


def test_the_symh_page_explains_the_winner(whole):
    page = (whole / "report/symh/index.html").read_text()
    assert "explained_ringcast.png" in page and says(page, "share", "SHAP value")


def test_every_figure_has_a_pdf_and_no_csv_has_words_for_numbers(results):
    assert all(path.with_suffix(".pdf").exists() for path in results.glob("report/**/*.png"))
    for path in results.glob("report/**/*.csv"):
        cells = pd.read_csv(path, dtype=str).stack()
        assert not cells.str.fullmatch(r"'.*|< [\d.]+|-?[\d.]+(%| \(| to | of \d+$).*").any(), path


def test_every_table_fits_a_page_and_has_a_caption_that_stands_alone(results):
    sizes = sizes_of(results / "report")
    assert len(sizes) > 50
    assert sizes[(sizes["width"] > A4_WIDTH) | (sizes["tallest_part"] > A4_HEIGHT)].empty
    for path in results.glob("report/**/*.tex"):
        assert not path.read_text().startswith("% The same"), path


def test_no_published_file_names_a_local_folder(results):
    for path in results.glob("report/**/*"):
        if path.suffix in (".json", ".html", ".csv", ".tex", ".txt"):
            text = path.read_text()
            assert not any(each in text for each in (str(results.parent), str(ROOT), "file:")), path


def test_the_three_day_page_states_what_was_run(whole, page):
    page.goto((whole / "report/dst_three_days/index.html").as_uri())
    facts = page.inner_text(".facts")
    (train,) = json.loads((whole / "dst_three_days/folds.json").read_text())["folds"]["dates"][
        "train"
    ]
    assert re.search(rf"Training used the period from [\d-]+ to {train[1][:10]}\.", facts)
    assert "were not filled" in facts and not re.search("(?i)validation|all hours", facts)
    page.goto((whole / "report/explorer.html").as_uri() + "#study=dst_three_days")
    page.wait_for_function("plot.data")
    bz = page.evaluate("plot.data.find(trace => trace.name === 'Bz')")
    drawn = pd.Series(bz["y"], pd.to_datetime(bz["x"]), dtype=float)
    years = sorted(whole.parent.glob("archive/spdf/omni/low_res_omni/*.dat"))
    measured = ringcast.read(years).set_index("time")["bz"][drawn.index[0] : drawn.index[-1]]
    assert drawn.tolist() == pytest.approx(measured.tolist(), abs=0.051, nan_ok=True)


def test_the_notebook_runs(results):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "examples/results.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": results.parents[1]}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = [kind for output in outputs for kind in output.get("data", {})]
    assert kinds.count("image/png") == 2 and kinds.count("text/html") == 4


def test_the_manuals_python_runs(results, monkeypatch):
    manual = (ROOT / "docs/python.md").read_text()
    (example,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    monkeypatch.chdir(results.parent)
    exec(example, {})
    assert Path("storm.pdf").read_bytes().startswith(b"%PDF")


def test_every_link_and_image_works_offline(results, page):
    for path in results.glob("report/**/index.html"):
        page.goto(path.as_uri())
        links = re.findall(r'(?:href|src|srcset)="([^"#:]+)"', path.read_text())
        assert links
        assert all((path.parent / link).exists() for link in links)
        assert page.evaluate(
            "[...document.querySelectorAll('figure img')].every(image => image.naturalWidth > 0)"
        )


def test_the_first_page_names_the_winners(whole, page):
    page.goto((whole / "report/index.html").as_uri())
    row = page.locator(".best-methods tr", has_text=TITLES["dst_rnn"].partition(" (")[0])
    name, _ = NAMES[pooled(whole, "dst_rnn", "rmse").idxmin()]
    assert row.locator("td[title]").inner_text().splitlines()[0].strip() == name


def test_the_first_page_opens_with_a_picture_and_the_papers(whole, page):
    page.goto((whole / "report/index.html").as_uri())
    assert page.locator("img").first.bounding_box()["y"] < 400
    assert page.locator(".verdict").all_inner_texts() == ["No verdict"] * 5
    assert "Published" not in page.text_content("body")
    assert page.locator("table:visible").count() == 6  # the best methods, and those on the cards


def test_no_page_shows_a_models_key_but_in_its_list_of_models(results):
    keys = {key for key in NAMES if "_" in key}
    for path in results.glob("report/**/index.html"):
        html = re.sub(r'href="models.csv".*?</table>', ">", path.read_text(), flags=re.DOTALL)
        words = re.findall(r"\w+", re.sub(r"<[^>]*>", " ", html))
        assert not keys & set(words), path


def traces(page):
    """The values of each line in the explorer's plot, by its name."""
    return page.evaluate(
        "Object.fromEntries(plot.data.filter(trace => trace.name).map(trace => [trace.name, "
        "trace.y]))"
    )


def test_the_explorer(results, page):
    page.goto((results / "report/explorer.html").as_uri())
    page.select_option("#study", label=TITLES["dst_arena"])
    peaks = [int(peak) for peak in re.findall(r"\((-\d+) nT", page.inner_text("#storm"))]
    assert f"({min(peaks)} nT" in page.input_value("#storm")
    page.select_option("#storm", index=1)
    page.select_option("#lead", label="3 h")
    page.get_by_label("Burton equation").check()
    page.wait_for_function(
        "plot.layout?.uirevision === 'dst_arena/storm_2' && plot.data.some(trace => "
        "trace.name === 'Burton equation')"
    )
    drawn = traces(page)
    models = {"Persistence", "Burton equation", "ringcast"}
    assert set(drawn) == {*models, "observed", "Bz", "Speed", "Density"}
    table = pd.read_parquet(results / "dst_arena/forecasts/burton.parquet")
    expected = table.query("storm == '6' and lead_minutes == 180")["forecast"].tolist()
    from_first_target = drawn["Burton equation"][3:]
    assert from_first_target[: len(expected)] == pytest.approx(expected, abs=0.051)
    before = page.evaluate("plot.layout.xaxis.range")
    box = page.locator("#plot").bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 500, box["y"] + 152, steps=5)
    page.mouse.up()
    page.wait_for_function("start => plot.layout.xaxis.range[0] !== start", arg=before[0])
    assert pd.Timestamp(page.evaluate("plot.layout.xaxis.range[0]")) > pd.Timestamp(before[0])


def test_html_in_a_name_stays_text(tmp_path, archive, page):
    project = Project(tmp_path, archive, figures=True)
    (tmp_path / "storms.tsv").write_text(STORMS.replace("\n3\t", f"\n{HOSTILE}\t"))
    project.study |= {
        "title": HOSTILE,
        "models": ["persistence"],
        "sections": [{"name": "bands", "models": ["persistence"]}],
    }
    project.config["names"] = {"persistence": [HOSTILE, f'">{HOSTILE}']}
    project.run()
    for name in ("index.html", "tiny/index.html", "explorer.html"):
        page.goto((tmp_path / "results/report" / name).as_uri())
        assert HOSTILE in page.text_content("body")
        assert page.locator("img[src=x]").count() == 0
    page.wait_for_function("plot.data?.length > 0")
    assert HOSTILE in page.text_content("#storm")
