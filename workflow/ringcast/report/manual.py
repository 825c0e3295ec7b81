"""The manual's generated parts: tables between marker comments, and each study's cost."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import fmean

import pandas as pd

from ringcast.report.cells import Cell, format_columns
from ringcast.report.names import Names
from ringcast.storage.files import write_text

COLUMNS_OF_MODELS = ("Model", "Our model", "Entry", "Best", "Next")
MARKED_TABLE = re.compile(
    r"(?P<opening><!-- table: (?P<name>\S+)(?P<options>[\w ]*) -->\n).*?(?P<closing><!-- end -->)",
    re.DOTALL,
)
LAST_LINE = re.compile(r"Done: (?P<seconds>[\d.]+) s of CPU, (?P<mb>\d+) MB")
SHARED_RULES = ("download_files", "resample_files", "search_frames", "list_frames", "build_cube")


def fill_tables(
    path: Path, table_named: Callable[[str], pd.DataFrame | None], names: Names | None = None
) -> None:
    """Rewrite the file's marked tables. A table with no results here is left as it is."""

    def fill(marked: re.Match) -> str:
        table = table_named(marked["name"])
        if table is None:
            return marked.group()
        table = _shortened(table, marked["options"].split())
        text = as_markdown(_with_names(table, names or Names()))
        return marked["opening"] + text + marked["closing"]

    write_text(path, MARKED_TABLE.sub(fill, path.read_text(encoding="utf-8")))


def _shortened(table: pd.DataFrame, options: list[str]) -> pd.DataFrame:
    """Apply a marker's options: `bare` drops the intervals, and others name the models to keep."""
    if "bare" in options:
        table = table.drop(columns=table.filter(regex=" (low|high)$").columns)
    models = [option for option in options if option != "bare"]
    return table[table["Model"].isin(models)] if models else table


def _with_names(table: pd.DataFrame, names: Names) -> pd.DataFrame:
    """Add a model's display name wherever its key is a whole cell or a column heading."""
    named = {model: names.with_key(model) for model in names.by_model}
    columns_of_models = [column for column in COLUMNS_OF_MODELS if column in table]
    return table.replace(dict.fromkeys(columns_of_models, named)).rename(columns=named)


def as_markdown(table: pd.DataFrame) -> str:
    """Format as Markdown, with two decimals, or three in a column whose numbers are all below 1."""
    if "caveat" in table:  # it is the same in all of a study's rows, so it is printed once
        caveats = "".join(f"\n{caveat}\n" for caveat in table["caveat"].unique())
        return as_markdown(table.drop(columns="caveat")) + caveats
    all_below_one = table.select_dtypes("float").abs().max() < 1
    columns = format_columns(table, dict.fromkeys(all_below_one.index[all_below_one], 3), Names())
    header = _line(column.head.text for column in columns)
    rule = _line("---" for _ in columns)
    rows = zip(*(column.cells for column in columns), strict=True)
    return "".join([header, rule, *(_line(map(_with_details, row)) for row in rows)])


def _with_details(cell: Cell) -> str:
    return f"{cell.text} ({'; '.join(cell.details)})" if cell.details else cell.text


def _line(cells: Iterable[str]) -> str:
    escaped = [cell.replace("|", r"\|") for cell in cells]
    return f"| {' | '.join(escaped)} |\n"


def cost_table(logs: Path) -> pd.DataFrame:
    """Tabulate each study's finished jobs, their CPU time and their peak memory."""
    jobs = []
    for path in logs.glob("*/**/*.log"):
        rule, study, *_ = path.relative_to(logs).with_suffix("").parts
        if cost := LAST_LINE.search(path.read_text(errors="replace")):
            minutes = float(cost["seconds"]) / 60
            jobs.append((_charged_to(rule, study), minutes, int(cost["mb"])))
    by_study = pd.DataFrame(jobs, columns=["Study", "minutes", "mb"]).groupby("Study")
    columns = {
        "Jobs": by_study.size(),
        "Core-minutes": by_study["minutes"].sum(),
        "Largest job (MB)": by_study["mb"].max(),
    }
    return pd.DataFrame(columns).reset_index()


def _charged_to(rule: str, study: str) -> str:
    if rule in SHARED_RULES:
        return "downloads and grids"
    if rule == "tune_model":
        return f"{study}, tuning"
    return study


def job_times(logs: Path) -> dict[str, float]:
    """Average the seconds of each kind of job from the benchmark files, over folds and spans."""
    seconds = defaultdict(list)
    for path in logs.glob("*/**/*.tsv"):
        name = path.relative_to(logs).with_suffix("")
        is_one_of_many = name.parts[0] in (*SHARED_RULES, "train_model")
        kind = name.parent if is_one_of_many else name
        seconds[str(kind)].append(pd.read_csv(path, sep="\t")["s"].mean())
    return {kind: fmean(values) for kind, values in seconds.items()}
