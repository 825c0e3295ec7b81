"""`ringcast new`: a project folder with a small working example."""

import os
import shlex
from argparse import Namespace

from ringcast.cli.workflow import PROJECT
from ringcast.errors import RingcastError
from ringcast.storage.files import write_text

EXAMPLE = PROJECT / "examples/project"
FILES = ("README.md", "config/studies/my_study.yaml", "models/network.py")


def run(arguments: Namespace) -> None:
    folder = arguments.folder
    if folder.exists() and not folder.is_dir():
        raise RingcastError(f"{folder} is a file. Name a folder.")
    if taken := [folder / name for name in FILES if (folder / name).exists()]:
        raise RingcastError(f"{taken[0]} exists already, so nothing was written.")
    for name in FILES:
        write_text(folder / name, (EXAMPLE / name).read_text(encoding="utf-8"))
        print(f"Wrote {folder / name}")
    program = os.environ.get("RINGCAST_PROGRAM", "ringcast")  # a checkout's is not on the PATH
    print(f"\nNext: cd {shlex.quote(str(folder))} && {shlex.quote(program)} run")
