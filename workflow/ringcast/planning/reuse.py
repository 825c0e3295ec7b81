"""Finding a study that trains the very same model, so that it is trained only once."""

from ringcast.planning.study import StudyPlan

# The keys of a study that do not affect training, and `settings`, which are compared by model.
BEYOND_TRAINING = {
    *("models", "settings", "entries", "baselines", "analyses", "seeds"),
    *("like", "without", "shares_with", "optional"),
    *("title", "caveat", "sections", "published", "companions"),
}


def trainer_of(model: str, own: StudyPlan, studies: dict[str, StudyPlan]) -> StudyPlan:
    """Find the study that trains this model: the last one followed that would train it alike."""
    found = own
    for followed in _followed_by(own, studies):
        for other in followed.with_extra_seeds():
            if _trains_alike(own, other, model):
                found = other
    return found


def _followed_by(own: StudyPlan, studies: dict[str, StudyPlan]) -> list[StudyPlan]:
    """List the studies along `shares_with` and `like`. A study in a circle follows none."""
    if own.study.trained_in:  # it trains nothing
        return []
    chain: dict[str, StudyPlan] = {}
    name = own.study.shares_with or own.study.like
    while name in studies and name not in chain:
        chain[name] = studies[name]
        name = chain[name].study.shares_with or chain[name].study.like
    return [] if own.base_name in chain else list(chain.values())


def _trains_alike(own: StudyPlan, other: StudyPlan, model: str) -> bool:
    """Whether two studies give a model the same settings, seed, data and folds."""
    for name in own.with_parts([model]):
        if own.settings[name] != other.settings.get(name):
            return False
    if own.seed != other.seed:
        return False
    if own.files and own.exogenous != other.exogenous:  # these decide what is read from them
        return False
    own_keys, other_keys = (plan.study.model_dump(exclude=BEYOND_TRAINING) for plan in (own, other))
    return own_keys == other_keys
