"""Install the environment that `./run WORDS` needs, unless it is ready, and print its folder.

These files use only the standard library. `./run` has checked that Python is 3.11 or newer.
"""

import os
import platform
import signal
import sys

from environment import BASE_PYTHON, FULL, ROOT, SMALL, Environment
from machine import Machine, obstacles, obstacles_to_training, this_machine
from with_uv import InstallError, Uv, run, say

SMALL_COMMANDS = ("forecast", "outlook", "read", "score", "watch")
CPU_INDEX = "https://download.pytorch.org/whl/cpu"
TORCH_CHOICE = FULL.folder / "torch-index"  # so that a newer lock keeps to the same build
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
    """Update the environment if it is intact, and otherwise rebuild it."""
    machine = this_machine()
    flaw = environment.flaw()
    is_update = flaw is None and environment.is_installed()
    if not is_update:
        check(environment, machine)
    asked_torch = asked_for_torch() if environment is FULL else None
    if is_update:
        say(f"Updating {environment.folder.name}. Only what has changed is downloaded.")
        fill(environment, machine, asked_torch or "default")
        return
    if flaw and environment.folder.exists():
        say(f"{environment.folder.name} {flaw}, so it is rebuilt.")
    python = f"Python {platform.python_version()} ({BASE_PYTHON})"
    say(f"Installing {environment.folder.name}, once, with {python}.")
    if flaw is None:
        fill(environment, machine, asked_torch)
        return
    with environment.replaced():
        run("Making the environment", BASE_PYTHON, "-m", "venv", environment.folder)
        fill(environment, machine, asked_torch)


def check(environment: Environment, machine: Machine) -> None:
    if not (found := refusals(environment, machine)):
        return
    lines = [f"Cannot install {environment.folder.name} here.", *(f"- {each}" for each in found)]
    if not refusals(SMALL, machine):
        lines.append("`./run forecast`, `outlook`, `read`, `score` and `watch` work without it.")
    lines.append("To try anyway, set RINGCAST_SKIP_CHECKS=1. See docs/install.md.")
    raise InstallError("\n".join(lines))


def asked_for_torch() -> str | None:
    """The package index that the user chose for torch, or "default". None if never chosen."""
    earlier = TORCH_CHOICE.read_text() if TORCH_CHOICE.exists() else None
    choice = os.environ.get("RINGCAST_TORCH") or earlier
    if choice and choice not in ("cpu", "default") and "://" not in choice:
        raise InstallError(f"RINGCAST_TORCH is cpu, default or an index's URL, not '{choice}'.")
    return CPU_INDEX if choice == "cpu" else choice


def fill(environment: Environment, machine: Machine, asked_torch: str | None) -> None:
    """Install the pins, then ringcast itself. Each download's size is announced first."""
    uv = Uv(environment.python)
    if environment is FULL and os.environ.get("PYTHONDONTWRITEBYTECODE"):
        # Or each job of a run would compile its libraries again.
        uv.variables.setdefault("UV_COMPILE_BYTECODE", "1")
    pins = environment.requirements.read_text().splitlines()
    if environment is SMALL:
        say("The download is 0.2 GB in all, and the install takes under 0.5 GB on disk.")
        if machine.lacks_netcdf:
            say("netCDF4 has no build for this macOS, so netCDF files will not be read.")
            pins = [pin for pin in pins if not pin.startswith("netcdf4==")]
    elif machine.macos is not None:
        say("The download is 0.4 GB in all.")
    else:
        choose_torch(uv, [pin for pin in pins if pin.startswith("torch==")], machine, asked_torch)
    uv.install(*pins)
    uv.install("--no-deps", "--editable", ROOT)
    environment.mark_installed()


def choose_torch(uv: Uv, pins: list[str], machine: Machine, asked: str | None) -> None:
    """Install torch's CPU build where it suits. 2.13.0+cpu then satisfies torch==2.13.0."""
    suits_cpu = not machine.has_nvidia_gpu and not uv.has_own_sources
    index = asked or (CPU_INDEX if suits_cpu else "default")
    if index != "default":
        say(f"Taking torch from {index}. With its CPU build, the download is 0.6 GB in all.")
        try:
            uv.install_only_from(index, pins)
        except InstallError:
            if asked:
                raise
            say("That index is out of reach.")
        else:
            TORCH_CHOICE.write_text(index)
            return
    if asked:
        TORCH_CHOICE.write_text("default")
    source = "your own index or links" if uv.has_own_sources else "PyPI"
    say(f"Taking torch from {source}. With PyPI's build, for GPUs, the download is 3.1 GB.")
    if not asked and not suits_cpu:
        say("For the CPU build (0.6 GB in all), press Ctrl-C and put RINGCAST_TORCH=cpu first.")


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
