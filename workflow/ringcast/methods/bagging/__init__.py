"""Xu et al. (2020): Dst by a bagged ensemble.

family.py has the bootstrap and the mixture of normals. ann.py, svr.py and lstm.py are the learners
of sections 2.2–2.4, and bagging.py mixes all three. learners.py is its analysis.
"""
