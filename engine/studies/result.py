"""What a job returns, and how it is saved."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ..geo.geotiff import write_geotiff
from ..model.sea import Floats
from ..scenario.tables import FORMAT
from .folder import publish
from .scenario_file import save_scenario
from .site import Site

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
SHOWN_PERCENTILE = 99.5  # a colour ramp ends here, so that one reef's cell does not wash out the map


@dataclass(frozen=True)
class Result:
    """The outcome of `simulate` or `affinity`."""

    summary: dict[str, Any]  # as in summary.json
    series: list[dict[str, Any]]  # the rows of series.csv
    maps: dict[str, Floats]  # by file name without .tif: [band, row, column], NaN on land
    transform: tuple[float, ...]  # a, b, c, d, e, f: x = a column + b row + c; y = d column + e row + f
    crs: str  # as WKT
    folder: Path | None  # where it was saved


@dataclass(frozen=True)
class Map:
    title: str
    unit: str
    bands: Floats  # [band, cell]
    band_names: Sequence[str] = ()
    is_change: bool = False

    def legend(self) -> dict[str, Any]:
        values = np.abs(self.bands) if self.is_change else self.bands
        least, most = float(values.min()), float(values.max())
        shown = values[np.abs(values) > 1e-3 * np.abs(values).max()]
        high = float(np.percentile(shown, SHOWN_PERCENTILE)) if shown.size else 1.0
        low = -high if self.is_change else least if self.unit == "°C" else 0.0
        return {"title": self.title, "unit": self.unit, "low": low, "high": high, "clipped": most > high * 1.001}


def conclude(
    site: Site,
    command: str,
    findings: dict[str, Any],
    maps: dict[str, Map],
    series: list[dict[str, Any]],
    out: Path | None,
) -> Result:
    """Add what every summary has, and save it all if there is a folder."""
    chart, note = site.chart, site.scenario.run.note
    grid = chart.grid
    summary = {
        "format": FORMAT,
        "version": __version__,
        "command": command,
        **findings,
        "note": note,
        "warnings": site.journal.warnings,
        "notes": site.journal.notes,
        "grid": {
            "crs": grid.crs.to_string(),
            "cell_km": grid.cell_km,
            "rows": grid.shape[0],
            "columns": grid.shape[1],
            "sea_cells": site.sea.size,
        },
        "maps": {name: each.legend() for name, each in maps.items()},
    }

    def write(folder: Path) -> None:
        for name, each in maps.items():
            write_geotiff(folder / f"{name}.tif", chart, each.bands, each.band_names or [each.title], each.unit, note)
        if series:
            with (folder / "series.csv").open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(series[0]))
                writer.writeheader()
                writer.writerows(series)
        save_scenario(site.scenario, site.layers, folder)

    if out is not None:
        publish(out, summary, write)
    site.journal.progress(100, "Done")
    images = {name: np.full((len(each.bands), *grid.shape), np.nan) for name, each in maps.items()}
    for name, image in images.items():
        image[:, chart.sea] = maps[name].bands
    return Result(summary, series, images, tuple(grid.transform[:6]), grid.crs.to_wkt(), out)
