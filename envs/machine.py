"""Find what keeps the lock file from installing on a machine, and the remedy for each.

The limits are those of the pinned wheels. Check them again when the lock moves.
"""

import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

OLDEST_GLIBC = (2, 28)
OLDEST_MACOS = 12  # pyarrow
OLDEST_MACOS_FOR_TORCH = 14
OLDEST_MACOS_FOR_NETCDF = 15
NEWEST_PYTHON_FOR_TORCH = (3, 14)
NEWEST_PYTHON_WITHOUT_COMPILER = (3, 13)  # immutables, for Snakemake
OTHER_PYTHON = "name Python 3.11, 3.12 or 3.13 with PYTHON=/path/to/python"


@dataclass(frozen=True)
class Machine:
    """The facts about a machine. The defaults describe a Linux on which everything installs."""

    python: tuple[int, int] = (3, 11)
    macos: int | None = None  # the major version
    is_intel: bool = True
    has_old_libc: bool = False
    has_nvidia_gpu: bool = False
    has_venv: bool = True
    has_compiler: bool = True
    has_libomp: bool = True
    has_netcdf_library: bool = False

    @property
    def lacks_netcdf(self) -> bool:
        """Whether netCDF4 has neither a wheel nor a library to be built against."""
        has_wheel = self.macos is None or self.macos >= OLDEST_MACOS_FOR_NETCDF
        return not (has_wheel or self.has_netcdf_library)


def this_machine() -> Machine:
    system = _output("uname", "-s")
    is_mac = system == "Darwin"
    python = (sys.version_info.major, sys.version_info.minor)
    return Machine(
        python=python,
        macos=int(_output("sw_vers", "-productVersion").split(".")[0]) if is_mac else None,
        is_intel=_output("uname", "-m") == "x86_64",
        has_old_libc=system == "Linux" and _glibc() < OLDEST_GLIBC,
        has_nvidia_gpu="GPU" in _output("nvidia-smi", "--list-gpus"),
        has_venv=all(map(importlib.util.find_spec, ("venv", "ensurepip"))),
        # Asking for a compiler opens a dialogue on a Mac without one, so ask only where it counts.
        has_compiler=python <= NEWEST_PYTHON_WITHOUT_COMPILER or _has_compiler(),
        has_libomp=not is_mac or _has_libomp(),
        has_netcdf_library=shutil.which("nc-config") is not None,
    )


def obstacles(machine: Machine) -> list[str]:
    """List the obstacles to installing either environment."""
    found = []
    if not machine.has_venv:
        package = "python{}.{}-venv".format(*machine.python)
        found.append(
            "This Python lacks the module venv or ensurepip. "
            f"On Debian and Ubuntu, run `sudo apt install {package}`."
        )
    if machine.has_old_libc:
        found.append(
            "The pinned libraries need glibc 2.28 or newer, which Alpine and CentOS 7 lack. "
            "Use a container of a newer Linux."
        )
    if machine.macos is not None and machine.macos < OLDEST_MACOS:
        found.append(f"The pinned pyarrow needs macOS {OLDEST_MACOS} or newer. Update macOS.")
    return found


def obstacles_to_training(machine: Machine) -> list[str]:
    """List the obstacles to installing the full environment alone."""
    found = []
    if machine.python > NEWEST_PYTHON_FOR_TORCH:
        version = "{}.{}".format(*machine.python)
        found.append(f"The pinned torch has no build for Python {version}: {OTHER_PYTHON}.")
    elif machine.python > NEWEST_PYTHON_WITHOUT_COMPILER and not machine.has_compiler:
        found.append(
            "On Python 3.14, immutables needs a C compiler and Python's headers. Install them "
            "(`sudo apt install gcc python3.14-dev`, or `xcode-select --install`), "
            f"or {OTHER_PYTHON}."
        )
    return found + _obstacles_on_a_mac(machine)


def _obstacles_on_a_mac(machine: Machine) -> list[str]:
    if machine.macos is None:
        return []
    if machine.is_intel:
        return [
            "The pinned torch has no build for Intel Macs. Train on Linux. "
            "On Apple silicon, use an arm64 Python in a terminal without Rosetta."
        ]
    found = []
    if machine.macos < OLDEST_MACOS_FOR_TORCH:
        found.append(
            f"The pinned torch has no build for macOS {machine.macos}. "
            f"Update to macOS {OLDEST_MACOS_FOR_NETCDF}, or train on Linux."
        )
    elif machine.lacks_netcdf:
        found.append(
            f"The pinned netCDF4 has no build for macOS {machine.macos}. Update to macOS "
            f"{OLDEST_MACOS_FOR_NETCDF}, or run `brew install netcdf` so that it can be compiled."
        )
    if not machine.has_libomp:
        found.append("XGBoost needs OpenMP. Run `brew install libomp`.")
    return found


def _output(*command: str) -> str:
    """Return what the command prints, or nothing if it fails."""
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


def _glibc() -> tuple[int, ...]:
    """The version of glibc. Empty under another C library."""
    name, version = platform.libc_ver()
    return tuple(map(int, version.split(".")[:2])) if name == "glibc" else ()


def _has_compiler() -> bool:
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"
    has_headers = Path(sysconfig.get_path("include"), "Python.h").is_file()
    return has_headers and bool(_output(*shlex.split(compiler), "--version"))


def _has_libomp() -> bool:
    """Whether OpenMP is there: Homebrew's, or the one beside a Python from conda."""
    homebrew = Path(os.environ.get("HOMEBREW_PREFIX", "/opt/homebrew"))
    prefixes = [homebrew / "opt/libomp", Path(sys.base_prefix)]
    return any((prefix / "lib/libomp.dylib").exists() for prefix in prefixes)
