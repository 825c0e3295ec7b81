"""The script `run`, started as a user starts it."""

import json
import os
import re
import shutil
import signal
import sys
import time
import zipfile
from pathlib import Path

import pytest

from checkout import PYTHON, ROOT, Checkout

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="fakes other systems on Linux")


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


@pytest.fixture
def other_python(tmp_path):
    """A second installation, which shares the library of the first."""
    (tmp_path / "other/bin").mkdir(parents=True)
    (tmp_path / "other/lib").symlink_to(Path(sys.base_prefix, "lib"))
    return Path(shutil.copy(PYTHON, tmp_path / "other/bin/python3"))


def held_in_uv(checkout, *words, **variables):
    """A run whose uv waits until the file `hold` is gone."""
    checkout.write("hold", "")
    earlier = checkout.calls()
    process = checkout.start(*words, **variables)
    while checkout.calls() == earlier:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.02)
    return process


@pytest.mark.parametrize("word", ["help", "-h", "--help", ""])
def test_help_needs_no_install_and_no_python(checkout, word):
    output, _ = checkout.run(*word.split(), PYTHON="absent")
    assert output.startswith("Usage: ./run")
    assert checkout.environments() == []


def test_the_workflow_runs_in_the_checkout_with_the_words_as_given(checkout, tmp_path):
    passed_on = {
        "--version": "run --version",
        "--cores 8 -- symh": "run --cores 8 -- symh",
        "run --help": "run --help",
        "demo -n": "demo -n",
    }
    for words, expected in passed_on.items():
        output, _ = checkout.run(*words.split(), cwd=tmp_path)
        assert output == f".venv in {checkout.folder}: {expected}\n"
    assert len(checkout.calls()) == 3


def test_without_a_gpu_torch_is_the_cpu_build_and_the_size_is_said_once(checkout):
    assert "0.6 GB" in checkout.run("demo")[1]
    assert checkout.calls()[0].endswith("/whl/cpu torch==2")
    assert checkout.run("demo")[1] == ""


def test_pypi_stands_in_for_the_cpu_index_unless_that_was_asked_for(checkout):
    checkout.run("demo", fails=True, OFFLINE="/whl/cpu", RINGCAST_TORCH="cpu")
    _, errors = checkout.run("demo", OFFLINE="/whl/cpu")
    assert errors.index("0.6 GB") < errors.index("out of reach") < errors.index("3.1 GB")


@pytest.mark.parametrize(
    "variables",
    [
        {"RINGCAST_TORCH": "default"},
        {"PIP_SETTINGS": "global.index-url='https://mirror.invalid/simple'"},
        {"PIP_SETTINGS": ":env:.find-links='/'"},
        {"PIP_SETTINGS": "install.no-index='true'"},
        {"UV_DEFAULT_INDEX": "https://mirror.invalid/simple"},
        {"GPUS": "GPU 0"},
    ],
)
def test_a_gpu_or_the_users_own_index_keeps_the_cpu_index_out(checkout, variables):
    checkout.fake("nvidia-smi", 'echo "$GPUS"')
    assert "3.1 GB" in checkout.run("demo", **variables)[1]
    assert "--index-url" not in str(checkout.calls())


def test_pips_settings_reach_uv(checkout):
    settings = [
        ":env:.index-url='https://wins.invalid/'",
        "global.index-url='https://loses.invalid/'",
        r"global.find-links='\n/\n/absent\nhttps://links.invalid/'",
        "install.cert='/site.pem'",
        "install.no-index='yes'",
    ]
    checkout.run("read", PIP_SETTINGS="\n".join(settings))
    variables = json.loads((checkout.folder / "variables.json").read_text())
    assert variables["UV_INDEX_URL"] == "https://wins.invalid/"
    assert variables["UV_FIND_LINKS"] == "/,https://links.invalid/"
    assert variables["SSL_CERT_FILE"] == "/site.pem"
    assert all("--no-index" in call for call in checkout.calls())
    assert variables["UV_SYSTEM_CERTS"] == variables["UV_NATIVE_TLS"] == "1"  # new and old uv


