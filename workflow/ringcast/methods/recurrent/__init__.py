"""Wintoft and Wik (2021): Dst from the solar wind alone, by recurrent networks.

networks.py has Eqs. 5, 6 and 9–12, and recurrent.py trains them, with Adam or with soap.py.
linear_elman.py has Eq. 7. constants.py and quiet_wind.py are their analyses.
"""
