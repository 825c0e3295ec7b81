"""Hu et al. (2022): the chance of a storm a day ahead, from SoHO's images.

ranks.py has Eqs. 1–2, cnn.py Eqs. 3–4 and the network of Table 3, and cnn_ensemble.py Eqs. 8, 11,
12 and 17. ensemble_weights.py is its analysis.
"""
