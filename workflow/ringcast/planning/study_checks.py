"""The mistakes in a study that no single key shows."""

from collections.abc import Iterable
from itertools import chain

from ringcast.config.load import require_known
from ringcast.config.schema import Config
from ringcast.errors import RingcastError
from ringcast.model_runs.registry import analysis_modules, modules_in
from ringcast.series.kinds import SERIES
from ringcast.settings import ModelSettings


class StudyChecks:
    """Each check raises an error that names the key to put right."""

    def __init__(self, name: str, config: Config):
        self.config = config
        self.study = config.studies[name]
        self.where = f"studies.{name}"
        self.require_known("series", "series", [self.study.series], SERIES)
        self.kind = SERIES[self.study.series]

    def error(self, key: str, cause: str) -> RingcastError:
        """The error for a key of the study."""
        return RingcastError(f"Config {self.where}.{key}: {cause}.")

    def require_known(
        self, key: str, what: str, names: Iterable[str], known: Iterable[str]
    ) -> None:
        """The names under this key are all among the known ones."""
        for name in names:
            require_known(name, known, what, f"{self.where}.{key}")

    def check_names(self) -> None:
        """The models, analyses, sections and studies that it names exist."""
        study = self.study
        scored = [*study.models, *study.entries]
        analysed = list(chain(*study.analyses.values()))
        shown = [model for section in study.sections for model in section.models]
        sections = [section.name for section in study.sections]
        self.require_known("settings", "model", study.settings, self.config.models)
        self.require_known("baselines", "model", study.baselines, scored)
        self.require_known("sections", "model", shown, scored + analysed)
        self.require_known("analyses", "analysis", study.analyses, analysis_modules())
        self.require_known("sections", "section", sections, modules_in("report/sections"))
        self.require_known("companions", "study", study.companions, self.config.studies)
        if study.shares_with:
            self.require_known("shares_with", "study", [study.shares_with], self.config.studies)

    def check_steps(self) -> None:
        """Leads and delays are whole steps of the series."""
        step = self.kind.step_minutes
        multiple = f"must be a multiple of the {step}-minute step"
        if any(lead % step for lead in self.study.leads_minutes):
            raise self.error("leads_minutes", f"each {multiple}")
        if self.study.wind_delay_minutes % step:
            raise self.error("wind_delay_minutes", multiple)

    def check_sources(self) -> None:
        """Entries, images and own files fit the rest of the study."""
        study = self.study
        if taken := set(study.entries) & set(self.config.models):
            raise self.error("entries", f"'{min(taken)}' is already the name of a model")
        if study.images and not study.catalogue:
            raise self.error("images", "needs a `catalogue` of storms")
        if study.files and self.kind.events:
            raise self.error("files", f"cannot supply the CMEs of {study.series}")

    def check_split(self) -> None:
        """A split by storms has one source of storms, and a split by time has none."""
        study = self.study
        kind = study.split.kind
        if kind in ("years", "dates"):
            if study.has_storms:
                raise self.error("split", f"'{kind}' needs no `catalogue` or `detect`")
        elif not study.has_storms or (study.catalogue and study.detect):
            raise self.error("split", f"'{kind}' needs either `catalogue` or `detect`")
        elif study.detect and kind == "fixed":
            raise self.error("split", "'fixed' needs a catalogue with a `role` column")

    def check_realtime(self) -> None:
        """A real-time study has 5-minute wind at L1, and leads in whole bins of its index."""
        realtime = self.study.realtime
        if not realtime:
            return
        if not self.kind.at_l1:
            raise self.error("realtime", "needs the series ace_5min")
        if realtime.index == "dst" and any(lead % 60 for lead in self.study.leads_minutes):
            raise self.error("leads_minutes", "each must be whole hours for Dst")
        if self.study.entries:
            raise self.error("entries", "cannot be scored in a real-time study")

    def check_model(self, model: str, settings: ModelSettings) -> None:
        """The study has the columns and the history that the model reads."""
        if settings.in_real_time() and not self.study.realtime:
            raise self.error("models", f"'{model}' runs only in a study with `realtime`")
        if self.study.realtime and not settings.in_real_time():
            raise self.error("models", f"'{model}' would see the index before it is published")
        columns = list(self.kind.columns)
        if self.study.images:
            columns.append("images")
        if lacking := ", ".join(name for name in settings.columns() if name not in columns):
            cause = f"'{model}' needs {lacking}, which the series {self.study.series} lacks"
            raise self.error("models", cause)
        if settings.history_hours() > 24 * self.study.margin_days:
            cause = f"too short for '{model}', which looks back {settings.history_hours():g} h"
            raise self.error("margin_days", cause)
