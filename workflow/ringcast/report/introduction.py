"""The top of a study's page: what its scores were computed on, and what to cite."""

from typing import Any

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, in_words, with_minus
from ringcast.targets import DAILY_PEAKS, Target

Record = dict[str, Any]  # a study's provenance.json
OMNI = "OMNI (NASA's SPDF; J. H. King and N. E. Papitashvili)"
KYOTO = "the World Data Center for Geomagnetism, Kyoto"
GFZ = "the GFZ Helmholtz Centre for Geosciences, for Kp and Hp30"
CMES = "the LASCO CME catalogue (CDAW Data Center)"
DONKI = "DONKI (NASA's CCMC, and its Moon to Mars Space Weather Analysis Office)"
SERIES = {  # what each series holds, and whom to credit besides OMNI and Kyoto
    "omni_1h": ("hourly OMNI", []),
    "ace_5min": (
        "ACE's solar wind and OMNI's index, at 5 minutes",
        ["the ACE MAG and SWEPAM teams"],
    ),
    "omni_cme_2h": ("hourly OMNI and the LASCO CME catalogue, in steps of 2 h", [CMES]),
    "omni_cme_6h": ("hourly OMNI and the LASCO CME catalogue, in steps of 6 h", [CMES]),
    "omni_donki_6h": ("hourly OMNI and DONKI's CMEs, as known every 6 h", [DONKI]),
}
SPLITS = {
    "fixed": "One fixed set of test storms; the others train and validate.",
    "leave_one_out": "Each storm is tested by a model that was trained on the others.",
    "groups": "The storms form {groups} groups, each tested by a model trained on the others.",
    "random_rows": "A random fifth of the rows is tested.",
    "kept_in": "One model is trained on every storm, and tested on the same.",
    "years": "Blocks of years, each tested by a model that was trained on other blocks.",
    "dates": "Fixed periods for training, validation and testing.",
}
GAP_FILLING = {
    "linear": "by linear interpolation, as in the papers, which looks ahead",
    "hold": "by holding the last value, which is causal",
}
COMMIT_DIGITS = 10
MOST_FILES_NAMED = 3


def add_introduction(page: Page, study: Results, record: Record, cite: list[str]) -> dict[str, str]:
    """Add the opening paragraph, the facts and each companion's caveat. Return the facts."""
    about = _rows(study)
    if "issued" in study.forecasts(study.models[0]):
        about = _real_time(study) if study.index.is_ring_current else f"{about} {_blocks(study)}"
    page.text(f"Study {study.folder.name}. {about}")
    config = record.get("config", {}).get("study", {})
    facts = {
        "Data": f"{_source(page, record, config)} {_span(study)}".strip(),
        "Split": " ".join(filter(None, [_split(study, config), _years(study)])),
        "Scored on": _scored_on(study),
        "Level": _threshold(study),
        "Seeds": _seeds(study),
        "Gaps": _gaps(page, study),
        "Code": _code(record),
        "Cite": _citations(page, record, config, cite, study.index),
    }
    facts = {label: text for label, text in facts.items() if text}
    page.facts(facts, "provenance.json" if record else "")
    for companion in study.companions:
        if caveat := study.caveats.get(companion):
            page.warning(f"Some scores below are from the study {companion}. {caveat}")
    return facts


def _real_time(study: Results) -> str:
    return (
        f"{study.index.name} is forecast every quarter of an hour, on "
        "storms that the models were not trained on. Each forecast uses the solar wind that had "
        "passed L1, the Dst whose hour had ended 30 minutes before, and no SYM-H. The "
        "measurements are archived data, which are cleaner than real-time data."
    )


def _blocks(study: Results) -> str:
    index = study.index
    return (
        f"A block of {index.name} lasts {hours(index.step_minutes)}. A forecast is issued "
        f"{index.delay_minutes} minutes into each block, from the data that had ended when the "
        "block began. A lead time of 0 means the block in progress. The measurements are archived "
        "data, which are cleaner than real-time data."
    )


def _rows(study: Results) -> str:
    index = study.index.name
    if study.measures_skill:
        return f"Every score is for {index} on rows that the model was not trained on."
    if study.split.get("kind") == "random_rows":
        return (
            f"Every score is for {index} on rows drawn at random. The model was trained on their "
            "neighbours, which are nearly copies, so no score here says how well it forecasts."
        )
    return f"The protocol looks ahead, so no score here says how well a model forecasts {index}."


