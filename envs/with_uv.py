"""Install with uv, from wherever the user's pip would. uv reads none of pip's settings."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

PINNED_UV = "uv==0.13.15"
OWN_UV = Path(__file__).resolve().parents[1] / ".venv.uv"  # for a machine that has none
VARIABLES = {  # by pip's name for the setting
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "constraint": "UV_CONSTRAINT",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
    "timeout": "UV_HTTP_TIMEOUT",
}
SOURCES = ("UV_INDEX_URL", "UV_EXTRA_INDEX_URL", "UV_FIND_LINKS", "UV_INDEX", "UV_DEFAULT_INDEX")
LIKE_PIP = {
    "UV_INDEX_STRATEGY": "unsafe-best-match",
    "UV_SYSTEM_CERTS": "1",
    "UV_NATIVE_TLS": "1",  # the same, for an older uv
}


class InstallError(Exception):
    """An error that is shown as one message, with no traceback."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(title: str, *command: str | Path, variables: dict[str, str] | None = None) -> None:
    """Run a command, printing to stderr. It inherits the lock, in case this process is killed."""
    done = subprocess.run(
        command, env=variables, stdin=subprocess.DEVNULL, stdout=sys.stderr, close_fds=False
    )
    if done.returncode:
        raise InstallError(f"{title} failed, for the reason above.")


class Uv:
    """An installer for the environment of this Python, which has pip."""

    def __init__(self, python: Path):
        self.python = python
        settings = _pip_settings(python)
        self.variables = LIKE_PIP | _as_variables(settings) | dict(os.environ)
        if not _has_room_for_a_cache():
            self.variables.setdefault("UV_NO_CACHE", "1")
        if "cert" in settings:  # pip puts it before the system's
            self.variables["SSL_CERT_FILE"] = settings["cert"]
        is_offline = settings.get("no-index", "").lower() in ("1", "true", "yes", "on")
        self.flags = ["--no-index"] if is_offline else []
        self.has_own_sources = is_offline or any(map(self.variables.get, SOURCES))

    def install(self, *words: str | Path) -> None:
        self._install([*self.flags, *words], self.variables)

    def install_only_from(self, index: str, pins: list[str]) -> None:
        """Install the pins from this index alone, without their dependencies."""
        variables = {name: value for name, value in self.variables.items() if name not in SOURCES}
        self._install(["--no-deps", "--index-url", index, *pins], variables)

    def _install(self, words: list[str | Path], variables: dict[str, str]) -> None:
        program = self._program()
        run(
            "The install",
            program,
            "pip",
            "install",
            "--python",
            self.python,
            *words,
            variables=variables,
        )

    def _program(self) -> str | Path:
        if found := shutil.which("uv") or shutil.which("uv", path=OWN_UV / "bin"):
            return found
        say(f"Fetching the installer, {PINNED_UV}.")
        pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-input"]
        partial = self.python.parents[1] / "uv"
        run("Fetching uv", self.python, *pip, "--upgrade", "--target", partial, PINNED_UV)
        if not (OWN_UV / "bin/uv").exists():  # the other environment's install may have won
            shutil.rmtree(OWN_UV, ignore_errors=True)
            shutil.move(partial, OWN_UV)
        return OWN_UV / "bin/uv"


def _has_room_for_a_cache() -> bool:
    """Whether uv's cache has a chosen folder or a writable home. pip does without, but uv stops."""
    is_chosen = "UV_CACHE_DIR" in os.environ or "XDG_CACHE_HOME" in os.environ
    home = Path(os.environ.get("HOME", "/"))
    return is_chosen or (home.is_dir() and os.access(home, os.W_OK))


def _pip_settings(python: Path) -> dict[str, str]:
    """Read pip's settings from its files and variables. A later section wins, as in pip."""
    command: list[str | Path] = [python, "-m", "pip", "config", "list"]
    listed = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    settings = {}
    for section in ("global.", "install.", ":env:."):
        for line in listed.stdout.splitlines():
            if line.startswith(section):
                name, _, value = line.removeprefix(section).partition("=")
                settings[name.replace("default-timeout", "timeout")] = ast.literal_eval(value)
    return settings


def _as_variables(settings: dict[str, str]) -> dict[str, str]:
    variables = {}
    for name, variable in VARIABLES.items():
        values = settings.get(name, "").split()
        if name == "timeout":
            values = [value.partition(".")[0] for value in values]  # uv takes whole seconds
        if name in ("find-links", "extra-index-url"):
            values = list(filter(_is_there, values))
        if values:
            variables[variable] = ("," if name == "find-links" else " ").join(values)
    return variables


def _is_there(source: str) -> bool:
    """Whether a source is a URL or exists. pip skips a missing folder, where uv would stop."""
    return source.startswith("http") or Path(unquote(source.removeprefix("file://"))).exists()
