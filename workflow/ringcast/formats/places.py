"""Where a product's wind was measured, from the names that its agency gives it."""

import re

# OMNI is shifted to the bow shock. It comes first, since it names the spacecraft that it draws on.
AT_EARTH = re.compile(
    r"\bomni|1au[ _]ip|time_at_center_of_hour|\bepoch_time|\bflow_speed|\bsym[_/]h|[a-z]1800\b"
    r"|\babs_b\b",
    re.IGNORECASE,
)
AT_L1 = re.compile(
    r"\bace\b|\bac_[hk]\d|dscovr|\bwi(nd)?_([hk]\d|pm)|\bwind>|\bwind (s/c|spacecraft)"
    r"|\bbgsec|\btpr\b|\bh_density|\bsw_h_speed|(proton|p\+)_\w+_(nonlin|moment)",
    re.IGNORECASE,
)


def place_of(names: str) -> str | None:
    """One of PLACES, from the name of a dataset or those of its variables."""
    if AT_EARTH.search(names):
        return "earth"
    return "l1" if AT_L1.search(names) else None
