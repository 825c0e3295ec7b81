"""What the workflow needs to know of the library's code, read without importing it."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def modules_in(folder: str) -> list[str]:
    return sorted(path.stem for path in (PACKAGE / folder).glob("[!_]*.py"))


@cache
def digest(*modules: str) -> str:
    """A digest of these modules and all of the library that they import, less comments."""
    seen: set[str] = set()
    waiting = {f"ringcast.{module}" for module in modules}
    while waiting:
        seen.add(module := waiting.pop())
        waiting |= imports(module) - seen
    code = "".join(_code(module) for module in sorted(seen))
    if "ringcast.report.page" in seen:
        templates = sorted((PACKAGE / "report/templates").iterdir())
        code += "".join(path.read_text(encoding="utf-8") for path in templates)
    return hashlib.sha256(code.encode()).hexdigest()[:16]


@cache
def imports(module: str) -> set[str]:
    """The library modules that a module imports."""
    names: set[str] = set()
    for node in ast.walk(_tree(module)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
    return {name for name in names if name.startswith("ringcast.") and _path(name).exists()}


def _path(module: str) -> Path:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _tree(module: str) -> ast.Module:
    return ast.parse(_path(module).read_text(encoding="utf-8"), _path(module))


@cache
def _code(module: str) -> str:
    return ast.unparse(_WithoutDocstrings().visit(_tree(module)))


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node
