"""Methods and analyses by name: those of methods/methods.toml, and a user's own files.

The table is data, not code, so that a new row retrains nothing. The Snakefile imports this.
"""

import importlib
import tomllib
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.settings import ModelSettings

LIBRARY = Path(__file__).parents[1]
TABLE = tomllib.loads((LIBRARY / "methods/methods.toml").read_text(encoding="utf-8"))
BUILT_IN = TABLE["methods"]
NO_METHODS = ("base", "realtime")  # the files of models/ that are there to be imported


def modules_in(folder: str) -> list[str]:
    """The names of the public modules in a folder of the library."""
    return sorted(path.stem for path in (LIBRARY / folder).glob("[!_]*.py"))


def method_names() -> list[str]:
    own = [name for name in modules_in("models") if name not in NO_METHODS]
    return sorted({*BUILT_IN, *own})


def method_module(method: str) -> str:
    """Its path below `ringcast`, such as methods.trees.gbm."""
    if method not in BUILT_IN:
        return f"models.{method}"
    module = f"methods.{BUILT_IN[method]['module']}"
    if (LIBRARY / f"models/{method}.py").exists():
        raise RingcastError(
            f"models/{method}.py has the name of the built-in method in "
            f"{module.replace('.', '/')}.py. Rename your file."
        )
    return module


def settings_class(method: str) -> type[ModelSettings]:
    """A user's is in the light file settings/<method>.py, or else in the method's own."""
    if method in BUILT_IN:
        family = method_module(method).split(".")[1]
        module = importlib.import_module(f"ringcast.methods.{family}.settings")
        return getattr(module, BUILT_IN[method]["settings"])
    room = "settings" if method in modules_in("settings") else "models"
    file = f"{room}/{method}.py"
    try:
        module = importlib.import_module(f"ringcast.{room}.{method}")
    except Exception as error:  # a user's own file may raise anything
        raise RingcastError(f"Cannot import {file}: {type(error).__name__}: {error}") from None
    settings = getattr(module, "Settings", None)
    if not (isinstance(settings, type) and issubclass(settings, ModelSettings)):
        raise RingcastError(f"{file} needs a class `Settings` that extends `ModelSettings`.")
    return settings


def analysis_modules() -> dict[str, str]:
    """The path of each below `ringcast`, by its name in the config."""
    for_any_model = {name: f"analyses.{name}" for name in modules_in("analyses")}
    del for_any_model["trained"]
    return for_any_model | {name: f"methods.{path}" for name, path in TABLE["analyses"].items()}
