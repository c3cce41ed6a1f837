"""Scenario files: reading one, and saving a resolved one with its inputs."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomli_w

from ..scenario import InputError, Scenario, Source
from ..scenario.build import build_scenario, find_setting, split_name
from ..scenario.setting import FILE_KINDS
from ..scenario.tables import FORMAT

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

if TYPE_CHECKING:
    from ..geo.vectors import Layer

COPIED_RASTER_BYTES = 20e6


def load_scenario(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read and check a scenario file.

    `overrides` replace its settings, as in ``{"run.years": 30}``. A value of None clears a setting.
    """
    path = Path(path)
    try:
        stored = tomllib.loads(_decode(path.read_bytes()))
    except FileNotFoundError:
        raise InputError(f"The scenario file {path} does not exist. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"The scenario {path} cannot be read ({error.strerror}). Choose a .toml file.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"The scenario {path} is not valid TOML: {error}. Each line is key = value, with text in quotes, "
            "a point for decimals, and / in paths."
        ) from None
    return build_scenario(stored, path.resolve().parent, overrides or {})


def as_scenario(scenario: Scenario | str | Path) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load_scenario(scenario)


def _decode(raw: bytes) -> str:
    """Notepad saves UTF-8 with a byte order mark, UTF-16, or the Western code page."""
    if raw.startswith((b"\xff\xfe", b"\xfe\xff")):
        return raw.decode("utf-16")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252")


def parse_override(text: str) -> tuple[str, Any]:
    """``table.key=value``, where the value is TOML or bare text. No value clears the setting."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError(f"--set {text} has no value. Write --set table.key=value, such as run.years=30.")
    table, _, key = split_name(name)
    kind = find_setting(table, key).kind
    if not value:
        return name, None
    if kind in ("text", *FILE_KINDS) and kind != "raster or number" and value[0] not in "\"'":
        return name, value
    for written in (value, f"[{value}]" if kind in ("extent", "depth curve", "depth range") else value):
        try:
            return name, tomllib.loads(f"value = {written}")["value"]
        except tomllib.TOMLDecodeError:
            continue
    return name, value


def save_scenario(scenario: Scenario, layers: Mapping[str, Layer], folder: Path) -> None:
    """Write every setting out, so that a rerun does not depend on presets, defaults or scratch layers.

    `layers` are the vector inputs that were read, by setting.
    """
    inputs = folder / "inputs"
    inputs.mkdir()

    def table(name: str, row: Any) -> dict[str, Any]:
        values = {each.name: getattr(row, each.name) for each in fields(row)}
        return {
            key: _keep(value, f"{name}.{key}", layers, inputs) if isinstance(value, Source) else value
            for key, value in values.items()
            if value is not None
        }

    tables = {name: table(name, getattr(scenario, name)) for name in ("map", "species", "management", "run")}
    names = fleet_tables(scenario)
    text = tomli_w.dumps({"format": FORMAT, **tables})
    for name, fleet in zip(names, scenario.fleets):
        text += "\n[[fleets]]\n" + tomli_w.dumps(table(name, fleet))
    (folder / "scenario.toml").write_text(text, encoding="utf-8")


def fleet_tables(scenario: Scenario) -> list[str]:
    """What stands before a fleet's keys in messages and in ``--set``."""
    count = len(scenario.fleets)
    return ["fleets"] if count == 1 else [f"fleets.{index}" for index in range(count)]


def _keep(source: Source, setting: str, layers: Mapping[str, Layer], inputs: Path) -> str:
    """Copy an input beside the results, unless it is a large raster, and return the path to write."""
    from ..geo.files import InputFile
    from ..geo.rasters import portable_parts

    stem = "_".join(setting.split(".")[1:][::-1])
    if setting in layers:
        layers[setting].save(inputs / f"{stem}.gpkg")
        return f"inputs/{stem}.gpkg"
    try:
        parts = portable_parts(InputFile(source, setting))
    except InputError:  # an input that this job did not need
        parts = []
    if not parts or sum(part.stat().st_size for part in parts) > COPIED_RASTER_BYTES:
        return str(source)
    for part in parts:
        shutil.copyfile(part, inputs / (stem + part.name.removeprefix(source.path.stem)))
    return f"inputs/{stem}{source.path.suffix}"
