"""Installs the environment that `./run WORDS` needs, unless it is ready, and prints its folder.

These files use only the standard library. `./run` has seen to it that Python is 3.11 or newer.
"""

import os
import platform
import signal
import sys
from pathlib import Path

from environment import BASE_PYTHON, FULL, ROOT, SMALL, Environment
from machine import Machine, obstacles, obstacles_to_training, this_machine
from steps import InstallError, Steps, say

SMALL_COMMANDS = ("forecast", "read", "watch")
CPU_INDEX = "https://download.pytorch.org/whl/cpu"
TORCH_CHOICE = FULL.folder / "torch-index"  # so that a newer lock keeps to the CPU build
INTERRUPTED = 130


def choose(words: list[str]) -> Environment:
    command = words[0] if words else None
    if command == "install":
        if words[1:] not in ([], ["small"]):
            raise InstallError("Use `./run install` or `./run install small`.")
        return SMALL if words[1:] else FULL
    if command not in SMALL_COMMANDS:
        return FULL
    # A user's own model may need any library. argparse takes --mod for --model.
    if any(word.startswith("--mod") for word in words):
        return FULL if FULL.is_ready() or not refusals(FULL, this_machine()) else SMALL
    return FULL if not SMALL.is_ready() and FULL.is_ready() else SMALL


def refusals(environment: Environment, machine: Machine) -> list[str]:
    if os.environ.get("RINGCAST_SKIP_CHECKS"):
        return []
    return obstacles(machine) + (obstacles_to_training(machine) if environment is FULL else [])


def install(environment: Environment) -> None:
    """Bring it up to date if it is sound, and else build it afresh."""
    machine = this_machine()
    flaw = environment.flaw()
    is_update = flaw is None and environment.is_installed()
    if not is_update:
        check(environment, machine)
    torch_index = chosen_torch_index() if environment is FULL and machine.macos is None else None
    if is_update:
        say(f"Updating {environment.folder.name}. Only what has changed is downloaded.")
    else:
        if flaw and environment.folder.exists():
            say(f"{environment.folder.name} {flaw}, so it is built afresh.")
        announce(environment, machine, torch_index)

    steps = Steps(environment.beside(".log"))
    if flaw is None:
        fill(environment, machine, torch_index, steps)
    else:
        with environment.replaced():
            steps.run("Making the environment", [BASE_PYTHON, "-m", "venv", environment.folder])
            fill(environment, machine, torch_index, steps)
    say(f"  {steps.clock()}  Done")


def check(environment: Environment, machine: Machine) -> None:
    if not (found := refusals(environment, machine)):
        return
    lines = [f"Cannot install {environment.folder.name} here.", *(f"- {each}" for each in found)]
    if not refusals(SMALL, machine):
        lines.append("`./run forecast`, `read` and `watch` work without it.")
    lines.append("RINGCAST_SKIP_CHECKS=1 tries all the same. See docs/install.md.")
    raise InstallError("\n".join(lines))


def chosen_torch_index() -> str | None:
    """None leaves torch to pip's own index."""
    earlier = TORCH_CHOICE.read_text() if TORCH_CHOICE.exists() else "default"
    choice = os.environ.get("RINGCAST_TORCH") or earlier
    if "://" in choice:
        return choice
    if choice not in ("cpu", "default"):
        raise InstallError(f"RINGCAST_TORCH is cpu, default or an index's URL, not '{choice}'.")
    return CPU_INDEX if choice == "cpu" else None


def announce(environment: Environment, machine: Machine, torch_index: str | None) -> None:
    """The cost, before any of it is paid."""
    python = f"Python {platform.python_version()} ({BASE_PYTHON})"
    say(f"Installing {environment.folder.name}, once, with {python}.")
    if environment is SMALL:
        say("It is a download of 0.2 GB, and takes under 0.5 GB on disk.")
        if machine.lacks_netcdf:
            say("netCDF4 has no build for this macOS, so netCDF files will not be read.")
    elif machine.macos is not None:
        say("It is a download of 0.4 GB.")
    elif torch_index:
        say("With torch's CPU build it is a download of 0.6 GB, and takes 2.5 GB on disk.")
    else:
        say("It is a download of 3.1 GB, of which 2.7 GB is torch's build for GPUs.")
        say("For the CPU build (0.6 GB in all), press Ctrl-C and put RINGCAST_TORCH=cpu first.")


def fill(environment: Environment, machine: Machine, torch_index: str | None, steps: Steps) -> None:
    """Install the pins, then ringcast itself."""
    pip: list[str | Path] = [environment.python, "-m", "pip", "install"]
    pip += ["--disable-pip-version-check", "--no-input", "--progress-bar", "off"]
    pins = environment.requirements.read_text().splitlines()
    options = []
    if environment is SMALL:
        options = ["--no-compile"]  # most modules are never imported
        if machine.lacks_netcdf:
            pins = [pin for pin in pins if not pin.startswith("netcdf4==")]
    if torch_index:
        # 2.13.0+cpu satisfies torch==2.13.0, so the next step leaves it alone.
        torch = [pin for pin in pins if pin.startswith("torch==")]
        steps.run("Installing torch", [*pip, "--no-deps", "--index-url", torch_index, *torch])
        TORCH_CHOICE.write_text(torch_index)
    elif environment is FULL:
        TORCH_CHOICE.unlink(missing_ok=True)
    steps.run("Installing the libraries", [*pip, *options, *pins])
    steps.run("Installing ringcast", [*pip, "--no-deps", "--editable", ROOT])
    environment.mark_installed()


def main(words: list[str]) -> int:
    os.chdir(ROOT)  # `python -m` must not find modules in the caller's folder
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        environment = choose(words)
        if not environment.is_ready():
            with environment.locked():
                environment.tidy()
                if not environment.is_ready():  # another run may have done it meanwhile
                    install(environment)
    except (InstallError, OSError) as error:
        say(f"ringcast: {error}")
        return 1
    except KeyboardInterrupt:
        say("ringcast: The install was stopped. The next ./run starts it again.")
        return INTERRUPTED
    print(environment.folder)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
