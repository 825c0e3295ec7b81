"""`ringcast new`: a project folder with a small working example."""

import os
import shlex
from argparse import Namespace

from ringcast.cli.workflow import PROJECT
from ringcast.errors import RingcastError
from ringcast.storage.files import write_text

EXAMPLE = PROJECT / "examples/project"
STUDIES = ("config/studies/my_study.yaml", "config/studies/my_leaderboard.yaml")
FILES = ("README.md", *STUDIES, "models/network.py")
GITIGNORE = ".gitignore"  # a repository may have one already, which is left as it is


def run(arguments: Namespace) -> None:
    folder = arguments.folder
    if folder.exists() and not folder.is_dir():
        raise RingcastError(f"{folder} is a file. Name a folder.")
    if taken := [folder / name for name in FILES if (folder / name).exists()]:
        raise RingcastError(f"{taken[0]} exists already, so nothing was written.")
    is_ignoring = (folder / GITIGNORE).exists()
    for name in FILES if is_ignoring else (*FILES, GITIGNORE):
        write_text(folder / name, (EXAMPLE / name).read_text(encoding="utf-8"))
        print(f"Wrote {folder / name}")
    if is_ignoring:
        print(f"Kept {folder / GITIGNORE}. Add data/, results/, logs/ and .snakemake/ to it.")
    program = os.environ.get("RINGCAST_PROGRAM", "ringcast")  # a checkout's is not on the PATH
    print("\nThe study my_leaderboard is `like: dst_cycle25`: it ranks your model with the papers.")
    print(f"Next: cd {shlex.quote(str(folder))} && {shlex.quote(program)} run")
