"""Which methods there are, and the config keys of each."""

import importlib

from ringcast.errors import RingcastError
from ringcast.planning.source import modules_in
from ringcast.settings import ModelSettings


def method_names() -> list[str]:
    return [name for name in modules_in("models") if name != "base"]


def settings_class(method: str) -> type[ModelSettings]:
    """From the method's light file in settings/, or else from its own file."""
    room = "settings" if method in modules_in("settings") else "models"
    try:
        return importlib.import_module(f"ringcast.{room}.{method}").Settings
    except Exception as error:  # a user's own file may raise anything
        raise RingcastError(f"Cannot load `Settings` from {room}/{method}.py: {error}") from None
