"""Iong et al. (2022): SYM-H by gradient-boosted trees.

gbm.py has Eq. 1, and tuning.py the search for its settings. contributions.py (SHAP values) and
first_tree.py are its analyses.
"""
