"""Every quantity, described once. To read, convert and draw another, add its row."""

from typing import Literal, NamedTuple


class Quantity(NamedTuple):
    """A `helper` is read only to work out another. A `derived` one is never read.

    One of `activity` is read only where a model asks for it.
    """

    name: str  # for a reader
    unit: str
    kind: Literal["wind", "index", "activity", "helper", "derived"]
    possible: tuple[float, float] = (0, 0)  # single values
    typical: tuple[float, float] = (0, 0)  # the median size over a file
    labels: str = ""  # each is a label's words, less the fillers, joined
    lesser_labels: str = ""  # second choices, which give way to the above
    hint: str = ""  # a pattern for unknown labels that might be it, if a forecast needs it
    nines_up_to: float = 0  # are measurements, not fill values: 999.9 km/s is ordinary


# fmt: off
QUANTITIES = {
    "b": Quantity("|B|", "nT", "wind", possible=(0, 300), typical=(0.3, 100),
        labels="b bt btot btotal totalb bmag magb babs absb bavg avgb magnitude bmagnitude "
        "magnitudeb scalarb bscalar bf1 b1f1 b3f1",
        # Hourly OMNI's F is the size of the mean vector.
        lesser_labels="f vectorbmagnitude magbvector mag scalar total strength",
        hint=r"^b|imf|field|mag"),
    "bx": Quantity("Bx", "nT", "wind", possible=(-300, 300), typical=(1e-3, 80),
        labels="bx b1x b3x", lesser_labels="magbx imfbx"),
    "by": Quantity("By", "nT", "wind", possible=(-300, 300), typical=(1e-3, 80),
        labels="by b1y b3y", lesser_labels="magby imfby", hint=r"by|\by\b|b2|east|dusk"),
    "bz": Quantity("Bz", "nT", "wind", possible=(-300, 300), typical=(1e-3, 80),
        labels="bz b1z b3z", lesser_labels="magbz imfbz", hint=r"bz|\bz\b|b3|north|south"),
    "speed": Quantity("Speed", "km/s", "wind", possible=(100, 4000), typical=(150, 2000),
        labels="speed v vp vsw velocity vtotal",
        lesser_labels="spd vel vtot vt vmag vbulk swspeed windspeed flowspeed bulkspeed "
        "protonspeed",
        hint=r"^[vu]|sp.*d|vel", nines_up_to=4000),
    "vx": Quantity("Vx", "km/s", "wind", possible=(-4000, 4000), typical=(150, 2000),
        labels="vx vxvelocity", lesser_labels="ux vpx velocityx xvelocity velx speedx pvelsx xdot"),
    "vy": Quantity("Vy", "km/s", "helper", possible=(-900, 900), typical=(0, 500),
        labels="vy vyvelocity", lesser_labels="uy vpy velocityy yvelocity vely speedy pvelsy ydot"),
    "vz": Quantity("Vz", "km/s", "helper", possible=(-900, 900), typical=(0, 500),
        labels="vz vzvelocity", lesser_labels="uz vpz velocityz zvelocity velz speedz pvelsz zdot"),
    "density": Quantity("Density", "cm⁻³", "wind", possible=(0, 500), typical=(0.02, 150),
        labels="density n np nsw dens numberdensity",
        lesser_labels="ni den rho numdensity protondensity pdens denp", hint=r"^n|den|rho"),
    "temperature": Quantity("Temperature", "K", "wind", possible=(1, 1e8), typical=(2e3, 2e7),
        labels="temperature t tp tpr tsw temp",
        lesser_labels="ti tempradial protontemp protontemperature thermaltemp ptemp",
        hint=r"^t|temp|therm", nines_up_to=9e6),
    "thermal_speed": Quantity("Thermal speed", "km/s", "helper", possible=(1, 900),
        typical=(5, 300), labels="thermalspeed thermalspd thermalvelocity vth vthermal wp"),
    "dst": Quantity("Dst", "nT", "index", possible=(-2000, 500), typical=(0, 900),
        labels="dst", hint=r"dst|dis|storm|ring|index"),
    "symh": Quantity("SYM-H", "nT", "index", possible=(-2000, 500), typical=(0, 900),
        labels="symh", hint=r"sym|ring|index"),
    "kp": Quantity("Kp", "", "activity", possible=(0, 9), typical=(0, 9),
        labels="kp kp10 planetaryk"),
    "ae": Quantity("AE", "nT", "activity", possible=(0, 6000), typical=(1, 3000), labels="ae",
        nines_up_to=999),
    "f107": Quantity("F10.7", "sfu", "activity", possible=(30, 990), typical=(50, 400),
        labels="f107 f10 f107obs f107flux"),
    "lowest_dst": Quantity("Lowest Dst of 24 h", "nT", "derived"),
    "pressure": Quantity("Pressure", "nPa", "derived"),
    "ey": Quantity("Ey", "mV/m", "derived"),
    "es": Quantity("Es", "mV/m", "derived"),
    "pressure_vx": Quantity("Pressure", "nPa", "derived"),
    "ey_vx": Quantity("Ey", "mV/m", "derived"),
    "es_vx": Quantity("Es", "mV/m", "derived"),
}
# fmt: on
READABLE = {
    key: each for key, each in QUANTITIES.items() if each.kind in ("wind", "index", "helper")
}
WIND = [key for key, each in QUANTITIES.items() if each.kind == "wind"]
INDICES = [key for key, each in QUANTITIES.items() if each.kind == "index"]
ACTIVITY = [key for key, each in QUANTITIES.items() if each.kind == "activity"]
HELPERS = [key for key, each in QUANTITIES.items() if each.kind == "helper"]
# The field is in GSM, but for these. The two frames share their x axis.
IN_GSE = ["by_gse", "bz_gse"]
BZ_IN_ANY_FRAME = ["bz", "bz_gse"]
