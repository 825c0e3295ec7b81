"""The baselines that any method must beat. Each file holds its own formula.

`burton` and `ak1` follow O'Brien and McPherron (2000), with the constants of series/ak2.py and
series/ak1.py. `climatology`, `dst_now` and `cme_catalogue` give storm probabilities days ahead.
"""