def _has_downloads(record: Record) -> bool:
    return any("://" in name for name in record.get("inputs", {}))


def _source(page: Page, record: Record, config: dict[str, Any]) -> str:
    if not record:
        return ""
    sources = []
    if _has_downloads(record):
        what, _ = SERIES[config["series"]]
        where = (
            "a mirror of the archives, which may be partial"
            if record.get("mirror")
            else "the archives"
        )
        sources.append(f"{what}, from {where}")
    if config["images"]:
        sources.append("SoHO's images")
    if files := config["files"]:
        extra = ["others"] if len(files) > MOST_FILES_NAMED else []
        sources.append(f"your own {in_words([*files[:MOST_FILES_NAMED], *extra])}")
    if config["generated_index"]:
        sources.append("an index that the AK1 equation generated from that solar wind")
    return f"{'Simulated' if page.simulated else 'Measured'}: {'; '.join(sources)}."


def _span(study: Results) -> str:
    times = study.observed[study.target].dropna().index
    return f"From {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}."


def _split(study: Results, config: dict[str, Any]) -> str:
    if other := config.get("trained_in"):
        return f"The models are those of the study {other}, and were not trained on these rows."
    return SPLITS.get(study.split.get("kind", ""), "").format(**study.split)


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


def _scored_on(study: Results) -> str:
    if not study.has_storms:
        return (
            f"{study.tested_on[0].upper()}{study.tested_on[1:]}, wherever the index was observed."
        )
    times = study.forecasts(study.models[0])["time"]
    text = (
        f"{study.tested_on}, with test rows from {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}."
    )
    if not study.headline.scope.endswith("_complete"):
        return f"{text} Every test storm counts, even with gaps."
    return (
        f"{text} Of the {len(study.storms)} test storms, the ranking counts only the complete "
        "ones: those with the index in 99% of their bins, and Bz in 90%."
    )


def _threshold(study: Results) -> str:
    if not {"brier", "hits"} & set(study.scores["metric"]):
        return ""
    index = study.index
    event = with_minus(index.event(study.task["threshold"]))
    thirds = " A whole number includes the third below: 5 begins at 5−." * index.in_thirds
    return f"Probabilities and alarms are for {index.base.name} of {event}.{thirds}"


def _seeds(study: Results) -> str:
    if len(study.seeds) < 2:
        return "One. The intervals do not include the variation between seeds."
    return (
        f"Scores are means over the seeds {in_words(study.seeds)}, and ± is their standard "
        "deviation. Figures of forecasts, and analyses, use the first seed."
    )


def _gaps(page: Page, study: Results) -> str:
    if study.index in DAILY_PEAKS.values():
        return "Nothing is filled. A missing input is inferred from the others."
    filling = study.task["gap_filling"]
    limit_hours = study.task["gap_limit_minutes"] / 60
    text = f"Gaps in the solar wind were filled {GAP_FILLING[filling]}, up to {limit_hours:g} h."
    by_model = study.scores.groupby("model", sort=False)["gap_filling"].first()
    holding = [page.names.of(model) for model in by_model.index[by_model == "hold"]]
    if holding and filling != "hold":
        text += f" For {in_words(holding)}, the last value was held instead."
    return text


def _code(record: Record) -> str:
    if not record:
        return ""
    text = f"ringcast {record['packages'].get('ringcast', '')}".strip()
    text += (
        f", commit {_short(record['commit'])}."
        if record["commit"]
        else ", installed with no commit."
    )
    if own := record.get("own_commit"):
        text += f" Your project: commit {_short(own)}."
    return text


def _short(commit: str) -> str:
    return commit[:COMMIT_DIGITS] + (
        " with uncommitted changes" if commit.endswith("-dirty") else ""
    )


def _citations(
    page: Page, record: Record, config: dict[str, Any], papers: list[str], index: Target
) -> str:
    works = ["ringcast: forecasts of geomagnetic storms in one reproducible workflow", *papers]
    text = f"{'; '.join(works)}."
    if page.simulated or not _has_downloads(record):
        return text
    _, others = SERIES[config["series"]]
    images = ["SoHO (ESA and NASA)"] if config["images"] else []
    institute = GFZ if index.in_thirds else KYOTO
    return f"{text} For the data, credit {'; '.join([OMNI, institute, *others, *images])}."
