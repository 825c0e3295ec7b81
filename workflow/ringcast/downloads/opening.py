"""Opening the archives that a job downloads from."""

from ringcast.downloads.donki import Donki
from ringcast.downloads.transport import Archive


def open_archives(
    addresses: dict[str, str], retries: int, backoff: float, timeout: float
) -> dict[str, Archive]:
    return {
        name: (Donki if name == "donki" else Archive)(name, address, retries, backoff, timeout)
        for name, address in addresses.items()
    }
