"""The user's own models: the files of models/ in the working folder, imported as one package.

Nothing is ever looked for near a stored model, which may have come from anywhere.
"""

import ast
import importlib
import re
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from ringcast.errors import RingcastError

OWN_FOLDER = Path("models")
OWN_PACKAGE = "ringcast_own"  # not `models`, which the user's program may have for something else


def own_files() -> list[Path]:
    """List the user's files in models/, both methods and their helpers."""
    return sorted(OWN_FOLDER.glob("[!_.]*.py"))


def first_sentence_of(method: str) -> str:
    """Read how a method's file describes itself, in the first sentence of its docstring."""
    file = OWN_FOLDER / f"{method}.py"
    docstring = ast.get_docstring(ast.parse(file.read_bytes())) or f"The method in {file}"
    paragraph = " ".join(docstring.partition("\n\n")[0].split())
    return re.split(r"(?<!\bal)\. (?=[A-Za-z])", paragraph)[0].rstrip(".")


def import_own(method: str) -> ModuleType:
    _open_package()
    return importlib.import_module(f"{OWN_PACKAGE}.{method}")


def _open_package() -> None:
    """Register models/ as a package, anew if the working folder has changed, as in a notebook."""
    locations = [str(OWN_FOLDER.resolve())]
    if OWN_PACKAGE in sys.modules and sys.modules[OWN_PACKAGE].__path__ == locations:
        return
    for name in [name for name in sys.modules if name.partition(".")[0] == OWN_PACKAGE]:
        del sys.modules[name]
    sys.path.append(str(Path.cwd()))  # as in a job, so that every command imports alike
    start = OWN_FOLDER.resolve() / "__init__.py"
    spec = spec_from_file_location(OWN_PACKAGE, start) if start.exists() else None
    spec = spec or ModuleSpec(OWN_PACKAGE, loader=None)
    spec.submodule_search_locations = locations
    sys.modules[OWN_PACKAGE] = package = module_from_spec(spec)
    if start.exists() and spec.loader:
        spec.loader.exec_module(package)


def cannot_import(file: Path | str, error: Exception) -> RingcastError:
    """Build the error for a user's file that failed to import, which may raise anything."""
    cause = f"{type(error).__name__}: {error}".replace(f"{OWN_PACKAGE}.", "models.")
    absent = error.name if isinstance(error, ModuleNotFoundError) else None
    if absent and (OWN_FOLDER / f"{absent}.py").exists():
        cause += f". For a file beside it, write `from .{absent} import ...`"
    return RingcastError(f"Cannot import {file}: {cause}")
