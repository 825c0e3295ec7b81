"""The terms of the ring-current equation AK2 of O'Brien and McPherron (2000).

Dst* = Dst − b√P + c        dDst*/dt = Q − Dst*/τ
"""

import numpy as np

B = 7.26  # nT / √nPa
C = 11.0  # nT
A = -4.4  # nT/h per mV/m
CRITICAL_VBS = 0.49  # mV/m; a weaker VBs injects nothing


def injection(vbs: np.ndarray) -> np.ndarray:
    """The injection rate Q in nT/h, from VBs in mV/m."""
    return A * np.maximum(vbs - CRITICAL_VBS, 0)


def decay_time(vbs: np.ndarray) -> np.ndarray:
    """The decay time τ in hours, by the paper's fit to VBs in mV/m."""
    return 2.40 * np.exp(9.74 / (4.69 + vbs))
