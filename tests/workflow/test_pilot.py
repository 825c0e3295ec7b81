"""The pilot of a study with images, in real Snakemake runs on an archive on loopback."""

import pandas as pd
import pytest

import ringcast
from project import Project, says
from ringcast.simulate.sun import write_frames

pytestmark = pytest.mark.slow
DAYS = ["2001-01-22", "2001-02-06", "2001-02-20", "2001-03-02", "2001-03-20"]
ROLES = ["train", "train", "validation", "test", "test"]
PILOT = "data/pilots/120min_8px/2001-01-21_2001-01-23"
# Stands in for the VSO and JSOC: it lists the files that the archive serves.
SEARCH = """
def _listed(instrument, start, end):
    from pathlib import Path

    found = Found()
    for path in Path("served").glob(f"{instrument}_*"):
        time = datetime.strptime(path.stem.partition("_")[2], "%Y%m%d_%H%M")
        frame = {"instrument": instrument, "time": time.isoformat(), "path": path.name}
        if start <= time <= end:
            found.append(frame | {"archive": "jsoc" if instrument == "mdi" else "sdac"})
    return found


_confirmed = lambda search, start, end: search(start, end)
SEARCHES = {name: lambda *span, name=name: _listed(name, *span) for name in SEARCHES}
"""


@pytest.fixture
def project(archive, tmp_path, serve):
    project = Project(tmp_path, archive)
    rows = ["storm\tfirst_day\tlast_day\trole"]
    for number, (day, role) in enumerate(zip(pd.to_datetime(DAYS), ROLES, strict=True), start=1):
        rows.append(f"{number}\t{day:%F}\t{day + pd.Timedelta(days=1):%F}\t{role}")
        steps = 13 if number == 4 else 36  # whose images end as it begins
        times = pd.date_range(day - pd.Timedelta(days=1), periods=steps, freq="2h")
        write_frames(tmp_path / "served", times, [], seed=0)
    (tmp_path / "five.tsv").write_text("\n".join(rows))
    project.server = serve(tmp_path / "served")
    project.append("workflow/ringcast/downloads/soho.py", SEARCH)
    del project.config["mirror"]
    local = {name: str(archive / name) for name in ("spdf", "cdaw", "donki")}
    project.config["archives"] = local | dict.fromkeys(["sdac", "jsoc"], project.server.address)
    project.config["delete_raw_frames"] = True
    project.study["models"] = ["persistence"]
    project.config["models"] |= {
        "cnn": {"method": "cnn", "size": 8, "channels": [2, 2, 2], "epochs": 2},
        "cnn_ls": {"method": "cnn_ensemble", "combine": "ls"},
    }
    (tmp_path / "paper.tsv").write_text(
        "# A paper\nlabel\tcounterpart\tlead_minutes\tstorm\tmetric\tvalue\n"
        "Theirs\tcnn_ls\t1560\t\tbrier\t0.1\n"
    )
    project.config["studies"]["sun"] = {
        "series": "omni_cme_2h",
        "catalogue": "five.tsv",
        "leads_minutes": [1560],
        "split": {"kind": "fixed"},
        "images": {"size": 8},
        "models": ["cnn_ls"],
        "published": "paper.tsv",
        "sections": [{"name": "alarms"}],
    }
    return project


def days_asked_for(project):
    return [path.split("_")[1] for path in project.server.requests]


def test_a_good_archive_passes_and_the_rows_with_images_are_scored(project):
    printed = project.run()
    assert says(printed, "pilot", " 5 storms", " GB")
    is_of_pilot = [
        day[4:7] in ("012", "022", "031", "032") or day == "20010219"
        for day in days_asked_for(project)
    ]
    assert is_of_pilot == sorted(is_of_pilot, reverse=True) and not all(is_of_pilot)
    shares = pd.read_csv(project.folder / PILOT / "shares.csv")
    assert (shares["share_found"] == 1).all() and (shares["share_kept"] > 0.9).all()
    assert (project.folder / PILOT / "contact_sheet.png").stat().st_size > 10_000
    raw = list(project.folder.glob("data/downloads/soho/*/*/*/*/*/*.fits"))
    assert len(raw) == sum(is_of_pilot)

    scores = pd.read_csv(project.folder / "results/sun/scores.csv").query("metric == 'brier'")
    scores = scores.set_index("scope")
    assert scores["rows"][["pooled", "pooled_with_images"]].tolist() == [48, 36]
    again = ringcast.score(ringcast.load_forecasts(project.folder / "results/sun"))
    assert "pooled_with_images" in set(again["scope"])
    beside = pd.read_csv(project.folder / "results/report/sun/published.csv").iloc[0]
    assert beside["Over"] == "rows with images"
    assert beside["Ours"] == pytest.approx(scores["value"]["pooled_with_images"], rel=1e-4)

    project.change_code("stages/pilot.py")
    assert not any("cube" in job or "train" in job for job in project.due())


@pytest.mark.parametrize(
    "break_frame, facts",
    [
        (lambda path: path.unlink(), ["search", "EIT 195 Å", " 0%"]),
        (
            lambda path: path.write_bytes(path.read_bytes().replace(b"  195", b"  171")),
            ["EIT 195 Å", " 0%", "'wrong product'"],
        ),
    ],
)
def test_a_broken_archive_stops_the_images_alone(project, break_frame, facts):
    for path in project.folder.glob("served/eit_*"):
        break_frame(path)
    printed = project.run(fails=True)
    assert says(printed, *facts) and "Traceback" not in printed
    assert not {"20010206", "20010301"} & set(days_asked_for(project))
    assert (project.folder / PILOT / "contact_sheet.png").exists()
    assert "tiny/index.html" in project.first_page()
    assert project.listed_as("Missing") == ["sun"]
