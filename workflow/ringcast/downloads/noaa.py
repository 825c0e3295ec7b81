"""Where NOAA SWPC's live feed is."""

NOAA = "https://services.swpc.noaa.gov/"
BUCKET = "https://noaa-swpc-pds.s3.amazonaws.com/"  # a copy, with the same paths


def is_noaa(address: str) -> bool:
    return address.rstrip("/") == NOAA.rstrip("/")


def spare_address(address: str) -> str | None:
    """Whoever names another feed may be offline, or testing, so AWS is not asked unbidden."""
    return BUCKET if is_noaa(address) else None
