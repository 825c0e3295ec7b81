"""The paths from which a user's real-time model, written for release 20722e2, imports."""

import sys

from ringcast.feed import known
from ringcast.models import realtime

sys.modules[f"{__name__}.realtime"] = realtime
sys.modules[f"{__name__}.realtime.interface"] = realtime
sys.modules[f"{__name__}.realtime.feed"] = known
