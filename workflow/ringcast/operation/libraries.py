"""A library that is not installed, as in the small environment, is the user's to put right."""

from collections.abc import Iterator
from contextlib import contextmanager

from ringcast.errors import RingcastError


@contextmanager
def naming_missing_libraries() -> Iterator[None]:
    """Also where a model was taken to be damaged, since its library could not be imported."""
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
