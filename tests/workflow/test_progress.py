"""What a run says before it starts, while it goes, and when it ends."""

import logging
import os
import pty
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from rich.console import Console

from project import ROOT, Project, says
from ringcast.cli import main
from ringcast.planning.announcement import announce
from ringcast.planning.config.load import read_config
from ringcast.planning.expected_cost import ExpectedTime, megabytes_to_fetch
from ringcast.planning.jobs import DueJob
from ringcast.planning.plan import Plan
from ringcast.report.manual import job_times
from snakemake_logger_plugin_ringcast.bars import table_of
from snakemake_logger_plugin_ringcast.display import PlainLines
from snakemake_logger_plugin_ringcast.run import Job, Run, share_done
from snakemake_logger_plugin_ringcast.words import closing_summary, duration, failure_text

LOGGER = ["--logger", "ringcast"]
ESCAPES = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")
STAMP = "2026-01-01 00:00:00,000"


def with_a_failing_study(project):
    """Add a study whose training storms lie in a year that the archive lacks."""
    storms = (project.folder / "storms.tsv").read_text().replace("2001-", "1990-")
    (project.folder / "absent.tsv").write_text(storms)
    project.study["models"] = ["persistence"]
    project.config["studies"]["broken"] = project.study | {"catalogue": "absent.tsv"}
    return project


def on_a_terminal(project):
    """Run on a pseudo-terminal, and return all that was sent to it."""
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "LINES": "40"}
    command = project.command(*LOGGER)
    streams = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
    with subprocess.Popen(command, cwd=project.folder, env=environment, **streams):
        os.close(terminal)
        sent = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := os.read(screen, 4096):
                sent += chunk
    return sent.decode()


@pytest.mark.slow
def test_a_run_without_a_terminal_says_little(tmp_path, archive):
    project = Project(tmp_path, archive)
    project.study |= {"title": "A tiny study", "models": ["persistence"]}
    printed = project.run(*LOGGER)
    assert "  tiny  A tiny study" in printed
    assert "Finished: tiny." in printed
    assert printed.endswith(f"The report: {tmp_path / 'results/report/index.html'}\n")
    assert len(printed.splitlines()) < 15
    assert "\x1b" not in printed
    (own_log,) = (tmp_path / ".snakemake/log").iterdir()
    assert "rule train_model:" in own_log.read_text()

    again = project.run(*LOGGER)
    assert "Nothing to be done" in again and "The report: " in again
    assert "rule score_forecasts:" in project.run(*LOGGER, "--dry-run", "--forceall")


@pytest.mark.slow
def test_a_failure_is_named_with_its_cause_and_its_log(tmp_path, archive):
    project = with_a_failing_study(Project(tmp_path, archive))
    printed = project.run(*LOGGER, fails=True)
    last = printed.partition("Stopped after")[2]
    assert "Finished: tiny.\nNot finished: broken." in last
    log = re.search(r"Failed in broken: .*\n    (?P<cause>.+)\n    Log: (?P<path>\S+)", last)
    assert log["cause"] in (tmp_path / log["path"]).read_text()
    assert "The report: " in last
    assert "Traceback" not in printed and "python3 -m" not in printed


@pytest.mark.slow
def test_on_a_terminal_there_are_bars_and_no_message_is_lost(tmp_path, archive):
    project = with_a_failing_study(Project(tmp_path, archive))
    project.append("workflow/ringcast/stages/folds.py", "import os; os.write(2, b'A warning\\n')")
    sent = on_a_terminal(project)
    text = ESCAPES.sub("", sent)
    assert re.search(r"tiny +━+ +(\d+)/\1 +finished", text)
    assert re.search(r"broken .*1 failed", text)
    assert "A warning" in text
    assert "Not finished: broken." in text
    assert sent.rindex("\x1b[?25h") > sent.rindex("\x1b[?25l")  # the cursor is back


@pytest.mark.slow
def test_the_command_hands_a_signal_to_snakemake(tmp_path):
    (tmp_path / "Snakefile").write_text(
        "rule first:\n    input: 'a'\n    shell: 'touch b'\n"
        "rule wait:\n    output: 'a'\n    shell: 'touch started; sleep 3; touch a'\n"
    )
    script = "import sys; from ringcast.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, "run", "--snakefile", "Snakefile"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        while not (tmp_path / "started").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        assert "Will exit after finishing" in process.stderr.read()
    assert not (tmp_path / "b").exists()


@pytest.mark.slow
@pytest.mark.parametrize("flag, is_snakemakes", [([], False), (["--snakemake-output"], True)])
def test_snakemakes_own_output_is_a_flag_away(tmp_path, monkeypatch, capfd, flag, is_snakemakes):
    monkeypatch.chdir(tmp_path)
    assert main(["run", "results/dst_bagging/folds.json", *flag]) == 0
    assert ("rule split_folds:" in capfd.readouterr().err) == is_snakemakes


def test_the_command_alone_prints_its_help(capsys):
    assert main([]) == 0
    assert re.search(r"^ +forecast +\w", capsys.readouterr().out, re.MULTILINE)


def download(series, span):
    wildcards = {"series": series, "span": span}
    return DueJob("download_files", wildcards, f"logs/download_files/{series}/{span}.log")


