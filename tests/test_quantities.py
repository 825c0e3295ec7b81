"""One row of the table of quantities is enough to read, convert and name a quantity."""

import shutil
import subprocess
import sys

from project import ROOT

ROW = """QUANTITIES = {
    "asyh": Quantity("ASY-H", "nT", "index", (0, 2000), (1, 500)),
"""
USE = """
import ringcast
from ringcast.report.style import with_unit
print(ringcast.read("in.csv")["asyh"].tolist(), with_unit("asyh"))
print(ringcast.read({"time": ["2001-01-01"], "x": [7]}, columns={"x": "asyh"})["asyh"].tolist())
"""


def test_a_new_row_is_all_that_a_quantity_needs(tmp_path):
    left_out = shutil.ignore_patterns("shipped")
    table = shutil.copytree(ROOT / "workflow/ringcast", tmp_path / "ringcast", ignore=left_out)
    table /= "quantities.py"
    table.write_text(table.read_text().replace("QUANTITIES = {\n", ROW))
    (tmp_path / "in.csv").write_text("time,ASYH (nT)\n2001-01-01,31\n2001-01-02,9999\n")
    command = [sys.executable, "-c", USE]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed.splitlines() == ["[31.0, nan] ASY-H (nT)", "[7.0]"]
