"""The first page's answers, and the tables that are written into the manual."""

import pytest

from made_up_study import cells
from ringcast.errors import RingcastError
from ringcast.report.overview import add_overview
from ringcast.report.page import Page
from ringcast.report.published import verdict
from ringcast.stages import fill_manual


@pytest.mark.parametrize(
    "metric, published, score, expected",
    [
        ("rmse", 10, 9.4, "better"),
        ("rmse", 10, 10.4, "reproduced"),
        ("rmse", 10, 10.6, "not reached"),
        ("rmse", 10, float("nan"), ""),
        ("bias", 10, 10, ""),
        ("correlation", 0.983, 0.94, "not reached"),
        ("correlation", 0.983, 0.982, "not reached"),
        ("correlation", 0.983, 0.9825, "reproduced"),
        ("correlation", 0.983, 0.985, "better"),
        ("correlation", 0.983, -0.99, "not reached"),
        ("correlation", 0.2, 0, "not reached"),
        ("tss", 0.94, 0.9, "not reached"),
        ("tss", 0.62, 0.61, "reproduced"),
        ("tss", 0.62, 0.65, "better"),
        ("tss", 0.04, 0, "not reached"),
        ("tss", 0, 0, "reproduced"),
        ("mcc", 0.14, 0.15, "reproduced"),
        ("mcc_weighted", 1, 1, "reproduced"),
        ("mse_skill_burton", 0.9, 0.87, "not reached"),
        ("rmse_skill_burton", -0.1, -0.2, "not reached"),
        ("rmse_skill_burton", -0.1, 0.1, "better"),
    ],
)
def test_verdicts(metric, published, score, expected):
    assert verdict(metric, published, score) == expected


def first_page(folder, verdicts, lower_is_better=True, simulated=False):
    summary = {
        "title": "Mine",
        "measure": "a score",
        "lower_is_better": lower_is_better,
        "scores": {"1 h": {"a": 1.0, "b": 2.0}, "2 h": {"a": 4.5, "b": 3.25}},
        "papers": [{"Verdict": each} for each in verdicts],
    }
    page = Page(folder, "Title", simulated)
    add_overview(page, {"mine": summary}, [])
    page.write()
    return (folder / "index.html").read_text()


def test_the_winner_at_each_lead_time(tmp_path):
    for lower_is_better, winners in {True: ["a", "b"], False: ["b", "a"]}.items():
        page = first_page(tmp_path, [], lower_is_better=lower_is_better)
        assert [cell.text.split()[0] for cell in cells(page)] == winners


def test_a_summary_without_tests_says_so(tmp_path):
    cell = cells(first_page(tmp_path, []))[1]
    assert cell.text.endswith("not tested for ties") and not cell.strong


@pytest.mark.parametrize(
    "verdicts, answer",
    [
        (["better", "reproduced"], "yes, 2 of 2"),
        (["not reached", "reproduced"], "in part, 1 of 2"),
        (["not reached"], "no, 0 of 1"),
    ],
)
def test_whether_a_paper_reproduced(tmp_path, verdicts, answer):
    assert f"Mine</a>: {answer}" in first_page(tmp_path, verdicts)


def marked(name, table):
    return f"<!-- table: {name} -->\n{table}<!-- end -->\n"


def test_the_manual_gets_measured_results_only(tmp_path):
    report, readme, log = tmp_path / "results/report", tmp_path / "README.md", tmp_path / "logs/a"
    log.mkdir(parents=True)
    report.mkdir(parents=True)
    (log / "mine.log").write_text("Done: 90.0 s of CPU, 200 MB")
    before = "Text.\n" + "".join(marked(name, "old\n") for name in ("best", "costs", "not/run"))
    readme.write_text(before)

    first_page(report, [], simulated=True)
    with pytest.raises(RingcastError, match="measured results only"):
        fill_manual.run(str(tmp_path), report.parent)
    assert readme.read_text() == before

    first_page(report, [])
    fill_manual.run(str(tmp_path), report.parent)
    after = readme.read_text()
    assert "| mine | 2 h | b | 3.25 | a | 4.50 | a score |" in after
    assert "| mine | 1 | 1.50 | 200 |" in after
    assert after.startswith("Text.\n") and after.endswith(marked("not/run", "old\n"))
