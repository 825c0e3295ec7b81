"""The order of the library's rooms, and of the families of methods."""

import re

from project import ROOT
from ringcast.planning.code_digest import imports
from ringcast.training.registry import modules_in

# Each may import only those before it, and itself.
LAYERS = [
    "errors quantities settings storage targets",
    "downloads",
    "formats",
    "series",
    "feed",
    "storms folds",
    "simulate",
    "scores",
    "models",
    "training",
    "analyses",
    "report",
    "methods",
    "forecasting planning",
    "watch",
    "verification",
    "stages cli",
]
FAR_FROM_MODELS = {"downloads", "formats", "simulate", "scores", "report"}
APART = {
    "formats": {"downloads"},
    "series": {"downloads", "formats"},
    "feed": {"downloads", "formats"},
    "report": {"models", "training"},
    "models": FAR_FROM_MODELS,
    "methods": FAR_FROM_MODELS,
}
LIBRARY = ROOT / "workflow"
MODULES = [
    ".".join(path.relative_to(LIBRARY).with_suffix("").parts).removesuffix(".__init__")
    for path in LIBRARY.glob("ringcast/**/*.py")
    if path != LIBRARY / "ringcast/__init__.py"
]


def test_imports_run_one_way():
    level = {room: number for number, rooms in enumerate(LAYERS) for room in rooms.split()}
    assert len(MODULES) > 100
    for module in MODULES:
        room = module.split(".")[1]
        for other in imports(module):
            used = other.split(".")[1]
            allowed = level[used] <= level[room] and used not in APART.get(room, ())
            assert allowed, f"{module} imports {other}"


def test_only_what_everything_shares_lies_loose():
    assert set(modules_in(".")) <= set(LAYERS[0].split())


def test_the_manual_lists_every_room():
    manual = (ROOT / "docs/architecture.md").read_text()
    rooms = {module.split(".")[1] for module in MODULES}
    assert rooms <= set(re.findall(r"`(\w+)(?:/|\.py)`", manual))


def test_a_family_shares_only_what_is_in_shared_and_two_families_use_all_of_that():
    users = {module: set() for module in MODULES if module.startswith("ringcast.methods.shared.")}
    for module in MODULES:
        if module.startswith("ringcast.methods."):
            family = module.split(".")[2]
            for other in imports(module):
                if other in users:
                    users[other].add(family)
                elif other.startswith("ringcast.methods."):
                    assert other.split(".")[2] in (family, "shared"), f"{module} imports {other}"
    assert all(len(families) > 1 for families in users.values()), users
