"""The archives of a job, each of its own kind."""

from ringcast.downloads.donki import Donki
from ringcast.downloads.transport import Archive


def open_archives(
    addresses: dict[str, str], retries: int, backoff: float, timeout: float
) -> dict[str, Archive]:
    """An archive for each address, under the same name."""
    return {
        name: (Donki if name == "donki" else Archive)(name, address, retries, backoff, timeout)
        for name, address in addresses.items()
    }
