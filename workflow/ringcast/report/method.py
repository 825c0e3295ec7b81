"""A study's method in words, from its config and its folds: as short facts, and as a paragraph."""

from typing import Any

from ringcast.folds.splits import Fold, read_folds
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.score_tables import measure_text
from ringcast.report.style import hours, in_words
from ringcast.scores.uncertainty import DRAWS, SIGNIFICANCE
from ringcast.series.grid import inside
from ringcast.series.windows import Window
from ringcast.storage.files import write_text
from ringcast.targets import DST

SPLITS = {  # those with several folds, or that look ahead
    "leave_one_out": "Each storm was tested with a model that was trained on the others.",
    "groups": "The storms form {groups} groups, each tested with a model trained on the others.",
    "years": "Each block of years was tested with a model that was trained on other blocks.",
    "random_rows": "A random fifth of the rows was tested.",
    "kept_in": "One model was trained on every storm, and tested on the same storms.",
}
ROLES = {"train": "Training", "validation": "Validation", "test": "Testing"}
GAP_FILLING = {
    "linear": "by linear interpolation, as in the papers, which looks ahead",
    "hold": "by holding the last value, which is causal",
}
FILE = "method.txt"


def add_method(page: Page, study: Results, config: dict[str, Any], data: str) -> None:
    """Add a paragraph that can go into a paper. `data` says what the series was made from."""
    leads = in_words([hours(lead) for lead in study.leads])
    lead_times = "a lead time" if len(study.leads) == 1 else "lead times"
    models = in_words([_with_description(page, study, model) for model in study.models])
    sentences = [
        f"We forecast {study.index.name} at {lead_times} of {leads}.",
        f"The data were {'simulated' if page.simulated else 'measured'}: {data}." if data else "",
        f"The models were {models}.",
        split_text(study, config),
        _purging(study),
        gaps_text(page, study),
        _seeds(study),
        _test(study),
        study.caveat,
    ]
    paragraph = " ".join(filter(None, sentences))
    write_text(page.folder / FILE, f"{paragraph}\n")
    page.heading("Method")
    page.text(paragraph)
    page.links({FILE: "This paragraph as plain text"})


def _with_description(page: Page, study: Results, model: str) -> str:
    if model in study.entries:
        return f"{page.names.of(model)} (forecasts made elsewhere)"
    if model in study.own_models:
        return f"{page.names.of(model)} ({page.names.description(model).rstrip('.')})"
    return page.names.of(model)


def split_text(study: Results, config: dict[str, Any]) -> str:
    """Say how the data were divided, with the dates that each role really had."""
    path = study.folder / "folds.json"
    folds = list(read_folds(path).values()) if path.exists() else []
    sentences = [SPLITS.get(study.split.get("kind", ""), "").format(**study.split)]
    if other := config.get("trained_in"):
        sentences = [f"The models are those of the study {other}, and were not trained again."]
    if sentences[0] and folds:
        learned = [window for fold in folds for window in (*fold.train, *fold.validation)]
        sentences.append(f"Over all folds, the training data run {_extent(study, learned)}.")
    elif folds:
        is_of_storms = any(window.storm for window in folds[0].test)
        sentences += ["The split was fixed, with one set of test storms." if is_of_storms else ""]
        sentences += [_role_text(study, folds[0], role) for role in ROLES]
    return " ".join(filter(None, [*sentences, _years(study)]))


def _role_text(study: Results, fold: Fold, role: str) -> str:
    windows = [window for window in getattr(fold, role) if _extent(study, [window])]
    storms = [window for window in windows if window.storm]
    periods = sorted(window for window in windows if not window.storm)
    count = "1 storm" if len(storms) == 1 else f"{len(storms)} storms"
    parts = [f"{count} {_extent(study, storms)}"] if storms else []
    parts += [f"the period {_extent(study, [period])}" for period in periods]
    holds_tests = role != "test" and any(
        period.start <= test.end and test.start <= period.end
        for period in periods
        for test in fold.test
    )
    less = ", without the test windows" if holds_tests else ""
    return f"{ROLES[role]} used {in_words(parts)}{less}." if parts else ""


def _extent(study: Results, windows: list[Window]) -> str:
    """Give the first and last day with an observed index in these windows. Empty if none has."""
    indices = study.observed.filter(
        [study.target, DST.key] if study.is_operational else [study.target]
    )
    part = indices[min(window.start for window in windows) : max(window.end for window in windows)]
    times = part.dropna(how="all").index
    times = times[inside(times, windows)]
    return f"from {times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}" if len(times) else ""


def _years(study: Results) -> str:
    if study.split.get("kind") != "years":
        return ""
    wanted = {year for block in study.split["blocks"] for year in block}
    lacking = sorted(wanted - set(study.forecasts(study.models[0])["time"].dt.year))
    if not lacking:
        return f"The scores are from all {len(wanted)} years of the split."
    return (
        f"The scores are from {len(wanted) - len(lacking)} of the split's {len(wanted)} years: "
        f"there are no data for {in_words(lacking)}."
    )


def _purging(study: Results) -> str:
    if study.split.get("kind") in ("random_rows", "kept_in"):
        return "No training rows were purged."
    limit = study.task["gap_limit_minutes"]
    near = f"came within {hours(limit)} of" if limit else "touched"
    return (
        f"Training rows were purged if their inputs or targets {near} a test window or the "
        "targets of its forecasts."
    )


def gaps_text(page: Page, study: Results) -> str:
    """Say how gaps in the solar wind were filled, if they were."""
    filling = study.task["gap_filling"]
    limit = study.task["gap_limit_minutes"]
    if not limit or "cmes_heard" in study.series:  # an outlook's rows are never filled
        return "Gaps in the data were not filled."
    text = f"Gaps in the solar wind were filled {GAP_FILLING[filling]}, up to {hours(limit)}."
    by_model = study.scores.groupby("model", sort=False)["gap_filling"].first()
    holding = [page.names.of(model) for model in by_model.index[by_model == "hold"]]
    if holding and filling != "hold":
        text += f" For {in_words(holding)}, the last value was held instead."
    return text


def _seeds(study: Results) -> str:
    if len(study.seeds) < 2:
        return f"Each model was trained once, with the seed {study.seed}."
    return (
        f"Each model was trained with the seeds {in_words(study.seeds)}, and its scores averaged."
    )


def _test(study: Results) -> str:
    scope, metric = study.headline
    blocks = "storms" if study.has_storms else "27-day blocks"
    return (
        f"All models were scored on the same rows ({study.tested_on}), and ranked by this score: "
        f"{measure_text(metric, scope, study.index)}. Differences were tested with a paired t-test "
        f"at the {SIGNIFICANCE:.0%} level, whose standard error came from {DRAWS:,} bootstrap "
        f"draws of whole {blocks}, with no correction for multiple tests."
    )
