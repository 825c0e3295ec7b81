"""Every word that is understood in a column's label, besides units and frames."""

import re

from ringcast.quantities import ACTIVITY, INDICES, READABLE

# A quantity's usual names, then those that give way to them. A name's words are written as one.
# fmt: off
NAMES = {
    "b": ("bt btot btotal totalb bmag magb babs absb bavg avgb magnitude bmagnitude magnitudeb "
          "scalarb bscalar bf1 b1f1 b3f1",
          "f vectorbmagnitude magbvector mag scalar total strength"),  # F is the mean vector's size
    "bx": ("b1x b3x", "magbx imfbx"),
    "by": ("b1y b3y", "magby imfby"),
    "bz": ("b1z b3z", "magbz imfbz"),
    "speed": ("v vp vsw velocity vtotal speedtotal",
              "spd vel vtot vt vmag vbulk swspeed windspeed flowspeed bulkspeed protonspeed"),
    "vx": ("vxvelocity", "ux vpx velocityx xvelocity velx speedx pvelsx xdot"),
    "vy": ("vyvelocity", "uy vpy velocityy yvelocity vely speedy pvelsy ydot"),
    "vz": ("vzvelocity", "uz vpz velocityz zvelocity velz speedz pvelsz zdot"),
    "density": ("n np nsw dens numberdensity", "ni den rho numdensity protondensity pdens denp"),
    "temperature": ("t tp tpr tsw temp",
                    "ti tradial tempradial protontemp protontemperature thermaltemp ptemp"),
    "thermal_speed": ("thermalspeed thermalspd thermalvelocity vth vthermal wp", ""),
    "f107": ("f107adj f107adjusted adjustedf107 fadj", "f10 f107flux dailyf107"),
}
# fmt: on
USUAL_NAMES = {name: quantity for quantity, (usual, _) in NAMES.items() for name in usual.split()}
LESSER_NAMES = {name: quantity for quantity, (_, rest) in NAMES.items() for name in rest.split()}
QUANTITY_BY_NAME = {name: name for name in READABLE} | USUAL_NAMES | LESSER_NAMES

# Words that leave a quantity what it is: of the solar wind alone, of an index alone, or of either
SOLAR_WIND_WORDS = set(
    """sw solar wind imf field proton protons ion ions h plasma flow bulk interplanetary magnetic
    nonlin moment mom component comp ace dscovr l1 mfi swe swepam fc rtsw
    faraday cup soho celias imap swfo propagated unshifted timeshifted earth
    bow shock nose
    """.split()  # noqa: SIM905
)
INDEX_WORDS = {"kyoto", "wdc", "gfz", "potsdam", "planetary", "geomagnetic"}
OBSERVED = {"observed", "obs", "measured"}
AVERAGED = {"average", "avg", "averaged", "mean", "med", "median", "hourly"}
GENERIC_WORDS = set(
    """index value values data in of the and at from to final definitive provisional preliminary
    quicklook realtime rt omni noaa swpc nasa
    """.split()  # noqa: SIM905
)
KNOWN_WORDS = SOLAR_WIND_WORDS | INDEX_WORDS | OBSERVED | AVERAGED | GENERIC_WORDS
# These make a label a second choice: ace_bz is Bz unless there is an IMF Bz.
LESSER_WORDS = KNOWN_WORDS - set(
    "sw solar wind imf field proton ion h plasma flow bulk index average nonlin".split()  # noqa: SIM905
)

# Phrases, and the words that each is read as
PHRASES = {
    r"sym\W*h\b": "symh",
    r"planetary k\b": "kp",
    r"(?<=ace\W)mag\b|solar.?1\b": "l1",
    r"north(ward)? positive|positive north(ward)?|(?<=bz \()north.south": " ",
    r"(?<=gs[em]) (frame|coord\w*)|(?<=ace) spacecraft|(?<=dscovr) (spacecraft|satellite)": "",
    r"not shifted": "unshifted",
    r"(quick|real)\W(look|time)": r"\1\2",
    r"time.?shifted|shifted(?= to)|(?<=\()shifted": "timeshifted",  # else it may be a lag
    r"\b(version |v|level |l)[23](\.\d+)?\b|(?<=gfz )(19|20)\d\d\b": "data",
    r"\b(\d\d?.?s(ec|econd)?|1.?min(ute)?)\b": "average",  # too short to be a lag
    r"\b(5.?min(ute)?|1.?h(r|our)?) (?=avg|average|mean)": "",
    r"(?<=kp)( index)? ?\(?[*x×]? ?10\b|\b10 ?[*x×] ?(?=kp)": "",  # kp.py undoes that factor
    r"(?<=kp )\(?3.?h(r|our|ourly)?\)|\b3.?hour(ly)? (?=[ka]p)": "",
    # CDAWeb's marks: a component, OMNI, the cadence, a time in mid-hour, and a way of plotting
    r"\(@[^)]*\)|^1au ip\b|^\d-[hm] |1800$|\((with|w/o?) error bars\)": " ",
    r"\b[hp]\+": "proton ",
    r"^-|(?<=\()-(?=\w)|(?<=\w)-$": " minus ",
    r"(?<![a-z|])\|([bv])\|": r" \1 ",
}

# For suggestions only: what an unused column's label may look like, if it holds the quantity
LOOKS_LIKE = {
    "b": r"^b|imf|field|mag",
    "by": r"by|\by\b|b2|east|dusk",
    "bz": r"bz|\bz\b|b3|north|south",
    "speed": r"^[vu]|sp.*d|vel",
    "density": r"^n|den|rho",
    "temperature": r"^t|temp|therm",
    "dst": r"dst|dis|storm|ring|index",
    "symh": r"sym|ring|index",
}


def with_phrases_read(text: str) -> str:
    for phrase, words in PHRASES.items():
        text = re.sub(phrase, words, text)
    return text


def foreign_words(quantity: str, spelling: str) -> set[str]:
    """List the known words that would make this quantity another, as "ACE" makes Dst a model's."""
    if quantity == "f107":  # which is the flux adjusted to 1 au
        return SOLAR_WIND_WORDS - {"solar"} | OBSERVED
    if spelling in ("n", "t", "f"):  # n_obs is a count, and t_final a time
        return INDEX_WORDS | OBSERVED | {"values", "data", "index", "final"}
    return SOLAR_WIND_WORDS if quantity in INDICES + ACTIVITY else INDEX_WORDS