@pytest.mark.parametrize("home, keeps_a_cache", [("/dev/null/home", False), (".", True)])
def test_uv_keeps_a_cache_only_in_a_writable_home(checkout, home, keeps_a_cache):
    checkout.run("read", HOME=str(checkout.folder / home))
    variables = json.loads((checkout.folder / "variables.json").read_text())
    assert ("UV_NO_CACHE" not in variables) == keeps_a_cache


@pytest.mark.parametrize("variables", [{}, {"PYTHONDONTWRITEBYTECODE": "1"}])
def test_libraries_are_compiled_only_if_python_would_keep_no_bytecode(checkout, variables):
    checkout.run("install", **variables)
    given = json.loads((checkout.folder / "variables.json").read_text())
    assert ("UV_COMPILE_BYTECODE" in given) == bool(variables)


def test_uv_is_fetched_once_and_only_if_the_path_has_none(checkout):
    shutil.copy(checkout.folder / "mock_uv", checkout.programs / "uv")
    assert "Fetching" not in checkout.run("read")[1]
    (checkout.programs / "uv").unlink()
    assert checkout.run("demo")[1].count("Fetching the installer, uv==") == 1


def test_three_commands_share_the_small_environment(checkout):
    for command in ("forecast", "read", "watch"):
        assert (
            checkout.run(command, "a b")[0] == f".venv-small in {checkout.folder}: {command} a b\n"
        )
    assert checkout.environments() == [".venv-small"]
    assert "torch" not in str(checkout.calls())


@pytest.mark.parametrize("flag", ["--model m", "--model=m", "--mod m"])
def test_an_own_model_gets_the_full_environment_which_then_serves_all(checkout, flag):
    assert checkout.run("forecast", *flag.split())[0].startswith(".venv in")
    assert checkout.run("read")[0].startswith(".venv in")


def test_install_only_installs(checkout):
    assert checkout.run("install", "small")[0] == ""
    assert checkout.run("install")[0] == ""
    assert checkout.environments() == [".venv", ".venv-small"]
    assert "install small" in checkout.run("install", "big", fails=True)[1]


@pytest.mark.parametrize(
    ("program", "script", "variables", "remedy"),
    [
        ("python3", "echo Python 2.7.18 >&2; exit 1", {}, "Python 2.7.18.*Python 3.11"),
        ("unused", "", {"PYTHON": "/no/python"}, "no program '/no/python'"),
        ("uname", "echo MINGW64_NT-10.0", {}, "WSL"),
        ("unused", "", {"RINGCAST_TORCH": "gpu"}, "cpu, default or"),
    ],
)
def test_what_is_refused_before_any_install(checkout, program, script, variables, remedy):
    checkout.fake(program, script)
    assert re.search(remedy, checkout.run("demo", fails=True, **variables)[1])
    assert checkout.environments() == []


def test_a_python_without_ensurepip(checkout):
    checkout.write("debian/sitecustomize.py", "import sys; sys.modules['ensurepip'] = None")
    _, errors = checkout.run("read", fails=True, PYTHONPATH=checkout.folder / "debian")
    assert f"apt install python3.{sys.version_info.minor}-venv" in errors


