"""The top of a study's page: which rows its scores are on, and what the models saw."""

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import in_words, name_of

GAP_FILLING = {
    "linear": "by linear interpolation, as in the papers, which looks ahead",
    "hold": "by holding the last value, which is causal",
}


def add_introduction(page: Page, study: Results) -> None:
    """A paragraph, and the caveat of each companion, whose scores are on this page too."""
    is_in_real_time = "issued" in study.forecasts(study.models[0])
    about = [_real_time(study)] if is_in_real_time else [_rows(study), _years(study), _gaps(study)]
    page.text(" ".join(filter(None, [f"Study {study.folder.name}.", *about])))
    for companion in study.companions:
        if caveat := study.caveats.get(companion):
            page.warning(f"Some scores below are from the study {companion}. {caveat}")


def _real_time(study: Results) -> str:
    return (
        f"{name_of(study.target)} is forecast every quarter of an hour, on "
        "storms that the models were not trained on. Each forecast sees the wind that had "
        "passed L1, the Dst whose hour had ended 30 minutes before, and no SYM-H. The "
        "measurements are the archive's, which are cleaner than a live feed's."
    )


def _rows(study: Results) -> str:
    index = name_of(study.target)
    if study.measures_skill:
        return f"Every score is for {index} on rows that the model was not trained on."
    return (
        f"Every score is for {index} on rows drawn at random. The model was trained on their "
        "neighbours, which are nearly copies, so no score here says how well it forecasts."
    )


def _years(study: Results) -> str:
    """Empty unless the split is by years."""
    if study.split.get("kind") != "years":
        return ""
    wanted = {year for block in study.split["blocks"] for year in block}
    lacking = sorted(wanted - set(study.forecasts(study.models[0])["time"].dt.year))
    if not lacking:
        return f"They are from all {len(wanted)} years of the split."
    return (
        f"They are from {len(wanted) - len(lacking)} of the split's {len(wanted)} years: "
        f"there are no data for {in_words(lacking)}."
    )


def _gaps(study: Results) -> str:
    filling = study.task["gap_filling"]
    limit_hours = study.task["gap_limit_minutes"] / 60
    text = f"Gaps in the wind were filled {GAP_FILLING[filling]}, up to {limit_hours:g} h."
    if "ringcast" in study.models and filling != "hold":
        text += " The model ringcast always holds the last value instead."
    return text
