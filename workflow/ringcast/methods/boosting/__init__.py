"""Hu, Camporeale and Swiger (2023): Dst by multi-fidelity boosting of GRUs.

network.py has the GRU of Figure 3 and the ACCRUE score, and gru.py trains a single one.
blend.py has Eq. 1 and the choice of hard rows. boosted_full.py is the method of Figure 5, and
boosted.py a cut-down form of it.
"""
