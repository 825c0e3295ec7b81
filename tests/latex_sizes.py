"""The printed size of the report's LaTeX tables, as pdfLaTeX measures it."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import pytest

A4_WIDTH = 455  # points, within margins of 2.5 cm
A4_HEIGHT = 702
PREAMBLE = r"\documentclass{article}\usepackage{booktabs}\begin{document}"


def sizes_of(folder):
    """Measure each table under the folder: its width, and the height that cannot be broken."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex with booktabs")
    paths = sorted(folder.rglob("*.tex"))
    with tempfile.TemporaryDirectory() as scratch:
        lines = []
        for number, path in enumerate(paths):
            text = path.read_text()
            Path(scratch, f"{number}.tex").write_text(text)
            settings = re.search(r"\{\\setlength.*%\n", text)[0]
            parts = re.findall(r"\\hbox\{(.*?\n\\end\{tabular\})\}", text, re.DOTALL)
            for body in [rf"\input{{{number}}}", *(f"{settings}{part}}}" for part in parts)]:
                height = (
                    r"\the\dimexpr\ht0+\dp0\relax" if not parts or "input" not in body else "0pt"
                )
                lines.append(rf"\sbox0{{{body}}}\typeout{{SIZE {number} \the\wd0, {height}}}")
            lines.append(
                rf"\input{{{number}}}\par\begin{{table}}\centering\input{{{number}}}\end{{table}}\clearpage"
            )
        Path(scratch, "all.tex").write_text("\n".join([PREAMBLE, *lines, r"\end{document}"]))
        command = ["pdflatex", "-halt-on-error", "-draftmode", "all"]
        done = subprocess.run(
            command, cwd=scratch, capture_output=True, text=True, errors="replace"
        )
    assert done.returncode == 0, done.stdout[-1500:]
    found = re.findall(r"SIZE (\d+) ([\d.]+)pt, ([\d.]+)pt", done.stdout)
    sizes = pd.DataFrame(found, columns=["table", "width", "tallest_part"]).astype(float)
    return sizes.groupby("table").max().set_axis([str(path.relative_to(folder)) for path in paths])
