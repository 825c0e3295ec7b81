"""Which methods there are, and the config keys of each."""

import importlib

from ringcast.errors import RingcastError
from ringcast.planning.code_digest import modules_in
from ringcast.settings import ModelSettings


def method_names() -> list[str]:
    """The files in models/, built in or a user's."""
    return [name for name in modules_in("models") if name != "base"]


def settings_class(method: str) -> type[ModelSettings]:
    """From the method's light file in settings/, or else from its own file."""
    room = "settings" if method in modules_in("settings") else "models"
    file = f"{room}/{method}.py"
    try:
        module = importlib.import_module(f"ringcast.{room}.{method}")
    except Exception as error:  # a user's own file may raise anything
        raise RingcastError(f"Cannot import {file}: {type(error).__name__}: {error}") from None
    settings = getattr(module, "Settings", None)
    if not (isinstance(settings, type) and issubclass(settings, ModelSettings)):
        raise RingcastError(f"{file} needs a class `Settings` that extends `ModelSettings`.")
    return settings
