"""The top of a study's page: what its scores were computed on, and what to cite."""

from typing import Any

from ringcast.report.method import gaps_text, split_text
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, in_words, with_minus
from ringcast.targets import Target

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
COMMIT_DIGITS = 10
MOST_FILES_NAMED = 3


def add_introduction(page: Page, study: Results, record: Record, cite: list[str]) -> dict[str, str]:
    """Add the opening paragraph, the facts and each companion's caveat. Return the facts."""
    about = _rows(study)
    if study.is_operational:
        about = _real_time(study) if study.index.is_ring_current else f"{about} {_blocks(study)}"
    page.text(f"Study {study.folder.name}. {about}")
    config = record.get("config", {}).get("study", {})
    facts = {
        "Data": _data(page, study, record),
        "Split": split_text(study, config),
        "Scored on": _scored_on(study),
        "Level": _threshold(study),
        "Seeds": _seeds(study),
        "Gaps": gaps_text(page, study),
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


def _data(page: Page, study: Results, record: Record) -> str:
    times = study.observed[study.target].dropna().index
    span = f"From {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}."
    kind = "Simulated" if page.simulated else "Measured"
    return f"{kind}: {sources_text(record)}. {span}" if record else span


def sources_text(record: Record) -> str:
    """List what a study's series was made from. Empty without a record."""
    if not record:
        return ""
    config = record["config"]["study"]
    sources = []
    if _has_downloads(record):
        what, _ = SERIES[config["series"]]
        what += ", and hourly OMNI" if config.get("realtime") else ""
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
    return "; ".join(sources)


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
