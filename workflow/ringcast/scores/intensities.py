"""The intensity classes in Table 3 of Hu et al. (2023). Each includes its upper limit."""

from math import inf

INTENSITIES = {
    "≤ −100 nT": (-inf, -100),
    "−100 to −50 nT": (-100, -50),
    "> −50 nT": (-50, inf),
    "all": (-inf, inf),
}
