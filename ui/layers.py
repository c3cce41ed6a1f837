"""QGIS layers as files that the engine can read."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorFileWriter,
)

from ..engine.scenario import InputError, Setting
from .text import tr

STRIP = 256  # rows


def raster_file(layer: QgsRasterLayer, setting: Setting, folder: Path) -> Path:
    """The layer's own file, or a copy in `folder` if the file alone would be read differently."""
    if layer.providerType() != "gdal":
        raise InputError(
            tr(
                "{setting}: the layer '{layer}' is a web map or another picture, with no values to read. "
                "Choose a raster file, such as a GeoTIFF."
            ).format(setting=setting.name, layer=layer.name())
        )
    provider, source = layer.dataProvider(), layer.source()
    own_crs = layer.crs().isValid() and layer.crs() != provider.crs()
    own_nodata = provider.userNoDataValues(1)
    if Path(source).is_file() and not own_crs and not own_nodata:
        return Path(source).resolve()
    from osgeo import gdal

    path = _file_in(folder, layer.name(), ".tif")
    try:
        copy = gdal.Translate(
            str(path),
            source,
            outputSRS=layer.crs().toWkt() if own_crs else None,
            outputType=gdal.GDT_Float32,
            creationOptions=["COMPRESS=DEFLATE", "TILED=YES", "BIGTIFF=IF_SAFER", "INTERLEAVE=BAND"],
        )
    except RuntimeError:
        copy = None
    if copy is None:
        raise InputError(
            tr("{}: the layer cannot be read. Export it as a GeoTIFF, and choose that.").format(setting.name)
        )
    for number in range(1, copy.RasterCount + 1) if own_nodata else ():
        _blank(copy.GetRasterBand(number), own_nodata)
    return path


def _blank(band: Any, ranges: list[QgsRasterRange]) -> None:
    """Turn the values that the user marked as missing into NaN, a strip at a time."""
    for top in range(0, band.YSize, STRIP):
        values = band.ReadAsArray(0, top, band.XSize, min(STRIP, band.YSize - top))
        for each in ranges:
            values[(each.min() <= values) & (values <= each.max())] = float("nan")
        band.WriteArray(values, 0, top)


def export_features(source: QgsProcessingFeatureSource, folder: Path, context: QgsProcessingContext) -> Path:
    path = _file_in(folder, source.sourceName(), ".gpkg")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    options.layerName = "features"
    options.layerOptions = ["FID=exported_fid"]  # an unsaved feature has no valid 'fid' yet
    writer = QgsVectorFileWriter.create(
        str(path), source.fields(), source.wkbType(), source.sourceCrs(), context.transformContext(), options
    )
    # The engine mends outlines that cross themselves, so QGIS need not refuse them.
    features = source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)
    if writer.hasError() or not all(writer.addFeature(feature) for feature in features):
        raise InputError(
            tr("The layer '{layer}' could not be handed to the engine ({cause}). Save it as a GeoPackage.").format(
                layer=source.sourceName(), cause=writer.errorMessage()
            )
        )
    return path


def _file_in(folder: Path, layer_name: str, suffix: str) -> Path:
    """Named after the layer, since the engine's messages name the file."""
    folder.mkdir()
    return folder / ("layer " + re.sub(r"[^\w -]", "_", layer_name)[:50].strip() + suffix)
