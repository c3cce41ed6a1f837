"""The chart of a study: its grid, its shoreline and its depths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from ..scenario import InputError, Journal, Map
from .cover import cover
from .files import InputFile
from .grid import DEGREES, Area, Grid, choose_grid
from .rasters import Raster, fill_gaps, footprint, read_raster
from .vectors import POLYGONS, Layer, read_layer

LEAST_DEPTH_M = 2.0  # where a land layer overrules the bathymetry
DEEPEST_M = 11_100.0
LEAST_SEA_CELLS = 4
SECOND_SEA = 0.05  # water that reaches the map's edge is kept if it has this share of the main sea's area


@dataclass(frozen=True)
class Chart:
    grid: Grid
    sea: NDArray[np.bool_]  # [row, column]
    depth_m: NDArray[np.float64]  # [sea cell], positive down
    land: shapely.Geometry | None
    land_layer: Layer | None


def read_chart(settings: Map, journal: Journal) -> Chart:
    file = InputFile(settings.bathymetry, "map.bathymetry")
    whole, pixels = footprint(file)
    extent = _extent(settings.extent, whole)
    stored = read_raster(file, extent, bands=(1,))
    depth = stored.holding(stored.values * _downward(stored.values, file, settings, journal))
    sea_share = float((depth.values > 0).mean())
    if sea_share == 0:
        raise _no_sea(file, "it has no value below sea level")
    grid = choose_grid(_overlap(extent, whole), pixels, whole.crs, sea_share, settings.cell_km)
    mapped = grid.within(extent) & grid.within(whole)
    depths, sea = _depths_on_grid(depth, grid)
    land = land_layer = None
    if settings.land:
        land_layer = read_layer(InputFile(settings.land, "map.land"), journal, near=grid.area)
        land = shapely.union_all([f.geometry for f in land_layer.features("Land", grid, (POLYGONS,), journal)])
        depths = fill_gaps(depths, reach=2 * max(depth.cells_per_pixel(grid), 1))
        water = (cover(land, grid) < 0.5) & ~np.isnan(depths)
        if (water & ~sea & mapped).sum() > (0 if land.is_empty else 0.25 * (water & mapped).sum()):
            journal.warn(
                f"{land_layer.file} shows no land on this map, or far less than the bathymetry does. What it "
                f"leaves out counts as sea {LEAST_DEPTH_M:g} m deep. Check that it covers the study area."
            )
        sea, depths = water, np.maximum(depths, LEAST_DEPTH_M)
    sea = _without_lakes(sea & mapped, mapped, journal)
    if sea.sum() < LEAST_SEA_CELLS:
        raise _no_sea(file, f"only {sea.sum()} of its cells of {grid.cell_km:g} km are water")
    journal.note(f"The grid has {sea.sum():,} sea cells of {grid.cell_km:g} km, in {_name(grid)}.")
    if (coarseness := depth.cells_per_pixel(grid)) > 2:
        journal.note(
            f"The bathymetry's pixels are about {coarseness * grid.cell_km:.2g} km wide, so depths between "
            "them are interpolated."
        )
    return Chart(grid, sea, depths[sea], land, land_layer)


def _name(grid: Grid) -> str:
    return grid.crs.name if grid.crs.name != "unknown" else "a local projection"


def _no_sea(file: InputFile, cause: str) -> InputError:
    return InputError(
        f"There is no sea on the map: in the study area of {file}, {cause}. Check map.extent, map.land, "
        "map.cell_km and map.bathymetry_values, or choose another bathymetry."
    )


def _extent(extent: tuple[float, ...] | None, whole: Area) -> Area:
    """In degrees, unless the numbers are too large for that: then in the bathymetry's CRS."""
    if extent is None:
        return whole
    west, south, east, north = extent
    in_degrees = max(abs(west), abs(east)) <= 360 and max(abs(south), abs(north)) <= 90
    if not in_degrees and whole.crs.is_geographic:
        raise InputError(
            f"map.extent {list(extent)} is not in degrees, as the bathymetry is. "
            "Give west, south, east and north as longitudes and latitudes."
        )
    return Area((west, south, east, north), DEGREES if in_degrees else whole.crs)


def _overlap(extent: Area, whole: Area) -> Area:
    ours, theirs = extent.to(whole.crs).bounds, whole.bounds
    return Area((*np.maximum(ours, theirs)[:2], *np.minimum(ours, theirs)[2:]), whole.crs)


def _downward(values: NDArray[np.float32], file: InputFile, settings: Map, journal: Journal) -> int:
    """The factor that turns the file's values into depths."""
    known = values[~np.isnan(values)]
    if not known.size:
        raise _no_sea(file, "every pixel is marked as having no data")
    if np.abs(known).max() > DEEPEST_M:
        raise InputError(
            f"{file} holds the value {known[np.abs(known).argmax()]:g}, which is no depth or height in "
            "metres. If it marks missing data, save the raster with that as its nodata value."
        )
    if settings.bathymetry_values != "auto":
        return 1 if settings.bathymetry_values == "depth" else -1
    land_is_marked = known.size < values.size or settings.land is not None
    if known.min() >= 0 and land_is_marked:
        journal.note("The bathymetry has no negative value, so it is read as depth, positive down.")
        return 1
    # A survey's depths can hold a few drying heights, and a land survey a few hollows.
    if known.min() >= 0 or (known.min() > -10 and (known < 0).mean() < 0.05):
        raise InputError(
            f"There is little or no sea on the map: {file} runs from {known.min():g} to {known.max():g}, which "
            'looks like heights on land. If these are depths, set map.bathymetry_values = "depth"; if the '
            'shallows are all that you want, "elevation". Otherwise choose a map that reaches the sea.'
        )
    journal.note("The bathymetry is read as elevation: negative values are sea.")
    return -1


def _depths_on_grid(depth: Raster, grid: Grid) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    if depth.cells_per_pixel(grid) > 1.001:
        depths = depth.onto(grid, "bilinear")[0]
        return depths, depths > 0
    # Only sea pixels enter a cell's mean, or a cliff would make the water at its foot shallow.
    wet = depth.values > 0
    depths = depth.holding(np.where(depth.values <= 0, np.nan, depth.values)).onto(grid, "average")[0]
    sea = depth.holding(wet).onto(grid, "average")[0] >= 0.5
    dry = depth.holding(depth.values <= 0).onto(grid, "average")[0] > 0
    return np.where(np.isnan(depths) & dry, 0.0, depths), sea & ~np.isnan(depths)


def _without_lakes(water: NDArray[np.bool_], mapped: NDArray[np.bool_], journal: Journal) -> NDArray[np.bool_]:
    bodies, count = ndimage.label(water)
    if count <= 1:
        return water
    sizes = np.bincount(bodies[water], minlength=count + 1)
    at_edge = np.bincount(bodies[water & ~ndimage.binary_erosion(mapped)], minlength=count + 1) > 0
    kept = (sizes == sizes.max()) | (at_edge & (sizes >= SECOND_SEA * sizes.max()))
    if dropped := sizes[~kept].sum():
        tell = journal.warn if dropped > 0.1 * sizes.sum() else journal.note
        tell(f"{dropped:,} water cells are cut off from the sea, as lakes or narrow creeks, and are left out.")
    return kept[bodies]
