"""Every quantity, described once. To read, convert and draw another, add its row."""

from typing import Literal, NamedTuple

from ringcast.targets import AE, DST, HP30, KP, SYMH


class Quantity(NamedTuple):
    """A quantity's unit and ranges. A `helper` only serves another; a `derived` one is not read."""

    name: str  # for a reader
    unit: str
    kind: Literal["wind", "index", "activity", "helper", "derived"]
    possible: tuple[float, float] = (0, 0)  # the valid range of single values
    typical: tuple[float, float] = (0, 0)  # the median size over a file
    nines_up_to: float = 0  # nines up to this are not fill values: 999.9 km/s is ordinary


QUANTITIES = {
    "b": Quantity("|B|", "nT", "wind", (0, 300), (0.3, 100)),
    "bx": Quantity("Bx", "nT", "wind", (-300, 300), (1e-3, 80)),
    "by": Quantity("By", "nT", "wind", (-300, 300), (1e-3, 80)),
    "bz": Quantity("Bz", "nT", "wind", (-300, 300), (1e-3, 80)),
    "speed": Quantity("Speed", "km/s", "wind", (100, 4000), (150, 2000), nines_up_to=4000),
    "vx": Quantity("Vx", "km/s", "wind", (-4000, 4000), (150, 2000)),
    "vy": Quantity("Vy", "km/s", "helper", (-900, 900), (0, 500)),
    "vz": Quantity("Vz", "km/s", "helper", (-900, 900), (0, 500)),
    "density": Quantity("Density", "cm⁻³", "wind", (0, 500), (0.02, 150)),
    "temperature": Quantity("Temperature", "K", "wind", (1, 1e8), (2e3, 2e7), nines_up_to=9e6),
    "thermal_speed": Quantity("Thermal speed", "km/s", "helper", (1, 900), (5, 300)),
    "dst": Quantity(DST.name, DST.unit, "index", (-2000, 500), (0, 900)),
    "symh": Quantity(SYMH.name, SYMH.unit, "index", (-2000, 500), (0, 900)),
    "kp": Quantity(KP.name, KP.unit, "activity", (0, 9), (0, 9)),
    "ap": Quantity("ap", "", "activity", (0, 400), (0, 400)),
    "hp30": Quantity(HP30.name, HP30.unit, "activity", (0, 20), (0, 12)),
    "ae": Quantity(AE.name, AE.unit, "activity", (0, 6000), (1, 3000), nines_up_to=999),
    "f107": Quantity("F10.7", "sfu", "activity", (30, 990), (50, 400)),
    "pressure": Quantity("Pressure", "nPa", "derived"),
    "ey": Quantity("Ey", "mV/m", "derived"),
    "es": Quantity("Es", "mV/m", "derived"),
    "pressure_vx": Quantity("Pressure", "nPa", "derived"),
    "ey_vx": Quantity("Ey", "mV/m", "derived"),
    "es_vx": Quantity("Es", "mV/m", "derived"),
}
READABLE = {key: each for key, each in QUANTITIES.items() if each.kind != "derived"}
WIND = [key for key, each in QUANTITIES.items() if each.kind == "wind"]
INDICES = [key for key, each in QUANTITIES.items() if each.kind == "index"]
ACTIVITY = [key for key, each in QUANTITIES.items() if each.kind == "activity"]
HELPERS = [key for key, each in QUANTITIES.items() if each.kind == "helper"]
# The IMF is in GSM, except in these columns. The two frames share their x axis.
IN_GSE = ["by_gse", "bz_gse"]
BZ_IN_ANY_FRAME = ["bz", "bz_gse"]
