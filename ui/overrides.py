"""From a dialog's values to the engine's ``--set`` options."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsProperty, QgsRasterLayer

from ..engine.scenario import InputError, Setting
from ..engine.scenario.setting import FILE_KINDS
from .layers import export_features, raster_file
from .parameters import BY_NAME, RASTERS
from .text import tr


def plain_values(algorithm: Any, given: dict[str, Any], context: QgsProcessingContext) -> dict[str, Any]:
    """The checked value of each parameter that is set and is not a layer, by parameter name."""
    values = {}
    for name, setting in _set_parameters(algorithm, given, context).items():
        if setting.kind == "extent":
            box = algorithm.parameterAsExtent(given, name, context, QgsCoordinateReferenceSystem("EPSG:4326"))
            values[name] = setting.check([box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()])
        elif setting.kind not in FILE_KINDS:
            value = _parse(setting, algorithm.parameterAsString(given, name, context))
            if value is not None:
                values[name] = setting.check(value)
    return values


def layers(algorithm: Any, given: dict[str, Any], context: QgsProcessingContext) -> dict[str, Any]:
    """The raster layer or feature source of each layer parameter that is set."""
    found = {}
    for name, setting in _set_parameters(algorithm, given, context).items():
        if setting.kind not in FILE_KINDS:
            continue
        layer = None
        if setting.kind in (*RASTERS, "raster or polygons"):
            layer = algorithm.parameterAsRasterLayer(given, name, context)
        if layer is None and setting.kind not in RASTERS:
            # A source has the unsaved edits, and only the selection if that was asked for. The file has not.
            layer = algorithm.parameterAsSource(given, name, context)
        if layer is None:
            raise InputError(
                tr(
                    "{setting}: {value} does not exist, or cannot be opened as {kind}. Check its name and "
                    "folder, or choose another layer."
                ).format(
                    setting=setting.name,
                    value=algorithm.parameterAsString(given, name, context) or tr("the layer"),
                    kind=tr("a raster") if setting.kind in RASTERS else tr(setting.kind),
                )
            )
        found[name] = layer
    return found


def set_options(algorithm: Any, given: dict[str, Any], context: QgsProcessingContext, scratch: Path) -> list[str]:
    """Vector layers are saved in `scratch`, for the engine to read."""
    values = plain_values(algorithm, given, context)
    for name, layer in layers(algorithm, given, context).items():
        if isinstance(layer, QgsRasterLayer):
            values[name] = raster_file(layer, BY_NAME[name], scratch / name)
        else:
            values[name] = export_features(layer, scratch / name, context)
    return [f"--set={BY_NAME[name].name}={_toml(value)}" for name, value in values.items()]


def _set_parameters(algorithm: Any, given: dict[str, Any], context: QgsProcessingContext) -> dict[str, Setting]:
    def is_set(value: Any) -> bool:
        if isinstance(value, QgsProperty):
            value = value.value(context.expressionContext())[0]
        return value is not None and str(value).strip() not in ("", "NULL")

    ours = [name for name in BY_NAME if algorithm.parameterDefinition(name)]
    return {name: BY_NAME[name] for name in ours if is_set(given.get(name))}


def _parse(setting: Setting, text: str) -> Any:
    """What cannot be read is passed on as text, for `Setting.check` to refuse in its own words."""
    if setting.kind == "choice":  # an option's number, or its name
        options = dict(enumerate((None, *setting.choices)))
        return options.get(int(text), text) if text.isdecimal() else text
    if setting.kind == "text":
        return text
    try:
        if setting.kind == "class values":
            pairs = re.findall(r"\s*([^=,;]+?)\s*=\s*(\d*[.,]?\d+)\s*(?:[,;]|$)", text.strip("{} "))
            whole = len(pairs) == text.count("=") > 0
            return {name.strip("\"'"): float(value.replace(",", ".")) for name, value in pairs} if whole else text
        if setting.kind in ("number", "integer"):
            return int(float(text)) if float(text).is_integer() else float(text)
        separator = ";" if ";" in text else r"[,\s]+"
        return [float(item.replace(",", ".")) for item in re.split(separator, text.strip("[] "))]
    except ValueError:
        return text


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(str(value) if isinstance(value, Path) else value, ensure_ascii=False)
