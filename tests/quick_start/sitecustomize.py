"""Runs first in every Python that the tests start.

Most of them end within seconds, and spend a third of that on searching their imports for garbage.
"""

import atexit
import gc

gc.set_threshold(100_000)
atexit.register(gc.freeze)
