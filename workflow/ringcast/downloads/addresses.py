"""The archives' addresses, and those of a mirror that stands in for them."""

from pathlib import Path

SPDF = "https://spdf.gsfc.nasa.gov/pub/data/"
DONKI = "https://ccmc.gsfc.nasa.gov/DONKI-API/get/"
SERVICES = {"DONKI": DONKI, "OMNI": SPDF, "GFZ": "https://kp.gfz.de/app/"}  # of a live outlook
ARCHIVES = {
    "spdf": SPDF,
    "cdaw": "https://cdaw.gsfc.nasa.gov/",
    "donki": DONKI,
    "sdac": "https://seal.nascom.nasa.gov/",
    "jsoc": "http://jsoc.stanford.edu/",
}


def as_url(folder_or_url: str) -> str:
    """Turn a folder into a file:// address, and end any address with a slash."""
    if "://" not in folder_or_url:
        folder_or_url = Path(folder_or_url).expanduser().resolve().as_uri()
    return folder_or_url.rstrip("/") + "/"


def archive_addresses(mirror: str | None) -> dict[str, str]:
    """List each archive's address, which is the mirror's if there is one."""
    if mirror:
        return {name: f"{as_url(mirror)}{name}/" for name in ARCHIVES}
    return dict(ARCHIVES)
