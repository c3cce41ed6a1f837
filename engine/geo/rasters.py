"""Reading a raster by window, and bringing it onto the grid."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from affine import Affine
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.warp import Resampling, reproject
from rasterio.windows import Window
from scipy.ndimage import distance_transform_edt

from ..scenario import InputError
from .files import InputFile
from .grid import Area, Grid, apply, area_of

MOST_VALUES = 8_000_000  # a larger window is thinned as it is read
MARGIN = 2  # pixels around the window, for interpolation


@dataclass(frozen=True)
class Raster:
    values: NDArray[np.float32]  # [band, row, column], NaN where there is no data
    transform: Affine
    crs: CRS

    @property
    def area(self) -> Area:
        return area_of(self.transform, self.values.shape, self.crs)

    def holding(self, values: NDArray[Any]) -> Raster:
        return replace(self, values=values.astype(np.float32))

    def cells_per_pixel(self, grid: Grid) -> float:
        """By length: above 1 when the raster is coarser than the grid."""
        west, south, east, north = grid.area.to(self.crs).bounds
        pixels = abs((east - west) * (north - south) / self.transform.determinant)
        return math.sqrt(grid.shape[0] * grid.shape[1] / pixels)

    def onto(self, grid: Grid, method: str) -> NDArray[np.float64]:
        """[band, row, column] on the grid, by a GDAL resampling method."""
        result = np.full((len(self.values), *grid.shape), np.nan)
        for band, target in zip(self.values, result):  # one by one, since their gaps may differ
            reproject(
                band.astype(np.float64),
                target,
                src_transform=self.transform,
                src_crs=self.crs.to_wkt(),
                src_nodata=np.nan,
                dst_transform=grid.transform,
                dst_crs=grid.crs.to_wkt(),
                dst_nodata=np.nan,
                resampling=Resampling[method],
            )
        return result


@contextmanager
def _opened(file: InputFile) -> Iterator[Any]:
    file.require()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            dataset = rasterio.open(file.source.path)
        with dataset:
            if dataset.count == 0 or file.source.layer:
                raise InputError(f"{file} holds several rasters. Save the one that you need as a GeoTIFF.")
            if not dataset.crs or dataset.transform.is_identity:
                raise InputError(
                    f"{file} does not say where on Earth it lies. Give it a CRS, for example with "
                    "Raster > Projections > Assign Projection in QGIS."
                )
            yield dataset
    except RasterioError as error:
        raise InputError(
            f"{file} cannot be read as a raster. Choose a whole, undamaged raster file, such as a GeoTIFF. "
            f"The reader said: {error}"
        ) from error


def footprint(file: InputFile) -> tuple[Area, Affine]:
    """Where the whole raster lies, and its pixels."""
    with _opened(file) as dataset:
        return area_of(dataset.transform, dataset.shape, CRS(dataset.crs.to_wkt())), dataset.transform


def portable_parts(file: InputFile) -> list[Path]:
    """A GeoTIFF and its side files. Other formats can point to files elsewhere, and give none."""
    with _opened(file) as dataset:
        return [Path(name) for name in dataset.files] if dataset.driver == "GTiff" else []


def read_raster(file: InputFile, area: Area, bands: tuple[int, ...]) -> Raster:
    """The part that lies over `area`, unpacked. `bands` lists the numbers of bands that make sense."""
    with _opened(file) as dataset:
        if dataset.count not in bands:
            allowed = "one band" if bands == (1,) else "one band, or twelve from January to December"
            raise InputError(
                f"{file} has {dataset.count} bands, but must have {allowed}. Choose a raster of values, "
                "not a picture, and keep only those bands."
            )
        crs = CRS(dataset.crs.to_wkt())
        window = _window(dataset, area.to(crs))
        if window is None:
            raise InputError(
                f"{file} covers {area_of(dataset.transform, dataset.shape, crs).in_words}, which misses the "
                f"study area ({area.in_words}). Check its CRS and map.extent, or choose another file."
            )
        thinning = max(1.0, math.sqrt(window.width * window.height * dataset.count / MOST_VALUES))
        rows, columns = math.ceil(window.height / thinning), math.ceil(window.width / thinning)
        stored = dataset.read(window=window, out_shape=(dataset.count, rows, columns), masked=True)
        with np.errstate(over="ignore"):
            values = stored.astype(np.float32).filled(np.nan)
        values *= np.array(dataset.scales, np.float32)[:, None, None]
        values += np.array(dataset.offsets, np.float32)[:, None, None]
        values[np.isinf(values)] = np.nan
        a, b, _, d, e, _ = dataset.transform[:6]
        x, y = apply(dataset.transform, np.array(window.col_off), np.array(window.row_off))
        wide, tall = window.width / columns, window.height / rows
        return Raster(values, Affine(a * wide, b * tall, x, d * wide, e * tall, y), crs)


def _window(dataset: Any, area: Area) -> Window | None:
    west, south, east, north = area.bounds
    if not np.isfinite(area.bounds).all():
        return None
    corners = apply(~dataset.transform, np.array([west, east, west, east]), np.array([south, south, north, north]))
    first, last, size = corners.min(axis=1), corners.max(axis=1), np.array([dataset.width, dataset.height])
    if (last <= 0).any() or (first >= size).any():
        return None
    first, last = np.maximum(np.floor(first) - MARGIN, 0), np.minimum(np.ceil(last) + MARGIN, size)
    return Window(*first.astype(int).tolist(), *(last - first).astype(int).tolist())


def fill_gaps(band: NDArray[Any], reach: float = math.inf) -> NDArray[Any]:
    """Give each NaN the nearest value, if there is one within `reach` pixels."""
    gaps = np.isnan(band)
    if gaps.all() or not gaps.any():
        return band
    distance, nearest = distance_transform_edt(gaps, return_indices=True)
    return np.where(distance <= reach, band[tuple(nearest)], np.nan)
