"""Writing maps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rasterio.io import MemoryFile

from .grid import Grid


def write_geotiff(
    path: Path, grid: Grid, images: Iterable[NDArray[np.float64]], names: Sequence[str], unit: str, note: str | None
) -> None:
    """Land is NaN, which no value of any map could be mistaken for.

    The file is made in memory, since GDAL does not always report a full disk.
    """
    layout = {"height": grid.shape[0], "width": grid.shape[1], "count": len(names), "interleave": "band"}
    place = {"crs": grid.crs.to_wkt(), "transform": grid.transform}
    values = {"dtype": "float32", "nodata": np.nan, "compress": "deflate", "predictor": 3}
    with MemoryFile() as memory:
        with memory.open(driver="GTiff", **layout, **place, **values) as dataset:
            for number, (image, name) in enumerate(zip(images, names), start=1):
                dataset.write(image.astype(np.float32), number)
                dataset.set_band_description(number, name)
                dataset.set_band_unit(number, unit)
            if note:
                dataset.update_tags(NOTE=note)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(memory.getbuffer())
