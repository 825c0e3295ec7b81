"""The manual against the code: its flags, defaults, targets, links, examples and commands."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import ringcast
from project import ROOT
from ringcast.cli import main
from ringcast.cli.parser import parser
from ringcast.planning.config import schema
from ringcast.planning.config.load import read_config
from ringcast.simulate.cme_reports import records_of
from ringcast.simulate.weather import simulate
from ringcast.simulate.wind_files import write_omni

PAGES = {path: path.read_text() for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
MANUAL = "\n".join(PAGES.values())
CONFIGURATION = PAGES[ROOT / "docs/configuration.md"]


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


def commands():
    """The words of each, without the program, and with `run` in front if it is the workflow."""
    found = []
    script = "".join(blocks("sh")).replace("\\\n", "")
    for line in re.split(r"\n| && ", script):
        program, *words = shlex.split(line, comments=True) or ["cd"]
        if program == "python":
            assert (ROOT / words[0]).exists(), line
        elif program not in ("cd", "source"):
            assert program in ("./run", "../run", "ringcast", "snakemake"), line
            is_named = words[0] in (*subcommands(), "test", "install")
            found.append(" ".join(map(shlex.quote, words if is_named else ["run", *words])))
    return list(dict.fromkeys(found))


def subcommands():
    return next(action.choices for action in parser()._actions if action.dest == "command")


def commands_of(*names):
    return [command for command in commands() if command.split()[0] in names]


def test_the_readme_leads_to_every_page():
    for page in ROOT.glob("docs/*.md"):
        assert f"(docs/{page.name})" in PAGES[ROOT / "README.md"]
    assert "-->\n<!-- end -->" not in MANUAL  # a table that no run has filled


def test_the_readme_has_the_kp_scores_of_the_results():
    table = MANUAL.partition("kp_three_days/days_of_noaa")[2].partition("<!-- end")[0]
    for model in ("ringcast", "NOAA"):
        by_day = re.findall(rf"^\| \d \| {model}.*? \| ([\d.]+)", table, re.MULTILINE)
        cells = " | ".join(f"{float(skill):.2f}" for skill in by_day)
        assert len(by_day) == 3
        assert re.search(rf"\| {model}[\w' ]* \| {cells} \|", PAGES[ROOT / "README.md"])


def test_every_link_leads_somewhere():
    others = [ROOT / folder / "README.md" for folder in ("data", "results")]
    for page in [*PAGES, *others]:
        for address, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / address if address else page
            assert target.exists(), f"{page.name}: {address}"
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            assert not anchor or anchor in anchors, f"{page.name}: {address}#{anchor}"


def test_every_file_of_code_that_it_names_exists():
    files = [
        str(path)
        for folder in ("workflow", "tests", "benchmarks", "config", "envs", "examples")
        for path in (ROOT / folder).rglob("*")
    ]
    for name in re.findall(r"`([\w/]+\.(?:py|yaml|toml|tsv|sh))`", MANUAL):
        assert (ROOT / name).exists() or any(file.endswith(f"/{name}") for file in files), name


@pytest.mark.parametrize("name", ["forecast", "outlook", "read", "score", "watch"])
def test_it_has_every_flag_and_no_other(name):
    def listed(name):
        table = MANUAL.partition(f"| Option of `{name}` |")[2].partition("\n\n")[0]
        first_cells = re.findall(r"^\| (.*?) \|", table, re.MULTILINE)
        return set(re.findall(r"--[a-z-]+", " ".join(first_cells)))

    flags = {flag for action in subcommands()[name]._actions for flag in action.option_strings}
    of_the_reader = set() if name == "watch" else listed("read")
    assert listed(name) | of_the_reader == flags - {"-h", "--help"}


@pytest.mark.parametrize(
    "heading, keys",
    [
        ("Top-level keys", schema.Config),
        ("A study", schema.Study),
        ("A model", schema.ModelEntry),
        ("A paper", schema.Paper),
    ],
)
def test_it_has_every_default(heading, keys):
    section = CONFIGURATION.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| (`.*?) \|(.*?)\|", section, re.MULTILINE)
    assert {name for names, _ in rows for name in re.findall(r"\w+", names)} == set(
        keys.model_fields
    )
    for names, cell in rows:
        defaults = [keys.model_fields[name].default for name in re.findall(r"\w+", names)]
        plain = [each for each in defaults if isinstance(each, int | float | str) and each != ""]
        assert yaml.safe_load(f"[{cell.replace('`', '').replace('−', '-')}]") == plain, names


def test_it_has_every_study():
    studies = read_config(ROOT, {}).studies
    by_default = CONFIGURATION.partition("| Study |")[2].partition("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", by_default)) == {
        name for name, study in studies.items() if not study.optional
    }
    named = set(re.findall(r"`(\w+)`", CONFIGURATION + PAGES[ROOT / "docs/soho.md"]))
    assert set(studies) <= named


@pytest.mark.parametrize("example", blocks("yaml"), ids=range(len(blocks("yaml"))))
def test_its_configs_are_valid(example, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/project", tmp_path / "mine"))
    overrides = yaml.safe_load(example)
    assert set(overrides["studies"]) <= set(read_config(ROOT, overrides).studies)


@pytest.fixture(scope="module")
def files(tmp_path_factory, archive):
    """Simulated, under the names that the manual uses."""
    folder = tmp_path_factory.mktemp("manual")
    table, eruptions = simulate(2024, 1, seed=0)
    write_omni(folder, table)
    shutil.copy(next(folder.glob("spdf/**/omni2_2024.dat")), folder)
    (folder / "cmes.json").write_text(json.dumps(records_of(eruptions, table.index, seed=0)))
    days = table["2024-05-08":"2024-05-10"]
    days.drop(columns="symh").to_csv(folder / "wind.csv")
    days["symh"].to_csv(folder / "symh.csv")
    days["symh"].resample("h").mean().rename("dst").to_csv(folder / "dst.csv")
    (folder / "demo").mkdir()
    (folder / "demo/archive").symlink_to(archive)
    return folder


@pytest.mark.parametrize(
    "command",
    [each for each in commands_of("forecast", "outlook", "read", "watch") if "--model" not in each],
)
def test_its_commands_run(command, files, rig, monkeypatch, capsys):
    """The live ones ask local servers, and a watcher does one round."""
    rig.server.play_storm_now()
    monkeypatch.setenv("RINGCAST_LIVE_ADDRESS", rig.server.address)
    monkeypatch.setenv("RINGCAST_DONKI_ADDRESS", rig.server.address)
    monkeypatch.setenv("RINGCAST_MIRROR", str(files))
    monkeypatch.setenv("XDG_CACHE_HOME", str(files / "cache"))
    monkeypatch.chdir(files)
    words = shlex.split(command.replace("--serve", "--once"))
    assert main(words) == 0, capsys.readouterr().err
    for flag, name in zip(words, words[1:], strict=False):
        if flag in ("--output", "--plot", "watch"):
            assert Path(name).exists()


def test_the_first_hours_forecast_is_labelled_simulated(archive):
    table = ringcast.forecast(archive / "spdf/omni/low_res_omni/omni2_2001.dat", "dst")
    assert set(table["data"]) == {"simulated"} and "caveat" not in table
    assert "The data are SIMULATED." in table.attrs["notes"]


def test_the_command_takes_flags_as_run_does_and_finds_our_profile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ringcast.cli.workflow._wait_for", lambda command: command)
    command = main(["--profile", "config/slurm"])
    assert command == main(["run", "--profile", "config/slurm"])
    assert command[-1] == str(ROOT / "config/slurm")


def test_new_names_the_program_that_was_typed(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RINGCAST_PROGRAM", "/a checkout/run")
    assert main(["new", str(tmp_path / "mine")]) == 0
    assert capsys.readouterr().out.endswith("&& '/a checkout/run' run\n")


@pytest.mark.slow
@pytest.mark.parametrize("command", commands_of("run"))
def test_its_runs_can_be_planned(command, files, tmp_path):
    (tmp_path / "demo").symlink_to(files / "demo")
    folder = tmp_path / "project"
    for name in ("config/studies", "data", "mirror/soho"):
        (folder / name).mkdir(parents=True)
    (folder / "config/studies/local.yaml").write_text("mirror: mirror")
    (folder / "data/collado2023_symh.csv.gz").touch()
    words = shlex.split(command)[1:]
    program = Path(sys.executable).with_name("ringcast")
    done = subprocess.run(
        [program, "run", "--dry-run", *words], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0 and "total" in done.stdout + done.stderr, done.stderr[-2000:]
