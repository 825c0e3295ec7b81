"""Run study.yaml on the simulated archive, and keep one file of each kind that it stores.

It imports the released code: see README.md.
"""

import base64
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from ringcast.simulate.archive import write_archive

HERE = Path(__file__).parent.resolve()
OUT = HERE / "simulated"

MANIFEST = "data/manifests/ace_5min/2001-01-20_2001-01-20.json"
DOWNLOAD_FILES = [
    MANIFEST,
    "data/downloads/ace_field/ac_h0_mfi_20010120_*",
    "data/downloads/ace_plasma/ac_h0_swe_20010120_*",
    "data/downloads/omni_5min/omni_hro_5min_20010101_*",
]
STUDY_FILES = [
    "data/series/pinned.parquet",
    "results/pinned/storms.parquet",
    "results/pinned/folds.json",
    "results/pinned/forecasts/*.parquet",
    "results/pinned/*.csv",
    "results/pinned/analyses/contributions/trees/contributions.nc",
    "results/report/pinned/summary.json",
]
DOWNLOAD_TARGETS = [
    "data/manifests/ace_5min/2001-01-21_2001-01-22.json",
    "data/manifests/omni_1h/2001-01-01_2001-12-31.json",
    "data/manifests/omni_cme_2h/2001-01-01_2001-12-31.json",
    "data/manifests/omni_cme_6h/2001-01-01_2001-12-31.json",
    "data/frames/search/2001-01-21_2001-01-22.json",
]
# Stands for the mirror's address, which has another port on every run.
MIRROR = "http://MIRROR/"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def snakemake(folder, address, *words):
    command = [sys.executable, "-c", "from ringcast.cli import main; exit(main())", "run"]
    config = ["--configfile", HERE / "study.yaml", "--config", f"mirror={address}"]
    done = subprocess.run(
        [*command, *words, *config], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    if done.returncode:
        sys.exit(done.stdout.decode())
    return done.stdout.decode()


def keep(source, target, address):
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(source.read_bytes().replace(address.encode(), MIRROR.encode()))


def keep_all(folder, patterns, name, address):
    shutil.rmtree(OUT / name, ignore_errors=True)
    for pattern in patterns:
        for path in folder.glob(pattern):
            keep(path, OUT / name / path.relative_to(folder), address)


def make(folder, address):
    shutil.copy(HERE / "storms.tsv", folder)
    snakemake(folder, address, "pinned", MANIFEST)
    keep_all(folder, STUDY_FILES, "study", address)
    keep_all(folder, DOWNLOAD_FILES, "download", address)

    # What Snakemake remembers of the job, and compares to decide whether to run it again.
    name = base64.urlsafe_b64encode(MANIFEST.encode()).decode()
    keep(folder / ".snakemake/metadata" / name, OUT / "download/snakemake/metadata" / name, address)

    printed = snakemake(folder, address, *DOWNLOAD_TARGETS, "--dry-run", "--printshellcmds")
    commands = sorted(re.findall(r"python3 -m ringcast.*", printed.replace(address, MIRROR)))
    (OUT / "download_commands.txt").write_text("\n".join(commands) + "\n")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch) / "archive"
        write_archive(archive, images=False)
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=archive))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        make(Path(scratch), f"http://127.0.0.1:{server.server_port}/")


if __name__ == "__main__":
    main()
