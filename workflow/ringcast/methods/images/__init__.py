"""Hu et al. (2022): the probability of a storm a day ahead, from SoHO's images.

ranks.py has Eqs. 1–2, network.py Table 3, cnn.py Eqs. 3–4 and the training, and members.py Eqs. 8,
11, 12 and 17. cnn_ensemble.py has the ensembles of Table 4, and ensemble_weights.py their analysis.
"""
