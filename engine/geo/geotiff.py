"""Writing maps."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray

from .chart import Chart


def write_geotiff(
    path: Path, chart: Chart, bands: NDArray[np.float64], names: Sequence[str], unit: str, note: str | None
) -> None:
    """`bands` is [band, sea cell]. Land is NaN, which no value of any map could be mistaken for."""
    grid = chart.grid
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=grid.shape[0],
        width=grid.shape[1],
        count=len(bands),
        dtype="float32",
        crs=grid.crs.to_wkt(),
        transform=grid.transform,
        nodata=np.nan,
        compress="deflate",
        predictor=3,
        interleave="band",
    ) as dataset:
        image = np.full(grid.shape, np.nan, np.float32)
        for number, (band, name) in enumerate(zip(bands, names), start=1):
            image[chart.sea] = band
            dataset.write(image, number)
            dataset.set_band_description(number, name)
            dataset.set_band_unit(number, unit)
        if note:
            dataset.update_tags(NOTE=note)
