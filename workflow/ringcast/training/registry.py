"""Methods and analyses by name: those of methods/methods.toml, and a user's own files.

The table is data, not code, so that a new row retrains nothing. The Snakefile imports this.
"""

import importlib
import tomllib
from pathlib import Path
from types import ModuleType

from ringcast.errors import RingcastError
from ringcast.settings import ModelSettings
from ringcast.training.own_code import (
    OWN_FOLDER,
    OWN_PACKAGE,
    cannot_import,
    import_own,
    own_files,
)

LIBRARY = Path(__file__).parents[1]
TABLE = tomllib.loads((LIBRARY / "methods/methods.toml").read_text(encoding="utf-8"))
BUILT_IN = TABLE["methods"]
ANALYSES = TABLE["analyses"]
RING_CURRENT_ONLY = TABLE["ring_current_only"]


def modules_in(folder: str) -> list[str]:
    return sorted(path.stem for path in (LIBRARY / folder).glob("[!_]*.py"))


def method_names() -> list[str]:
    return sorted({*BUILT_IN, *(path.stem for path in own_files())})


def is_own(method: str) -> bool:
    """Whether a method is the user's own, with its file in the working folder."""
    return method not in BUILT_IN


def method_module(method: str) -> str:
    """Name a method's module in full, such as ringcast.methods.trees.gbm."""
    if is_own(method):
        return f"{OWN_PACKAGE}.{method}"
    return f"ringcast.methods.{BUILT_IN[method]['module']}"


def method_in(module: str) -> str:
    """Name the method that a module defines. A user's has the name of its file."""
    built_in = {method_module(method): method for method in BUILT_IN}
    return built_in.get(module) or module.rpartition(".")[2]


def can_use_gpu(method: str, work: str) -> bool:
    """Whether a method can use a GPU for this `work`, training or forecasting. A user's own may."""
    return is_own(method) or work in BUILT_IN[method].get("gpu", [])


def only_targets(method: str) -> list[str]:
    """List the indices to which a method is limited. Empty if it takes any."""
    return BUILT_IN.get(method, {}).get("targets", [])


def refuse_clashes() -> None:
    """Refuse a user's file that has the name of a built-in method."""
    for file in own_files():
        if not is_own(file.stem):
            built_in = method_module(file.stem).removeprefix("ringcast.").replace(".", "/")
            raise RingcastError(
                f"{file} has the name of the built-in method in {built_in}.py. Rename your file."
            )


def import_method(method: str) -> ModuleType:
    if method in BUILT_IN:
        return importlib.import_module(method_module(method))
    try:
        return import_own(method)
    except Exception as error:
        raise cannot_import(OWN_FOLDER / f"{method}.py", error) from None


def settings_class(method: str) -> type[ModelSettings]:
    """Find the class of a method's config keys. A user's is in the method's own file."""
    if method in BUILT_IN:
        family = BUILT_IN[method]["module"].partition(".")[0]
        module = importlib.import_module(f"ringcast.methods.{family}.settings")
        return getattr(module, BUILT_IN[method]["settings"])
    settings = getattr(import_method(method), "Settings", None)
    if not (isinstance(settings, type) and issubclass(settings, ModelSettings)):
        raise RingcastError(
            f"models/{method}.py needs a class `Settings` that extends `ModelSettings`."
        )
    return settings
