"""Finding a study that trains the very same model, so that it is trained only once."""

from ringcast.planning.study import StudyPlan

# The keys of a study that do not affect training, and `settings`, which are compared by model.
BEYOND_TRAINING = {
    *("models", "settings", "entries", "baselines", "analyses", "seeds"),
    *("like", "without", "shares_with", "optional"),
    *("title", "caveat", "sections", "published", "companions"),
}


def trainer_of(model: str, own: StudyPlan, studies: dict[str, StudyPlan]) -> StudyPlan:
    """Find the study that holds this model: the last one along `like` that trains it alike."""
    found = candidate = own.trainer
    while candidate.study.like in studies:
        candidate = studies[candidate.study.like]
        for other in candidate.with_extra_seeds():
            if trains_alike(own.trainer, other, model):
                found = other
    return found


def trains_alike(own: StudyPlan, other: StudyPlan, model: str) -> bool:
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