@pytest.mark.parametrize(
    ("version", "processor", "remedy", "reads_netcdf"),
    [
        ("15.1", "x86_64", "Intel Macs", True),
        ("13.6", "arm64", "torch.*macOS 13", False),
        ("14.5", "arm64", "brew install netcdf", False),
        ("26.0", "arm64", "brew install libomp", True),
    ],
)
def test_a_mac_that_cannot_train_can_forecast(checkout, version, processor, remedy, reads_netcdf):
    if shutil.which("nc-config", path=os.defpath) or Path(sys.base_prefix, "conda-meta").exists():
        pytest.skip("this machine may have what the Mac is to lack")
    checkout.be_a_mac(version, processor)
    assert re.search(remedy, checkout.run("demo", fails=True)[1])
    assert checkout.calls() == []
    assert checkout.run("forecast", "--model", "m")[0].startswith(".venv-small in")
    assert ("netcdf4" in checkout.calls()[0]) == reads_netcdf
    assert checkout.run("demo", RINGCAST_SKIP_CHECKS="1")[0].startswith(".venv in")


def test_a_mac_with_libomp_installs_and_asks_no_other_index(checkout):
    checkout.be_a_mac("15.1", "arm64")
    checkout.write("../programs/opt/libomp/lib/libomp.dylib", "")
    assert "0.4 GB" in checkout.run("demo", RINGCAST_TORCH="cpu")[1]
    assert "--index-url" not in str(checkout.calls())


def test_after_a_failed_install_another_python_starts_afresh(checkout, other_python):
    output, errors = checkout.run("demo", fails=True, OFFLINE="")
    assert output == ""
    assert "ERROR: no network" in errors
    assert checkout.environments() == []
    checkout.run("demo", PYTHON=other_python)
    assert checkout.python_of(".venv") == other_python


def test_what_an_older_script_left_unfinished_does_not_keep_its_python(checkout, other_python):
    checkout.run("demo")
    (checkout.folder / ".venv/installed").unlink()
    checkout.run("demo", PYTHON=other_python)
    assert checkout.python_of(".venv") == other_python


def test_another_python_replaces_a_good_install_only_by_a_good_one(checkout, other_python):
    checkout.run("demo")
    assert checkout.run("demo", PYTHON=PYTHON)[1] == ""
    checkout.run("demo", fails=True, PYTHON=other_python, OFFLINE="")
    assert checkout.run("demo")[1] == ""
    assert "another Python" in checkout.run("demo", PYTHON=other_python)[1]
    assert checkout.python_of(".venv") == other_python
    assert checkout.environments() == [".venv"]


def test_python_need_be_named_only_once(checkout, other_python):
    checkout.fake("python3", "exit 1")
    checkout.run("read", PYTHON=other_python)
    assert checkout.run("read")[1] == ""
    checkout.run("demo")
    assert checkout.python_of(".venv") == other_python


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("had_one", [False, True])
def test_an_interrupted_install_leaves_what_was_there(checkout, other_python, ending, had_one):
    if had_one:
        checkout.run("demo")
    with held_in_uv(checkout, "demo", PYTHON=other_python) as process:
        checkout.write(".venv/half a package", "")
        os.killpg(process.pid, ending)
        assert "Traceback" not in process.communicate()[1]
    (checkout.folder / "hold").unlink()
    _, errors = checkout.run("demo")
    assert ("Installing" in errors) != had_one
    assert not (checkout.folder / ".venv/half a package").exists()
    assert checkout.python_of(".venv") == PYTHON.resolve()
    assert checkout.environments() == [".venv"]


def test_two_first_runs_install_once(checkout):
    with held_in_uv(checkout, "watch") as first, checkout.start("forecast") as second:
        first_line = second.stderr.readline()
        (checkout.folder / "hold").unlink()
        assert first_line.startswith("Waiting for another")
        assert first.communicate()[0].endswith("watch\n")
        assert second.communicate()[0].endswith("forecast\n")
    assert len(checkout.calls()) == 2


def test_a_moved_checkout_is_rebuilt_with_its_python(checkout, other_python, tmp_path):
    checkout.run("demo", PYTHON=other_python)
    checkout.folder = checkout.folder.rename(tmp_path / "moved")
    assert "another folder" in checkout.run("demo")[1]
    assert checkout.python_of(".venv") == other_python


