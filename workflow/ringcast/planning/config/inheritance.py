"""The keys that a study with `trained_in` inherits from the study whose models it tests."""

from typing import Any

from ringcast.errors import RingcastError

# The trained models are valid only for the values that they were trained with.
FIXED_BY_TRAINING = ["series", "threshold", "gaps", "images", "realtime", "generated_index"]
FIXED_BY_TRAINING += ["settings", "seeds", "target"]
DEFAULTS = ["leads_minutes", "models", "baselines", "margin_days", "wind_delay_minutes"]
DEFAULTS += ["files", "downloads"]


def with_inherited_keys(studies: dict[str, Any]) -> dict[str, Any]:
    """Add the inherited keys to the studies as typed, before validation."""
    return {name: _completed(name, study, studies) for name, study in studies.items()}


def _completed(name: str, study: Any, studies: dict[str, Any]) -> Any:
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
