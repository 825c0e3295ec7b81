"""Read the config, and give one clear message for its first mistake."""

import difflib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from ringcast.downloads.addresses import archive_addresses, as_url
from ringcast.errors import RingcastError
from ringcast.formats.packing import read_text
from ringcast.planning.config.inheritance import merged, with_inherited_keys
from ringcast.planning.config.schema import Config
from ringcast.storage.files import SIMULATED_MARKER

NAMED_SECTIONS = ("studies", "models", "names", "papers")
Schema = TypeVar("Schema", bound=BaseModel)


def read_config(project: Path, overrides: dict[str, Any]) -> Config:
    """Merge the project's files, then the working folder's, then Snakemake's overrides."""
    built_in = [*study_files(project), *project.glob("config/config.yaml")]
    contents = {path: _read_yaml(path) for path in [*built_in, *own_study_files(project)]}
    _refuse_clashes(contents, built_in)
    values: dict[str, Any] = {}
    for content in [*contents.values(), overrides]:
        values = merged(values, content)
    if isinstance(values.get("skip"), str):  # as typed after --config
        values["skip"] = [name.strip() for name in values["skip"].split(",")]
    if isinstance(values.get("studies"), dict):
        values["studies"] = with_inherited_keys(values["studies"])
    config = validated(Config, values)
    if config.only_own_studies:
        for name in built_in_names(project, "studies"):
            config.studies[name].optional = True
    return config


def built_in_names(project: Path, section: str) -> set[str]:
    """List the studies or the models in the project's own files."""
    return {name for path in study_files(project) for name in _read_yaml(path).get(section, {})}


def study_files(folder: Path) -> list[Path]:
    files = folder.glob("config/studies/[!.]*")
    return sorted(path for path in files if path.suffix in (".yaml", ".yml"))


def own_study_files(project: Path) -> list[Path]:
    """List the working folder's study files, unless it is the project's folder."""
    return [] if project.resolve() == Path.cwd() else study_files(Path())


def _read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(read_text(path), yaml.CSafeLoader) or {}
    except (yaml.YAMLError, ValueError) as error:  # the latter for a day such as 2001-02-30
        raise RingcastError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise RingcastError(f"{path} must have keys such as `studies:` and `models:`.")
    for key in NAMED_SECTIONS:
        if not isinstance(content.get(key) or {}, dict):
            raise RingcastError(f"{path}: `{key}` must list each one as `name:` and its keys.")
    is_left_empty = {key: key in NAMED_SECTIONS and not content[key] for key in content}
    return {key: value for key, value in content.items() if not is_left_empty[key]}


def _refuse_clashes(contents: dict[Path, dict[str, Any]], built_in: list[Path]) -> None:
    """Refuse a user's study or model whose name is taken, since merging would alter the other."""
    for section, what in (("studies", "study"), ("models", "model")):
        first_in: dict[str, Path] = {}
        for path, content in contents.items():
            for name, keys in content.get(section, {}).items():
                first = first_in.setdefault(name, path)
                if path not in built_in and keys != contents[first][section][name]:
                    advice = "To change a built-in one, use --configfile."
                    if what == "study":
                        advice = f"To add your models to that one, give yours `like: {name}`."
                    raise RingcastError(
                        f"{path} has a {what} '{name}', and so has {first}. Rename yours. {advice}"
                    )


def naming_its_file(error: RingcastError, project: Path) -> str:
    """Prefix the message of a config error with the user's file that holds the faulty key."""
    key = re.match(r"Config (\w+)(?:\.([^.:]+))?", str(error))
    for path in own_study_files(project) if key else []:
        assert key
        content = _read_yaml(path)
        if key[1] in content and (key[1] not in NAMED_SECTIONS or key[2] in content[key[1]]):
            return f"{path}: {error}"
    return str(error)


def validated(schema: type[Schema], values: dict[str, Any], where: str = "") -> Schema:
    """Validate the values as an instance of the schema. `where` is their key in the config."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        # A misspelt key also shows up as a missing one, and the misspelling is the cause.
        unknown = [problem for problem in error.errors() if problem["type"] == "extra_forbidden"]
        first = (unknown or error.errors())[0]
        key = ".".join(str(part) for part in (where, *first["loc"]) if part != "")
        cause = "unknown key" if unknown else first["msg"].removeprefix("Value error, ")
        raise RingcastError(f"Config {key}: {cause}.") from None


def require_known(name: str, known: Iterable[str], what: str, where: str) -> None:
    """Refuse an unknown name, and suggest the nearest known one."""
    known = list(known)
    if name not in known:
        close = difflib.get_close_matches(name, known, n=1)
        hint = f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(known)}."
        raise RingcastError(f"Config {where}: unknown {what} '{name}'. {hint}")


def addresses(config: Config) -> dict[str, str]:
    """Choose each archive's URL: the configured one, else the mirror's, else the real one."""
    found = archive_addresses(mirror_address(config))
    for name, own in config.archives:
        if own:
            found[name] = _as_url(own, f"archives.{name}")
    return found


def mirror_address(config: Config) -> str | None:
    """The mirror's address as a URL, even if it is a folder."""
    return _as_url(config.mirror, "mirror") if config.mirror else None


def image_folder(config: Config) -> Path | None:
    """The user's folder of FITS files, or else the mirror's."""
    if config.images:
        folder = Path(config.images).expanduser()
        if not folder.is_dir():
            raise RingcastError(f"Config images: there is no folder {config.images}.")
        return folder.resolve()
    if config.mirror:
        folder = Path(config.mirror, "soho").expanduser()
        if folder.is_dir():
            return folder.resolve()
    return None


def is_simulated(config: Config) -> bool:
    """Whether the config, or a file in the mirror's folder, says that the data are simulated."""
    if config.mirror and Path(config.mirror, SIMULATED_MARKER).exists():
        return True
    return config.simulated


def _as_url(address: str, key: str) -> str:
    if "://" in address and "?" in address:
        raise RingcastError(
            f"Config {key}: leave out the `?` and what follows it. An archive's address is "
            "stored with its downloads and results, so it must hold no key. NASA's need none."
        )
    if "://" not in address and not (folder := Path(address).expanduser().resolve()).is_dir():
        raise RingcastError(f"Config {key}: there is no folder {folder}.")
    return as_url(address)
