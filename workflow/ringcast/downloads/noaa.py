"""The addresses of NOAA SWPC's live feed."""

NOAA = "https://services.swpc.noaa.gov/"
BUCKET = "https://noaa-swpc-pds.s3.amazonaws.com/"  # a copy, with the same paths


def is_noaa(address: str) -> bool:
    return address.rstrip("/") == NOAA.rstrip("/")


def fallback_address(address: str) -> str | None:
    """Give NOAA's copy on AWS as the fallback. Another feed has none: its user may be offline."""
    return BUCKET if is_noaa(address) else None
