"""A digest of the code that a job runs, since Snakemake does not see edits to imported modules."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from ringcast.training.own_code import OWN_FOLDER, OWN_PACKAGE, cannot_import

PACKAGE = Path(__file__).parents[1]
BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")  # where statements hold others


@cache
def digest(*modules: str, unused: tuple[str, ...] = ()) -> str:
    """Hash these modules and all that they import, ignoring comments and other libraries.

    `unused` are modules that are imported only for a branch which this job does not take.
    """
    used = _with_imports(_in_full(modules), _in_full(unused))
    imported = {name for module in used for name in _imported_names(module)}
    code = [f"{module}\n{_code_in_use(module, imported)}" for module in sorted(used)]
    if "ringcast.report.page" in used:
        templates = sorted((PACKAGE / "report/templates").iterdir())
        code += [path.read_text(encoding="utf-8") for path in templates]
    return short_hash("".join(code))


def own_files_of(*modules: str) -> list[Path]:
    """List the user's files among these modules and all that they import."""
    used = _with_imports(_in_full(modules), set())
    paths = [path for path in map(_path, used) if path]
    return sorted({path for path in paths if not path.is_relative_to(PACKAGE)})


def short_hash(text: str) -> str:
    """The first 16 digits of the text's SHA-256."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def imports(module: str) -> set[str]:
    """List the modules of ringcast and of the user that a module imports, with their packages."""
    return {found for name in _imported_names(module) for found in _modules_along(name)}


@cache
def _imported_names(module: str) -> set[str]:
    """List the imported names in full, such as ringcast.series.grid.history."""
    is_package = str(_path(module)).endswith("__init__.py")
    package = module if is_package else module.rpartition(".")[0]
    names: set[str] = set()
    for statement in _statements(_tree(module)):
        if isinstance(statement, ast.Import):
            names |= {alias.name for alias in statement.names}
        elif isinstance(statement, ast.ImportFrom):
            source = resolve_name("." * statement.level + (statement.module or ""), package)
            names |= {f"{source}.{alias.name}" for alias in statement.names}
    return {name for name in names if name.startswith("ringcast.") or _is_users(module)}


def _is_users(module: str) -> bool:
    return module.partition(".")[0] != "ringcast"


def _modules_along(name: str) -> list[str]:
    """List the modules along a dotted name, such as ringcast.series and ringcast.series.grid."""
    parts = name.split(".")
    shortest = 1 if _is_users(name) else 2
    beginnings = [".".join(parts[:length]) for length in range(shortest, len(parts) + 1)]
    return [each for each in beginnings if _path(each)]


def _in_full(modules: tuple[str, ...]) -> set[str]:
    """Add the prefix `ringcast.` to library modules that lack it."""
    in_full = ("ringcast.", f"{OWN_PACKAGE}.")
    return {module if module.startswith(in_full) else f"ringcast.{module}" for module in modules}


def _with_imports(modules: set[str], unused: set[str]) -> set[str]:
    found: set[str] = set()
    waiting = modules.union(*map(_modules_along, modules))
    while waiting:
        module = waiting.pop()
        found.add(module)
        waiting |= imports(module) - found - unused
    return found


def _code_in_use(module: str, imported: set[str]) -> str:
    """The module's code; of a family's settings, only the classes that the job's method uses."""
    is_family_settings = module.startswith("ringcast.methods.") and module.endswith(".settings")
    if not is_family_settings or imported & {module, f"{module}.*"}:
        return _code(module)
    wanted = {name.removeprefix(f"{module}.") for name in imported}
    kept = []
    for statement in reversed(ast.parse(_code(module)).body):  # a base comes before its subclass
        if not isinstance(statement, ast.ClassDef) or statement.name in wanted:
            wanted |= {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
            kept.append(ast.unparse(statement))
    return "\n".join(kept)


@cache
def _path(name: str) -> Path | None:
    """Find a module's file. None for any other name, such as a function's or another library's."""
    package, *below = name.split(".")
    folders = {"ringcast": PACKAGE, OWN_PACKAGE: OWN_FOLDER}
    stem = folders.get(package, Path(package)).joinpath(*below)
    return next(filter(Path.exists, [stem / "__init__.py", stem.with_suffix(".py")]), None)


@cache
def _tree(module: str) -> ast.Module:
    path = _path(module)
    if path is None:
        raise ModuleNotFoundError(f"There is no module {module}.")
    try:
        return ast.parse(path.read_bytes(), path)
    except SyntaxError as error:
        raise cannot_import(path, error) from None


@cache
def _code(module: str) -> str:
    """The module in one standard layout, without comments and docstrings."""
    tree = _tree(module)
    for node in _statements(tree):
        if hasattr(node, "body"):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    return ast.unparse(tree)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """The node and every statement in it. `ast.walk` would spend its time on the expressions."""
    yield node
    for block in BLOCKS:
        for statement in getattr(node, block, []):
            yield from _statements(statement)


def _is_docstring(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
