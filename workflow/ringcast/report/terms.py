"""The scores' names and abbreviations, spelled out at the top of each page that uses them."""

import re

TERMS = {  # by a pattern that finds the term on a page
    "RMSE": "RMSE is the root-mean-square error; lower is better.",
    "MAE": "MAE is the mean absolute error.",
    "MSE": "MSE is the mean squared error.",
    "TSS": "TSS is the true skill statistic: the share of storms that had an alarm, minus the "
    "share of calm times that had one. 1 is perfect, and 0 is no skill.",
    "Brier": "The Brier score is the mean squared error of a probability; lower is better.",
    "Brier skill": "Brier skill is 1 minus the ratio of that score to climatology's; 1 is "
    "perfect, and 0 is no skill.",
    "Heidke": "Heidke skill is the share of correct alarms and non-alarms beyond those expected "
    "by chance.",
    "POD": "POD is the probability of detection.",
    "FAR": "FAR is the false alarm ratio.",
    "MCC": "MCC is the Matthews correlation coefficient.",
    "IMF": "IMF is the interplanetary magnetic field.",
    "CMEs?": "A CME is a coronal mass ejection.",
    "SHAP": "A SHAP (Shapley) value is an input's share of a forecast.",
}


def terms_in(text: str) -> str:
    """Spell out the terms that occur in this text."""
    return " ".join(words for term, words in TERMS.items() if re.search(rf"\b{term}\b", text))