def test_a_file_counts_once_and_only_if_it_is_not_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jobs = [
        download("ace_5min", span) for span in ("2001-03-01_2001-03-02", "2001-03-02_2001-03-03")
    ]
    assert megabytes_to_fetch(jobs, False) == pytest.approx(3 * 0.25 + 3 * 0.1 + 1.7)
    held = tmp_path / "data/downloads/omni_5min/omni_hro_5min_20010301_v01.cdf"
    held.parent.mkdir(parents=True)
    held.touch()
    assert megabytes_to_fetch(jobs, False) == pytest.approx(3 * 0.25 + 3 * 0.1)


def announced(jobs, cores, caplog, tmp_path):
    plan = Plan(read_config(ROOT, {}), ROOT, checkpoints=None)
    plan.project = tmp_path
    (tmp_path / "config").mkdir(exist_ok=True)
    (tmp_path / "config/job_times.tsv").write_text("jobs\tseconds\ntrain_model/symh/gbm_i1\t600\n")
    with caplog.at_level(logging.INFO):
        announce(plan, jobs, cores, logging.getLogger("test"))
    return caplog.messages[-1]


def training(study, model, fold="1"):
    wildcards = {"study": study, "model": model, "fold": fold}
    return DueJob("train_model", wildcards, f"logs/train_model/{study}/{model}/{fold}.log")


@pytest.mark.parametrize(
    "cores, expected",
    [(2, "20 min on 2 cores"), (8, "10 min on 8 cores"), (None, "40 min of one core")],
)
def test_the_time_to_expect(cores, expected, caplog, tmp_path):
    jobs = [training("symh", "gbm_i1", fold) for fold in "abcd"]
    assert expected in announced(jobs, cores, caplog, tmp_path)


def test_the_images_are_announced_with_their_size_and_the_way_out(caplog, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cube = DueJob("build_cube", {"step": "120", "span": "2001-01-01_2001-01-30"}, "logs/a/b.log")
    jobs = [cube, training("dst_soho", "cnn"), training("dst_arena", "gbm")]
    text = announced(jobs, 2, caplog, tmp_path)
    assert "Download: about 2.1 GB." in text  # 360 steps of 5.7 MB
    assert "--config skip=dst_soho" in text
    assert says(text, "not known", "dst_arena")


def test_measured_times_are_found_again(tmp_path):
    for name, seconds in {"train_model/a/m/1": 10, "train_model/a/m/2": 20, "page/a": 7}.items():
        path = tmp_path / f"{name}.tsv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"s\tmax_rss\n{seconds}\t100\n")
    expected = ExpectedTime(tmp_path / "none.tsv")
    expected.seconds = job_times(tmp_path)
    assert expected.of(training("a", "m", "3")) == 15
    assert expected.of(DueJob("page", {}, "logs/page/a.log")) == 7
    assert expected.of(training("a", "other")) is None


def job(log, seconds=1, study="a"):
    return Job("train_model", {"study": study, "model": "m"}, str(log), seconds)


def test_a_retry_and_a_job_that_was_not_foreseen():
    run = Run([job("long", 9), job("short")])
    run.start(1, job("long"))
    assert run.fail(1, "") and not run.fail(1, "")
    run.start(1, job("long"))
    run.finish(1)
    assert share_done(run.jobs) == 0.9
    run.start(2, job("new fold"))
    assert len(run.jobs) == 3 and not run.parts["a"].failed


def test_many_failures_are_counted_and_not_all_listed():
    run = Run([])
    for number in range(50):
        run.start(number, job(number))
        run.fail(number, "TIMEOUT")
    text = "\n".join(closing_summary(run))
    assert text.count("TIMEOUT") == 3
    assert says(text, "47 more", "failed", " a.")


def test_a_crash_is_given_without_its_traceback(tmp_path):
    log = tmp_path / "log"
    log.write_text(f"{STAMP} 5 rows\n{STAMP} Failed: KeyError: 'bz'\nTraceback (most recent)\n")
    assert failure_text(job(log)).splitlines()[1:] == ["    KeyError: 'bz'", f"    Log: {log}"]


def test_a_long_job_shows_the_newest_line_of_its_log_as_text(tmp_path, capsys):
    log = tmp_path / "log"
    log.write_text(f"{STAMP} check 1 of 10\n{STAMP} [bold]check 2 of 10\n")
    run = Run([job("waits", study=f"s{number}") for number in range(30)])
    run.start(1, job(log))
    Console(width=100).print(table_of(run, height=10))
    rows = capsys.readouterr().out.splitlines()
    assert len(rows) == 2 and "[bold]check 2 of 10" in rows[0]

    lines = PlainLines()
    for _ in range(24 * 60):
        run.started -= 60
        lines.update(run)
    printed = capsys.readouterr().err.splitlines()
    assert 48 < len(printed) < 100  # in a day
    assert "a: train model m, " in printed[0] and printed[0].endswith("check 2 of 10")


@pytest.mark.parametrize("seconds, text", [(5, "5 s"), (600, "10 min"), (7500, "2 h 05 min")])
def test_durations(seconds, text):
    assert duration(seconds) == text
