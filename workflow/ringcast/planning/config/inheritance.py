"""The keys that a study takes from another, through `like` or `trained_in`."""

from typing import Any

from ringcast.errors import RingcastError

# The trained models are valid only for the values that they were trained with.
FIXED_BY_TRAINING = ["series", "threshold", "gaps", "images", "realtime", "generated_index"]
FIXED_BY_TRAINING += ["settings", "seeds", "target"]
DEFAULTS = ["leads_minutes", "models", "baselines", "margin_days", "wind_delay_minutes"]
DEFAULTS += ["files", "downloads"]
# `like` takes all keys but these, which belong to the other study's own page or paper.
OF_ITS_OWN = ["title", "optional", "published", "companions", "analyses", "shares_with"]
OF_ITS_OWN += ["like", "without"]
FOR_ANY_MODELS = ["leaderboard", "each_storm"]  # the sections that `like` keeps
Keys = dict[str, Any]


def with_inherited_keys(studies: Keys) -> Keys:
    """Add the inherited keys to the studies as typed, before validation."""
    studies = {name: _with_like(name, studies, []) for name in studies}
    return {name: _with_trained_in(name, study, studies) for name, study in studies.items()}


def merged(base: Any, overrides: Any) -> Any:
    """Override key by key. A list is replaced whole."""
    if not (isinstance(base, dict) and isinstance(overrides, dict)):
        return overrides
    if "kind" in overrides and overrides["kind"] != base.get("kind"):  # another split, other keys
        return overrides
    return base | {key: merged(base.get(key), value) for key, value in overrides.items()}


def _with_like(name: str, studies: Keys, followers: list[str]) -> Any:
    """Take the other study's keys, add this one's models to its models, and drop `without`."""
    study = studies[name]
    if not (isinstance(study, dict) and study.get("like")):
        return study
    like = str(study["like"])
    where = f"Config studies.{name}"
    if not isinstance(studies.get(like), dict):
        raise RingcastError(f"{where}.like: unknown study '{like}'.")
    if like in [name, *followers]:
        raise RingcastError(f"{where}.like: '{name}' would be like itself.")
    other = _with_like(like, studies, [name, *followers])
    if other.get("trained_in"):
        other = _with_trained_in(like, other, studies)
    added, left_out = (_names(study, key, where) for key in ("models", "without"))
    known = [*other.get("models", []), *other.get("entries", {})]
    if unknown := [model for model in left_out if model not in known]:
        raise RingcastError(
            f"{where}.without: '{like}' has no model '{unknown[0]}', but: {', '.join(known)}."
        )

    def kept(models: list[str]) -> list[str]:
        return [model for model in dict.fromkeys(models) if model not in left_out]

    taken = {key: value for key, value in other.items() if key not in OF_ITS_OWN}
    taken["baselines"] = kept(other.get("baselines", []))
    taken["entries"] = {entry: other["entries"][entry] for entry in kept(other.get("entries", []))}
    taken["sections"] = [
        section | {"models": kept([*section.get("models", []), *added])}
        for section in other.get("sections", [])
        if section.get("name") in FOR_ANY_MODELS
    ]
    models = kept([*other.get("models", []), *added])
    return merged(taken, study) | {"models": models, "without": left_out}


def _names(study: Keys, key: str, where: str) -> list[str]:
    names = study.get(key) or []
    names = [names] if isinstance(names, str) else names
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise RingcastError(f"{where}.{key}: give a list of models' names, as in [gbm, gru].")
    return names


def _with_trained_in(name: str, study: Any, studies: Keys) -> Any:
    if not (isinstance(study, dict) and study.get("trained_in")):
        return study
    other = studies.get(str(study["trained_in"]))
    where = f"Config studies.{name}.trained_in"
    if not isinstance(other, dict):
        raise RingcastError(f"{where}: unknown study '{study['trained_in']}'.")
    if other.get("trained_in"):
        raise RingcastError(f"{where}: '{study['trained_in']}' trains no models itself.")
    taken = {key: other[key] for key in (*FIXED_BY_TRAINING, *DEFAULTS) if key in other}
    completed = {"split": {"kind": "fixed"}} | taken | study
    if "baselines" not in study and isinstance(completed.get("models"), list):
        baselines = completed.get("baselines", [])
        completed["baselines"] = [model for model in baselines if model in completed["models"]]
    return completed
