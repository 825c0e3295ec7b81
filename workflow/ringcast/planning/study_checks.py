"""Check a study for mistakes that no single key shows."""

import difflib
from collections.abc import Iterable
from itertools import chain

from ringcast.errors import RingcastError
from ringcast.planning.config.inheritance import FIXED_BY_TRAINING
from ringcast.planning.config.load import require_known
from ringcast.planning.config.schema import Config
from ringcast.series.kinds import ACTIVITY, HOURLY_SERIES, SERIES, exogenous_among
from ringcast.settings import ModelSettings
from ringcast.targets import DAILY_PEAKS, KP, TARGETS
from ringcast.training.registry import ANALYSES, RING_CURRENT_ONLY, modules_in, only_targets


class StudyChecks:
    """The checks of one study. Each raises an error that names the key to correct."""

    def __init__(self, name: str, config: Config):
        self.config = config
        self.study = config.studies[name]
        self.where = f"studies.{name}"
        self.require_known("series", "series", [self.study.series], SERIES)
        self.kind = SERIES[self.study.series]
        self.index = self.study.index

    def error(self, key: str, cause: str) -> RingcastError:
        return RingcastError(f"Config {self.where}.{key}: {cause}.")

    def require_known(
        self, key: str, what: str, names: Iterable[str], known: Iterable[str]
    ) -> None:
        for name in names:
            require_known(name, known, what, f"{self.where}.{key}")

    def check_names(self) -> None:
        """Require that the models, analyses, sections and studies that it names exist."""
        study = self.study
        scored = [*study.models, *study.entries]
        analysed = list(chain(*study.analyses.values()))
        shown = [model for section in study.sections for model in section.models]
        sections = [section.name for section in study.sections]
        self.require_known("settings", "model", study.settings, self.config.models)
        self.require_known("baselines", "model", study.baselines, scored)
        self.require_known("sections", "model", shown, scored + analysed)
        self.require_known("analyses", "analysis", study.analyses, ANALYSES)
        self.require_known("sections", "section", sections, modules_in("report/sections"))
        self.require_known("companions", "study", study.companions, self.config.studies)
        if study.without and not study.like:
            raise self.error("without", "leaves out models of the study that `like` names")
        if study.shares_with:
            self.require_known("shares_with", "study", [study.shares_with], self.config.studies)

    def check_target(self) -> None:
        """Require a series that can hold the target, and nothing that is only for Dst or SYM-H."""
        study = self.study
        index = self.index
        if study.realtime and index.key != study.realtime.index:
            raise self.error("target", "must be the `index` of `realtime`, or be left out")
        if index.is_ring_current and not study.realtime and index.key != self.kind.target:
            raise self.error("target", f"the series {study.series} has no {index.name}")
        if index.is_ring_current or index in DAILY_PEAKS.values():
            return
        if self.kind.events or self.kind.as_known:
            raise self.error("target", f"{index.name} needs the series omni_1h or ace_5min")
        shorter, longer = sorted([index.step_minutes, self.kind.step_minutes])
        if longer % shorter:
            cause = f"its step must divide, or be a multiple of, {self.kind.step_minutes} minutes"
            raise self.error("target", cause)
        only_there = f"is only for Dst and SYM-H, not for {index.name}"
        for key in ("images", "generated_index", "smoothed_index"):
            if getattr(study, key):
                raise self.error(key, only_there)
        named = {"analyses": study.analyses, "sections": [each.name for each in study.sections]}
        for key, names in named.items():
            if unfit := set(names) & set(RING_CURRENT_ONLY[key]):
                raise self.error(key, f"'{min(unfit)}' {only_there}")

    def check_threshold(self) -> None:
        """Require thresholds that separate storms from quiet times."""
        index = self.index
        threshold = self.study.threshold
        mildest = index.towards_threshold(0.1)
        if not index.severity(threshold) >= index.severity(mildest):
            raise self.error(
                "threshold",
                f"{index.level_name(threshold)} would make most rows a storm. Give a level of "
                f"{index.event(mildest)}, such as {index.threshold:g}",
            )
        levels = {"threshold": threshold}
        if self.study.detect and self.study.detect.threshold is not None:
            levels["detect.threshold"] = self.study.detect.threshold
        for key, level in levels.items():
            if not index.is_storm_level(level):
                raise self.error(key, f"must be {index.storm_levels_in_words}")

    def check_steps(self) -> None:
        """Require lead times that are whole bins, and delays that are whole steps of the series."""
        multiple = "must be a multiple of the {}-minute step"
        if any(lead % self.study.bin_minutes for lead in self.study.leads_minutes):
            raise self.error("leads_minutes", "each " + multiple.format(self.study.bin_minutes))
        if self.study.wind_delay_minutes % self.kind.step_minutes:
            raise self.error("wind_delay_minutes", multiple.format(self.kind.step_minutes))

    def check_sources(self) -> None:
        """Require that entries, images, own files and seeds fit the rest of the study."""
        study = self.study
        if taken := set(study.entries) & set(self.config.models):
            raise self.error("entries", f"'{min(taken)}' is already the name of a model")
        if study.images and not study.catalogue:
            raise self.error("images", "needs a `catalogue` of storms")
        if study.downloads is False and not study.files:
            raise self.error("downloads", "can be false only with `files`")
        if study.downloads is False and self.kind.events:
            raise self.error("files", f"cannot supply the CMEs of {study.series}")
        if study.files and self.kind.as_known:
            raise self.error("files", f"cannot be merged into {study.series}")
        if study.smoothed_index and (study.series != HOURLY_SERIES or study.entries):
            raise self.error(
                "smoothed_index", f"needs the series {HOURLY_SERIES}, and no `entries`"
            )
        if len(set(study.seeds)) < len(study.seeds):
            raise self.error("seeds", "a seed is named twice")

    def check_split(self) -> None:
        """Require storms for a split by storms, and none for a split by time."""
        study = self.study
        kind: str = study.split.kind
        if kind == "until":  # from a shipped model's study, which has passed this check
            return
        if study.trained_in and kind not in ("fixed", "dates"):
            raise self.error("split", "with `trained_in`, leave it out or give only its `test`")
        if kind in ("years", "dates"):
            if study.has_storms:
                raise self.error("split", f"'{kind}' needs no `catalogue` or `detect`")
        elif not study.has_storms or (study.catalogue and study.detect and kind != "fixed"):
            raise self.error("split", f"'{kind}' needs either `catalogue` or `detect`")
        elif kind == "fixed" and not study.catalogue and not study.trained_in:
            raise self.error("split", "'fixed' needs a `catalogue` of storms to train on")

    def check_realtime(self) -> None:
        """Require 5-minute solar wind at L1, and lead times in whole bins of the index."""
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
        """Require that the model suits the study, and that the margin covers its history."""
        method = self.config.models[model].method
        if (allowed := only_targets(method)) and self.index.key not in allowed:
            names = " and ".join(TARGETS[key].name for key in allowed)
            cause = f"'{model}' cannot forecast {self.index.name}: the method {method} is only for"
            raise self.error("models", f"{cause} {names}")
        is_hourly_kp = self.index == KP and self.study.series == HOURLY_SERIES
        if settings.in_real_time() and self.index == KP and not is_hourly_kp:
            raise self.error("models", f"'{model}' needs the series {HOURLY_SERIES}")
        if settings.in_real_time() and not (self.study.realtime or is_hourly_kp):
            raise self.error("models", f"'{model}' runs only in a study with `realtime`")
        if self.study.realtime and not settings.in_real_time():
            raise self.error("models", f"'{model}' would see the index before it is published")
        if settings.history_hours() > 24 * self.study.margin.days:
            cause = f"too short for '{model}', which looks back {settings.history_hours():g} h"
            raise self.error("margin_days", cause)

    def check_inputs(self, models: dict[str, ModelSettings], own: list[str]) -> None:
        """Require all the models' inputs in the series, or in the `own` files' columns."""
        study = self.study
        columns = {*self.kind.columns, *exogenous_among(own)}
        if study.downloads is False:
            columns -= set(ACTIVITY) - set(own)
        if study.images:
            columns.add("images")
        if self.index.base.key not in columns and not self.index.is_ring_current:
            cause = f"no archive has {self.index.name}, so `files` must have a column"
            raise self.error("target", f"{cause} {self.index.key}")
        for model, settings in models.items():
            if lacking := [name for name in settings.columns() if name not in columns]:
                cause = (
                    f"'{model}' needs {', '.join(lacking)}, which the series {study.series} lacks"
                )
                if study.files:
                    cause += ", as do the study's `files`"
                if close := difflib.get_close_matches(lacking[0], columns, n=1):
                    cause += f". The nearest name is {close[0]}"
                raise self.error("models", cause)

    def check_trainer(self, models: Iterable[str], trained: Iterable[str]) -> None:
        """Require that the study named by `trained_in` trains these models for the same task."""
        name = self.study.trained_in
        assert name
        other = self.config.studies[name]
        if other.smoothed_index or self.study.smoothed_index:
            raise self.error("trained_in", "cannot be used with a `smoothed_index` in either study")
        if name in self.config.skip:
            raise self.error("trained_in", f"'{name}' is left out by `skip`")
        if untrained := set(models) - set(trained):
            raise self.error("models", f"'{name}' does not train '{min(untrained)}'")
        if not set(self.study.leads_minutes) <= set(other.leads_minutes):
            raise self.error("leads_minutes", f"each must be a lead time of '{name}'")
        for key in FIXED_BY_TRAINING:
            if getattr(self.study, key) != getattr(other, key):
                raise self.error(key, f"must be as in '{name}', which trains the models")
