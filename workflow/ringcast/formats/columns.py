"""The field's usual column names, and the values that each quantity can take."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError

ALIASES = {
    "b": "b bt btot btotal bmag babs absb f magnitude scalarb fieldmagnitude",
    "bx": "bx",
    "by": "by",
    "bz": "bz",
    "speed": "speed v vp vsw velocity vtotal",
    "vx": "vx vxvelocity",
    "density": "density n np nsw dens numberdensity",
    "temperature": "temperature t tp tpr tsw temp",
    "dst": "dst",
    "symh": "symh",
}
BY_ALIAS = {alias: name for name, aliases in ALIASES.items() for alias in aliases.split()}
QUANTITIES = [*ALIASES, "by_gse", "bz_gse"]
FILLERS = {
    "sw",
    "solar",
    "wind",
    "imf",
    "proton",
    "ion",
    "plasma",
    "flow",
    "bulk",
    "index",
    "average",
    "gse",
    "gsm",
}
UNIT_SUFFIX = r"[_ ](nt|k|km[_/ ]?(per_)?s(ec)?|(per_|n/)?(cm\W*_?3|cc))$"
OTHER_UNITS = r"(?<![a-z])(ev|kev|mk|m/s|tesla|[pµu]t|gauss|m\^?-3|1/m\^?3)(?![a-z])"

FILLS = [999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999, 9999999.9]
# Unit, then the range of single values, and that of a file's median size
FIELD, INDEX = ("nT", (-300, 300), (1e-3, 80)), ("nT", (-2000, 500), (0, 900))
LIMITS = {
    "b": ("nT", (0, 300), (0.3, 100)),
    **dict.fromkeys(("bx", "by", "bz", "by_gse", "bz_gse"), FIELD),
    "speed": ("km/s", (100, 3000), (150, 2000)),
    "vx": ("km/s", (-3000, 3000), (150, 2000)),
    "density": ("cm⁻³", (0, 500), (0.02, 150)),
    "temperature": ("K", (1, 1e8), (2e3, 2e7)),
    "dst": INDEX,
    "symh": INDEX,
}


def quantity_of(label: str) -> str | None:
    """Our name for a column label such as "BZ, nT (GSE)". The field is GSM unless it says GSE."""
    label = label.strip().lower()
    words = re.findall(r"[a-z0-9]+", re.sub(UNIT_SUFFIX, "", re.split(r"[,(\[]", label)[0].strip()))
    name = BY_ALIAS.get("".join(word for word in words if word not in FILLERS))
    if name and name.startswith("b") and "rtn" in label:
        return None
    return f"{name}_gse" if name in ("by", "bz") and "gse" in label and "gsm" not in label else name


def choose_columns(path: Path, labels: list[str], mapping: dict[str, str]) -> dict[str, int]:
    """The position of each quantity. `mapping` gives the user's own labels, and wins."""
    own = {label.strip().lower(): name for label, name in mapping.items()}
    chosen = {
        own[label.strip().lower()]: n
        for n, label in enumerate(labels)
        if label.strip().lower() in own
    }
    mapped = set(chosen)
    for n, label in enumerate(labels):
        name = quantity_of(label)
        if not name or name in mapped or label.strip().lower() in own:
            continue
        if name in chosen and name not in ("bx", "vx"):  # these two are the same in GSE and GSM
            raise RingcastError(
                f"{path}: both '{labels[chosen[name]]}' and '{label}' could be {name}. Choose "
                f"with --column '{label}={name}'."
            )
        if unit := re.search(OTHER_UNITS, label.lower()):
            raise RingcastError(
                f"{path}: '{label}' is in {unit[0]}, and {name} must be in {LIMITS[name][0]}."
            )
        chosen.setdefault(name, n)
    return {name: n for name, n in chosen.items() if name in QUANTITIES}


def checked(path: Path, table: pd.DataFrame) -> pd.DataFrame:
    """Fills and impossible values become NaN. A column in other units is refused."""
    cleaned = {}
    for name in table:
        unit, (low, high), (smallest, largest) = LIMITS[name]
        size = table[name].abs().to_numpy(float)
        # 999.9 km/s and 99,999 K are ordinary, so only as negative numbers are they fills.
        is_fill = np.isin(size.round(2), FILLS) | (size > 1e20) | (table[name] == -999)
        if name in ("speed", "temperature"):
            is_fill &= (table[name] < 0) | (size > {"speed": 3000, "temperature": 9e6}[name])
        values = table[name].astype(float).mask(is_fill)
        typical = values[values != 0].abs().median()
        if typical == typical and not (
            smallest <= typical <= largest
            and values.dropna().between(min(low, 0), high).mean() >= 0.5
        ):
            raise RingcastError(
                f"{path}: {name} is typically {values[values != 0].median():.3g}, which is "
                f"not plausible in {unit}. Check its units."
            )
        cleaned[name] = values.where(values.between(low, high))
    return pd.DataFrame(cleaned, table.index)
