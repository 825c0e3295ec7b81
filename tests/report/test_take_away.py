"""What a reader takes from a page: tables of numbers, LaTeX, PDFs and colours."""

import re
import shutil
import subprocess
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb

from made_up_study import MadeUpStudy
from project import ROOT
from ringcast.planning.config.load import read_config
from ringcast.report.cells import format_columns
from ringcast.report.colours import DEFAULT_COLOURS, assign_colours
from ringcast.report.latex import as_latex
from ringcast.report.names import Names

pytestmark = [
    pytest.mark.xdist_group("take_away"),
    pytest.mark.filterwarnings("ignore:Glyph .* missing from font"),
]

ODD_NAME = r"[a] 5% & $x_1^2$ \input{no} #~ <b>|-- σ é 磁"
# Machado et al. (2009), in linear RGB: normal vision, protanopia, deuteranopia and tritanopia.
COLOUR_VISION = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ]
)
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = MadeUpStudy(tmp_path_factory.mktemp("results"))
    study.add_errors(persistence=[9, 8, 7] * 2, my_model=[2, -2.001] * 3, _other=[5, 6] * 3)
    sections = [
        {"name": name, "models": ["my_model", "_other"]} for name in ("scatter", "leaderboard")
    ]
    study.write_page(names={"my_model": [ODD_NAME, "Mine"]}, figures=True, sections=sections)
    return study


def page_of(study):
    return (study.report / "index.html").read_text()


@pytest.mark.slow
def test_a_csv_holds_numbers(study):
    for path in study.report.glob("*.csv"):
        assert not re.search(
            r"\d \(-?\d|\d of \d|< 0|\d%|'-", path.read_text().replace("5% &", "")
        ), path
    table = study.table("rmse_pooled").set_index("Model")
    assert list(table) == ["1 h", "1 h low", "1 h high"]
    assert table.loc["persistence", "1 h"] == pytest.approx(np.sqrt((81 + 64 + 49) / 3))


def test_a_link_says_what_a_csv_holds_if_not_what_is_drawn(study):
    assert '"scatter.csv">CSV of the fitted lines<' in page_of(study)
    drawn = study.table("storms")
    assert (drawn["_other forecast"] - drawn["observed"]).isin([5, 6]).all()


def test_heads_and_zeros_are_plain(study):
    assert study.table("errors").set_index("Model").loc["my_model", "Bias (nT)"] < 0
    assert not re.search(r"\binf\b|-0\.0+\b", page_of(study))
    assert "Quiet: above −50 nT" in page_of(study)


def test_a_papers_table_is_named_with_its_paper():
    for path in (ROOT / "workflow/ringcast/report").rglob("*.py"):
        code = re.sub(r'""".*?"""', "", path.read_text(), flags=re.DOTALL)
        for words in re.findall(r"(?:Tables?|Eq\.|Figures?) \d.{0,30}", code):
            assert re.search(r" of (\{PAPER|\w+ et al|\w+ and W)", words), path


def test_there_is_no_figure_for_each_storm(study):
    assert {path.stem for path in study.report.glob("*.png")} == {"by_lead", "scatter", "storms"}


def test_a_pdf_is_one_column_wide_with_real_fonts(study):
    for png in study.report.glob("*.png"):
        pdf = png.with_suffix(".pdf").read_bytes()
        assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(3.4 * 72)
        assert b"/Type3" not in pdf


def test_the_tables_and_a_figure_compile_and_a_name_stays_text(study, tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("needs pdflatex with booktabs, and pdftotext")
    folder = shutil.copytree(study.report, tmp_path / "paper")
    tables = "".join(rf"\input{{{path.name}}}\newpage" for path in folder.glob("*.tex"))
    (folder / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
        rf"\includegraphics{{by_lead.pdf}}\newpage{tables}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-1500:]
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=folder, text=True)
    in_figure, *in_tables = text.split("\f")
    assert r"5% & $x_1^2$ \input{no}" in in_figure
    assert sum("[a] 5% & $x" in page and r"\input{no}" in page for page in in_tables) > 5


def test_latex_has_the_best_in_bold_and_keeps_its_warnings():
    table = pd.DataFrame(
        {"Model": ["a_b", "c"], "x": [-1.0, 2], "x low": [-2, 1], "x high": [0, 3]}
    )
    latex = as_latex(format_columns(table, 1, Names(), "lowest"), "A\ncaption", ["Simulated data"])
    assert r"\textbf{$-$1.0}\\{\scriptsize $-$2.0 to 0.0}" in latex and r"a\_b & " in latex
    assert r"2.0\\{\scriptsize 1.0 to 3.0}" in latex
    assert latex.startswith("% A caption\n") and r"\footnotesize Simulated data" in latex


def test_in_a_browser_on_a_phone(study, browser):
    page = browser.new_context(offline=True, viewport={"width": 390, "height": 800}).new_page()
    page.goto((study.report / "index.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    for image in page.locator("img").all():
        assert image.evaluate("image => image.currentSrc").endswith(".phone.webp")
        assert image.bounding_box()["width"] / 3.4 * 7 / 72 > 10  # px, of labels in 7 pt
    best = page.locator("figure td:has(.best)").first
    assert best.locator(".best").inner_text() == "2.00"
    size = "cell => parseFloat(getComputedStyle(cell).fontSize)"
    interval = page.locator("figure td small").first
    assert interval.evaluate(size) < 0.8 * interval.locator("..").evaluate(size)
    assert interval.bounding_box()["height"] < 2 * interval.evaluate(size)


def in_lab(colour):
    """Convert to CIELAB, for each kind of colour vision."""
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = (COLOUR_VISION @ linear).clip(0, 1) @ TO_XYZ.T / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=1)


def test_models_that_share_a_study_differ_for_every_kind_of_colour_vision():
    studies = [study.models for study in read_config(ROOT, {}).studies.values()]
    studies.append(["persistence", "gbm", "ann", "bagging", *(f"own_{n}" for n in range(8))])
    colours = assign_colours(studies)
    for models in studies:
        least = 13 if len(models) <= 12 else 10  # about 2 can just be told apart
        for one, other in combinations([*map(colours.get, models), "black"], 2):
            assert np.linalg.norm(in_lab(one) - in_lab(other), axis=1).min() > least, models


def test_a_new_model_changes_no_others_colour():
    studies = [study.models for study in read_config(ROOT, {}).studies.values()]
    before = assign_colours(studies)
    after = assign_colours([*studies, ["mine", "persistence", "gbm", "ringcast"]])
    assert before.items() <= after.items() and after["ringcast"] == DEFAULT_COLOURS["ringcast"]
