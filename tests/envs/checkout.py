"""A checkout with the real `run` and tiny locks, which installs at once and offline."""

import os
import shutil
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
import os, sys, time
from pathlib import Path
if __name__ == "__main__":
    print("Collecting a", flush=True)
    with open("calls", "a") as calls:
        print(*sys.argv[1:], file=calls)
    patience = time.monotonic() + 60  # so that a test that fails does not hang
    while Path("hold").exists() and time.monotonic() < patience:
        time.sleep(0.02)
    if os.environ.get("OFFLINE"):
        sys.exit("ERROR: no network")
    command = Path(sys.prefix, "bin/ringcast")
    command.write_text(f'#!/bin/sh\\necho "{Path(sys.prefix).name} in $PWD: $*"\\n')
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
        self.write("calls", "")
        self.programs.mkdir()
        (self.programs / "python3").symlink_to(PYTHON)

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

    def start(self, *words, cwd=None, stderr=subprocess.PIPE, **variables):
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
            stderr=stderr,
            text=True,
            start_new_session=True,
        )

    def run(self, *words, fails=False, **options):
        """Its output and its error stream."""
        with self.start(*words, **options) as process:
            output, errors = process.communicate()
        assert (process.returncode != 0) == fails, errors
        assert "Traceback" not in errors
        return output, errors

    def calls(self):
        """What pip has been asked."""
        return (self.folder / "calls").read_text().splitlines()

    def environments(self):
        return sorted(path.name for path in self.folder.glob(".venv*") if path.is_dir())

    def python_of(self, environment):
        return (self.folder / environment / "bin/python").resolve()
