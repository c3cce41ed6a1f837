"""Temperature, suitability and seabed, as values for each sea cell."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..scenario import InputError, Journal
from ..scenario.journal import nearest
from .chart import Chart
from .cover import cut_sea
from .files import InputFile
from .rasters import fill_gaps, read_raster
from .vectors import POLYGONS, Layer

Floats = NDArray[np.float64]
MUCH_FILLED = 0.25
OTHER = "other"


def read_temperature(file: InputFile, chart: Chart, journal: Journal) -> Floats:
    """[band, cell] in °C."""
    values = _read_filled(file, chart, journal)
    if values.min() > 250:
        journal.note(f"{file} is in kelvins, and is converted to °C.")
        values = values - 273.15
    if values.min() < -3 or values.max() > 45:
        raise InputError(
            f"{file} runs from {values.min():.4g} to {values.max():.4g} over the sea, which is no sea "
            "temperature in °C. Convert it to °C, and mark any fill value as nodata."
        )
    return values


def read_suitability(file: InputFile, chart: Chart, journal: Journal) -> Floats:
    """[band, cell], from 0 to 1."""
    values = _read_filled(file, chart, journal)
    if values.min() < 0 or not 0 < values.max() <= 1 + 1e-6:
        raise InputError(
            f"{file} runs from {values.min():.4g} to {values.max():.4g} over the sea, but suitability goes "
            "from 0 to 1, and must be above 0 somewhere. Rescale it with the raster calculator."
        )
    return np.minimum(values, 1)


def _read_filled(file: InputFile, chart: Chart, journal: Journal) -> Floats:
    grid = chart.grid
    raster = read_raster(file, grid.area, bands=(1, 12))
    if raster.cells_per_pixel(grid) > 1.001:
        gaps = np.isnan(raster.onto(grid, "nearest")[:, chart.sea])
        # Filling the coarse pixels first leaves no step where the data end.
        values = raster.holding(np.array([fill_gaps(band) for band in raster.values])).onto(grid, "bilinear")
    else:
        values = raster.onto(grid, "average")
        gaps = np.isnan(values[:, chart.sea])
        if not gaps.all(axis=1).any():
            values[:, ~chart.sea] = np.nan  # so that gaps are filled from water alone
    filled = np.array([fill_gaps(band)[chart.sea] for band in values])
    if np.isnan(filled).any():
        band = np.isnan(filled).any(axis=1).argmax() + 1
        raise InputError(f"Band {band} of {file} has no data over the study area. Choose a file that covers it.")
    if gaps.any():
        tell = journal.warn if gaps.mean() > MUCH_FILLED else journal.note
        tell(f"{file} has no value for {gaps.mean():.1%} of the sea, which is filled from the nearest water.")
    return filled


def seabed_from_raster(file: InputFile, chart: Chart, affinity: Mapping[str, float], journal: Journal) -> Floats:
    raster = read_raster(file, chart.grid.area, bands=(1,))
    codes, where = np.unique(raster.values, return_inverse=True)
    classes = _Classes(affinity, file)
    values = np.array([np.nan if np.isnan(code) else classes.value(code) for code in codes])
    method = "average" if raster.cells_per_pixel(chart.grid) <= 1.001 else "nearest"
    on_grid = raster.holding(values[where].reshape(raster.values.shape)).onto(chart.grid, method)[0][chart.sea]
    return np.nan_to_num(on_grid, nan=classes.unmapped(float(np.isnan(on_grid).mean()), journal))


def seabed_from_polygons(
    layer: Layer, field: str, chart: Chart, affinity: Mapping[str, float], journal: Journal
) -> Floats:
    """Where polygons overlap, the better class holds."""
    field, columns = field.lower(), [str(column).lower() for column in layer.frame.columns]
    if field not in columns:
        raise InputError(f"{layer.file} has no field '{field}' (map.seabed_field). {nearest(field, columns)}")
    features = layer.features("Seabed polygon", chart.grid, (POLYGONS,), journal)
    features = [each for each in features if field in each.fields and not each.geometry.is_empty]
    classes = _Classes(affinity, layer.file)
    values = np.array([classes.value(each.fields[field]) for each in features])
    pieces = cut_sea([each.geometry for each in features], chart.grid, chart.sea, chart.land)
    by_face = np.max(pieces.inside * values, axis=1, initial=0.0)
    by_face[0] = classes.unmapped(float(pieces.share[pieces.face == 0].sum() / chart.sea.sum()), journal)
    return np.bincount(pieces.cell, pieces.share * by_face[pieces.face]).astype(np.float64)


class _Classes:
    def __init__(self, affinity: Mapping[str, float], file: InputFile) -> None:
        self._affinity = {self._key(name): value for name, value in affinity.items()}
        self._file = file

    @staticmethod
    def _key(name: object) -> str:
        return str(name).strip().casefold().removesuffix(".0")

    def value(self, name: object) -> float:
        value = self._affinity.get(self._key(name), self._affinity.get(OTHER))
        if value is None:
            raise InputError(
                f"{self._file} has the class '{self._key(name)}', which species.seabed_affinity lacks. "
                f"Add it there, or add '{OTHER}' for all unlisted classes."
            )
        return value

    def unmapped(self, share: float, journal: Journal) -> float:
        if OTHER in self._affinity:
            return self._affinity[OTHER]
        mean = float(np.mean(list(self._affinity.values())))
        if share > 0.001:
            journal.warn(
                f"{self._file} leaves {share:.1%} of the sea unmapped, which gets the mean of the classes "
                f"({mean:.2g}). To choose its affinity, add '{OTHER}' to species.seabed_affinity."
            )
        return mean
