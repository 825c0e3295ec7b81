"""Methods and analyses by name: those of methods/methods.toml, and a user's own files.

The table is data, not code, so that a new row retrains nothing. The Snakefile imports this.
"""

import importlib
import tomllib
from pathlib import Path
from types import ModuleType

from ringcast.errors import RingcastError
from ringcast.model_runs.own_code import (
    OWN_FOLDER,
    OWN_PACKAGE,
    cannot_import,
    import_own,
    own_files,
)
from ringcast.settings import ModelSettings

LIBRARY = Path(__file__).parents[1]
TABLE = tomllib.loads((LIBRARY / "methods/methods.toml").read_text(encoding="utf-8"))
BUILT_IN = TABLE["methods"]
NO_METHODS = ("base", "divergence", "lagged", "realtime")  # of models/: there to be imported


def modules_in(folder: str) -> list[str]:
    """The names of the public modules in a folder of the library."""
    return sorted(path.stem for path in (LIBRARY / folder).glob("[!_]*.py"))


def _added_to_library() -> list[str]:
    """A user's methods may also lie in the library's own models/."""
    return [name for name in modules_in("models") if name not in NO_METHODS]


def method_names() -> list[str]:
    return sorted({*BUILT_IN, *_added_to_library(), *(path.stem for path in own_files())})


def is_own(method: str) -> bool:
    """Whether its file is to be found in the working folder."""
    return method not in BUILT_IN and method not in _added_to_library()


def method_module(method: str) -> str:
    """Its full name, such as ringcast.methods.trees.gbm."""
    if method in BUILT_IN:
        return f"ringcast.methods.{BUILT_IN[method]['module']}"
    return f"{OWN_PACKAGE}.{method}" if is_own(method) else f"ringcast.models.{method}"


def can_use_gpu(method: str, work: str) -> bool:
    """Whether it can for this `work`, training or forecasting. A user's own method may."""
    return method not in BUILT_IN or work in BUILT_IN[method].get("gpu", [])


def refuse_clashes() -> None:
    """No file of the user's may have the name of a method of the library."""
    added = [LIBRARY / f"models/{name}.py" for name in _added_to_library() if name in BUILT_IN]
    for file in [*added, *own_files()]:
        if not is_own(file.stem):
            ours = method_module(file.stem).removeprefix("ringcast.").replace(".", "/")
            raise RingcastError(
                f"{file} has the name of the built-in method in {ours}.py. Rename your file."
            )


def import_method(method: str) -> ModuleType:
    if method in BUILT_IN:
        return importlib.import_module(method_module(method))
    try:
        if is_own(method):
            return import_own(method)
        return importlib.import_module(method_module(method))
    except Exception as error:
        raise cannot_import(OWN_FOLDER / f"{method}.py", error) from None


def settings_class(method: str) -> type[ModelSettings]:
    """A user's is in the method's own file, or in the library's settings/<method>.py."""
    if method in BUILT_IN:
        family = BUILT_IN[method]["module"].partition(".")[0]
        module = importlib.import_module(f"ringcast.methods.{family}.settings")
        return getattr(module, BUILT_IN[method]["settings"])
    if method in modules_in("settings") and not is_own(method):
        file = f"settings/{method}.py"
        try:
            module = importlib.import_module(f"ringcast.settings.{method}")
        except Exception as error:
            raise cannot_import(file, error) from None
    else:
        file = f"models/{method}.py"
        module = import_method(method)
    settings = getattr(module, "Settings", None)
    if not (isinstance(settings, type) and issubclass(settings, ModelSettings)):
        raise RingcastError(f"{file} needs a class `Settings` that extends `ModelSettings`.")
    return settings


def analysis_modules() -> dict[str, str]:
    """The path of each below `ringcast`, by its name in the config."""
    for_any_model = {name: f"analyses.{name}" for name in modules_in("analyses")}
    del for_any_model["trained"]
    return for_any_model | {name: f"methods.{path}" for name, path in TABLE["analyses"].items()}
