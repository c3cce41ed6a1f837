"""Processing parameters, made from the engine's one declaration of its settings.

No parameter has a default of its own. What is left unset comes from the scenario file, the species or the
engine, so the dialog can never override a scenario unasked.
"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..engine.scenario import SETTINGS, Setting, presets
from .text import tr

_RENAMED = {"species.preset": "SPECIES", "fleets.name": "FLEET_NAME", "fleets.depth_m": "FLEET_DEPTH_M"}
BY_NAME: dict[str, Setting] = {
    _RENAMED.get(setting.name, setting.key.upper()): setting
    for table in SETTINGS.values()
    for setting in table.values()
}
_TYPES = QgsProcessing.SourceType
SHAPES = {
    "points": [_TYPES.TypeVectorPoint],
    "polygons": [_TYPES.TypeVectorPolygon],
    "points or polygons": [_TYPES.TypeVectorPoint, _TYPES.TypeVectorPolygon],
}
RASTERS = ("raster", "raster or number")
_EXAMPLES = {"depth curve": "0, 10, 60, 200", "depth range": "5, 80", "class values": "rock = 1, mud = 0.2"}


def parameter(name: str) -> Any:
    setting = BY_NAME[name]
    made = _make(name, setting, _label(setting))
    made.setHelp(_help(setting))
    return made


def advanced(made: Any) -> Any:
    made.setFlags(made.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return made


def _make(name: str, setting: Setting, label: str) -> Any:
    kind = setting.kind
    if kind in RASTERS:
        return QgsProcessingParameterRasterLayer(name, label, optional=True)
    if kind in SHAPES:
        return QgsProcessingParameterFeatureSource(name, label, SHAPES[kind], optional=True)
    if kind == "raster or polygons":
        return QgsProcessingParameterMapLayer(
            name, label, optional=True, types=[_TYPES.TypeRaster, *SHAPES["polygons"]]
        )
    if kind == "extent":
        return QgsProcessingParameterExtent(name, label, optional=True)
    if kind == "choice":
        # Option 0 stands for "not set": an optional list would show an empty line that explains nothing.
        if setting.key == "preset":
            options = [tr("Thiof, or the scenario file's species"), *(each.label for each in presets().values())]
        else:
            options = [tr("{}, or as in the scenario file").format(setting.default), *setting.choices]
        return QgsProcessingParameterEnum(name, label, options, defaultValue=0)
    if kind in ("number", "integer"):
        types = QgsProcessingParameterNumber.Type
        number = QgsProcessingParameterNumber(
            name, label, types.Integer if kind == "integer" else types.Double, None, True, setting.low, setting.high
        )
        number.setMetadata({"widget_wrapper": {"decimals": 6 if setting.key == "weight_a" else 3}})
        return number
    return QgsProcessingParameterString(name, label, optional=True)


def _label(setting: Setting) -> str:
    if setting.key == "bathymetry":
        return tr("Bathymetry: needed unless a scenario file gives it")
    details = [tr(setting.unit)] if setting.unit else []
    if setting.key == "depletion":
        details.append(tr("0 to 1; presets assume 0.25"))
    elif setting.kind in _EXAMPLES:
        details.append(tr("such as {}").format(_EXAMPLES[setting.kind]))
    elif setting.kind in ("number", "integer") and setting.default is not None and setting.table != "species":
        details.append(tr("default {:g}").format(setting.default))
    return tr(setting.label) + (f" ({'; '.join(details)})" if details else "")


def _help(setting: Setting) -> str:
    text = tr(setting.help)
    if setting.kind in ("number", "integer") and setting.default is not None:
        text += " " + tr("If neither a scenario file nor the species sets it: {:g}.").format(setting.default)
    return text
