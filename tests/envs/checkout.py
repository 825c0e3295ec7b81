"""A checkout with the real `run` and tiny locks, which installs at once and offline."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PYTHON = Path(sys._base_executable)

# `python -m venv` finds this in the checkout first. It spares the seconds that ensurepip takes.
QUICK_VENV = """
import shutil, subprocess, sys
from pathlib import Path
folder = Path(sys.argv[1])
subprocess.run([sys.executable, "-I", "-m", "venv", "--without-pip", folder], check=True)
shutil.copy("mock_pip.py", next(folder.glob("lib/*/site-packages")) / "pip.py")
"""

MOCK_PIP = """
import os, shutil, sys
from pathlib import Path
if sys.argv[1:2] == ["config"]:
    print(os.environ.get("PIP_SETTINGS", ""))
elif "--target" in sys.argv:
    target = Path(sys.argv[sys.argv.index("--target") + 1], "bin")
    target.mkdir(parents=True)
    shutil.copy("mock_uv", target / "uv")
"""

MOCK_UV = f"""#!{PYTHON}
import json, os, sys, time
from pathlib import Path
Path("variables.json").write_text(json.dumps(dict(os.environ)))
with open("calls", "a") as calls:
    print(*sys.argv[1:], file=calls)
patience = time.monotonic() + 60  # so that a test that fails does not hang
try:
    while Path("hold").exists() and time.monotonic() < patience:
        time.sleep(0.02)
except KeyboardInterrupt:
    sys.exit(130)
if "OFFLINE" in os.environ and os.environ["OFFLINE"] in " ".join(sys.argv):
    sys.exit("ERROR: no network")
command = Path(sys.argv[sys.argv.index("--python") + 1]).with_name("ringcast")
command.write_text(f'#!/bin/sh\\necho "{{command.parents[1].name}} in $PWD: $*"\\n')
command.chmod(0o755)
"""


class Checkout:
    def __init__(self, parent):
        self.folder = parent / "a checkout"
        self.programs = parent / "programs"
        shutil.copytree(ROOT / "envs", self.folder / "envs")
        shutil.copy(ROOT / "run", self.folder)
        self.write("envs/requirements.txt", "netcdf4==1\ntorch==2\n")
        self.write("envs/requirements-small.txt", "netcdf4==1\nnumpy==1\n")
        self.write("pyproject.toml", "")
        self.write("venv.py", QUICK_VENV)
        self.write("mock_pip.py", MOCK_PIP)
        self.write("mock_uv", MOCK_UV)
        (self.folder / "mock_uv").chmod(0o755)
        self.write("calls", "")
        self.programs.mkdir()
        (self.programs / "python3").symlink_to(PYTHON)
        self.fake("nvidia-smi", "exit 9")

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def fake(self, name, script):
        """A program that comes first on the PATH."""
        program = self.programs / name
        program.unlink(missing_ok=True)
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)

    def be_a_mac(self, version, processor):
        self.fake("uname", f'[ "$1" = -s ] && echo Darwin || echo {processor}')
        self.fake("sw_vers", f"echo {version}")

    def start(self, *words, cwd=None, **variables):
        bare = {
            "PATH": f"{self.programs}:{os.defpath}",
            "PIP_CONFIG_FILE": os.devnull,
            "HOMEBREW_PREFIX": self.programs,
        }
        return subprocess.Popen(
            [self.folder / "run", *words],
            cwd=cwd or self.folder,
            env=bare | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
        )

    def run(self, *words, fails=False, **options):
        """Run to the end, and return stdout and stderr."""
        with self.start(*words, **options) as process:
            output, errors = process.communicate()
        assert (process.returncode != 0) == fails, errors
        assert "Traceback" not in errors
        return output, errors

    def calls(self):
        """What uv has been asked."""
        return (self.folder / "calls").read_text().splitlines()

    def environments(self):
        folders = {path.name for path in self.folder.glob(".venv*") if path.is_dir()}
        return sorted(folders - {".venv.uv"})

    def python_of(self, environment):
        return (self.folder / environment / "bin/python").resolve()
