"""A digest of the code that a job runs, since Snakemake does not see edits to imported modules."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")  # where statements hold others


@cache
def digest(*modules: str) -> str:
    """A digest of these modules and all of the library that they import, less comments."""
    used = _with_imports({f"ringcast.{module}" for module in modules})
    code = [_code(module) for module in sorted(used)]
    if "ringcast.report.page" in used:
        templates = sorted((PACKAGE / "report/templates").iterdir())
        code += [path.read_text(encoding="utf-8") for path in templates]
    return short_hash("".join(code))


def short_hash(text: str) -> str:
    """The first 16 digits of the text's SHA-256."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def imports(module: str) -> set[str]:
    """The library modules that a module imports."""
    names: set[str] = set()
    for statement in _statements(_tree(module)):
        if isinstance(statement, ast.Import):
            names |= {alias.name for alias in statement.names}
        elif isinstance(statement, ast.ImportFrom):
            names.add(str(statement.module))
            names |= {f"{statement.module}.{alias.name}" for alias in statement.names}
    return {name for name in names if name.startswith("ringcast.") and _path(name)}


@cache
def modules_in(folder: str) -> list[str]:
    """The names of the public modules in a folder of the library."""
    return sorted(path.stem for path in (PACKAGE / folder).glob("[!_]*.py"))


def _with_imports(modules: set[str]) -> set[str]:
    found: set[str] = set()
    waiting = set(modules)
    while waiting:
        module = waiting.pop()
        found.add(module)
        waiting |= imports(module) - found
    return found


@cache
def _path(name: str) -> Path | None:
    """A module's file. None for another name, such as a function's."""
    path = PACKAGE.joinpath(*name.split(".")[1:])
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return path if path.exists() else None


@cache
def _tree(module: str) -> ast.Module:
    path = _path(module)
    if path is None:
        raise ModuleNotFoundError(f"There is no module {module}.")
    return ast.parse(path.read_text(encoding="utf-8"), path)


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