def test_a_link_to_the_checkout_is_no_move(checkout, tmp_path):
    checkout.run("demo")
    (tmp_path / "link").symlink_to(checkout.folder)
    checkout.folder = tmp_path / "link"
    assert checkout.run("demo")[1] == ""


def test_a_removed_python_is_replaced(checkout, other_python):
    checkout.run("demo", PYTHON=other_python)
    other_python.unlink()
    assert "lost its Python" in checkout.run("demo")[1]
    assert checkout.python_of(".venv") == PYTHON.resolve()


def test_a_new_lock_updates_in_place_and_keeps_to_the_cpu_build(checkout):
    checkout.run("demo", RINGCAST_TORCH="cpu")
    checkout.write(".venv/a user's package", "")
    checkout.write("envs/requirements.txt", "torch==3\n")
    checkout.run("demo", fails=True, OFFLINE="")
    assert "Updating" in checkout.run("demo")[1]
    assert checkout.calls()[-3].endswith("/whl/cpu torch==3")
    assert (checkout.folder / ".venv/a user's package").exists()


def test_the_environment_of_the_release_is_kept(checkout):
    checkout.run("demo")
    checkout.write(".venv/installed", f"{checkout.folder} 1132253288 6820\n")
    assert "Updating" in checkout.run("demo")[1]


def test_relative_paths_start_where_the_user_is(checkout):
    checkout.write("data/wind.csv", "")
    checkout.run("install")
    for command in ("read", "forecast", "outlook", "watch"):
        output, _ = checkout.run(command, "data/wind.csv", cwd=checkout.programs)
        assert output == f".venv in {checkout.programs}: {command} data/wind.csv\n"


def write_wheel(folder, name, version, files):
    folder.mkdir(parents=True, exist_ok=True)
    about = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(
            f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}"
        )
        wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr(f"{about}/RECORD", "")
        for path, text in files.items():
            wheel.writestr(path, text)


@pytest.mark.slow
def test_real_uv_takes_pips_index_and_keeps_the_cpu_build(checkout, tmp_path):
    uv = shutil.which("uv") or shutil.which("uv", path=ROOT / ".venv.uv/bin")
    if not uv:
        pytest.skip("needs uv, on the PATH or as ./run fetches it")
    (checkout.programs / "uv").symlink_to(uv)
    (checkout.folder / "venv.py").unlink()
    write_wheel(tmp_path / "cpu/torch", "torch", "2+cpu", {"torch.py": "BUILD = 'cpu'"})
    write_wheel(tmp_path / "usual/torch", "torch", "2", {"torch.py": "BUILD = 'gpu'"})
    write_wheel(tmp_path / "usual/other", "other", "1", {})
    for folder in [*tmp_path.glob("*/torch"), tmp_path / "usual/other"]:
        (wheel,) = folder.iterdir()
        (folder / "index.html").write_text(f'<a href="{wheel.as_uri()}">{wheel.name}</a>')
    command = {
        "command.py": "import torch\ndef main(): print(torch.BUILD)",
        "ringcast-1.dist-info/entry_points.txt": "[console_scripts]\nringcast = command:main",
    }
    write_wheel(checkout.folder, "ringcast", "1", command)
    checkout.write(
        "envs/requirements.txt", "absent==1 ; sys_platform == 'win32'\nother==1\ntorch==2\n"
    )
    checkout.write(
        "pyproject.toml",
        '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]',
    )
    checkout.write(
        "backend.py",
        "import os, shutil\n"
        "def build_editable(folder, *_, **__):\n"
        "    return os.path.basename(shutil.copy('ringcast-1-py3-none-any.whl', folder))",
    )
    output, _ = checkout.run(
        "demo",
        RINGCAST_TORCH=(tmp_path / "cpu").as_uri(),
        PIP_INDEX_URL=(tmp_path / "usual").as_uri(),
        UV_NO_CACHE="1",
    )
    assert output == "cpu\n"
