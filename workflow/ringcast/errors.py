"""The errors that users see."""

from collections.abc import Iterator
from contextlib import contextmanager


class RingcastError(Exception):
    """Something the user can put right. It is shown as one message, with no traceback."""


class NothingToRead(RingcastError):
    """A file or table with no measurements. In a zip or a workbook, the others are still read."""


@contextmanager
def naming_missing_libraries() -> Iterator[None]:
    """Name a missing library, even if its absence was first reported as a damaged model."""
    try:
        yield
    except (ModuleNotFoundError, RingcastError) as error:
        cause = error.__cause__ if isinstance(error, RingcastError) else error
        module = cause.name if isinstance(cause, ModuleNotFoundError) else None
        library = (module or "").partition(".")[0]
        if library in ("", "ringcast"):
            raise
        raise RingcastError(
            f"This needs the library {library}, which is not installed. The full environment has "
            "it: `./run install`, or `pip install .` in the checkout. See docs/install.md."
        ) from None
