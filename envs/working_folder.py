"""Prints the folder in which a command of the small environment takes its relative paths.

It is the caller's. Scripts that name files from the checkout, wherever they run, get the checkout.
"""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OUTPUT_FLAGS = ("--output", "--plot")
OUR_FILES = ("model.json", "*/model.json", "watch.sqlite")  # of a model, its folds, or a watch


def relative_paths(words: list[str]) -> list[tuple[str, Path]]:
    """Each word that may be a relative path, with the word before it."""
    split: list[str] = []
    for word in words:
        split += word.split("=", 1) if word.startswith("--") else [word]
    pairs = zip(split, split[1:], strict=False)
    return [(before, Path(word)) for before, word in pairs if not word.startswith(("-", "/"))]


def has(folder: Path, before: str, path: Path) -> bool:
    """Whether the folder has this input, or the subfolder of this output."""
    place = folder / path
    try:
        if before in OUTPUT_FLAGS:
            return len(path.parts) > 1 and place.parent.is_dir()
        return place.is_file() or any(any(place.glob(pattern)) for pattern in OUR_FILES)
    except OSError:  # such as a word that is too long for a name
        return False


def has_any(folder: Path, words: list[str]) -> bool:
    return any(has(folder, before, path) for before, path in relative_paths(words))


def working_folder(words: list[str]) -> Path:
    here = Path()
    if has_any(here, words) or not has_any(ROOT, words):
        return here
    print(
        f"ringcast: Those paths are not in this folder, so they start at {ROOT}.", file=sys.stderr
    )
    return ROOT


if __name__ == "__main__":
    print(working_folder(sys.argv[1:]))
