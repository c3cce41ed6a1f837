"""Reading points and polygons, in any CRS, with their fields."""

from __future__ import annotations

import math
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ..scenario import InputError, Journal
from ..scenario.journal import nearest
from .files import InputFile
from .grid import DEGREES, Area, Grid

POINTS, POLYGONS = 0, 2  # the dimension of a geometry
YES = ("1", "1.0", "true", "t", "yes", "y", "oui", "o", "vrai")
NO = ("0", "0.0", "false", "f", "no", "n", "non", "faux")


@dataclass(frozen=True)
class Feature:
    title: str  # how messages name it: Reserve 'Joal'
    geometry: shapely.Geometry  # in the grid's CRS; a polygon is cut a little beyond the map
    fields: dict[str, Any]  # by lower-case name, without the blank ones

    def number(self, field: str, default: float, low: float, high: float = math.inf) -> float:
        if field not in self.fields:
            return default
        try:
            value = float(str(self.fields[field]).replace(",", "."))
        except ValueError:
            value = math.nan
        if not (low <= value <= high and math.isfinite(value)):
            raise self.refusal(field, f"a number from {low:g} " + (f"to {high:g}" if high < math.inf else "up"))
        return value

    def flag(self, field: str) -> bool:
        word = str(self.fields.get(field, "no")).strip().lower()
        if word not in YES + NO:
            raise self.refusal(field, "true or false")
        return word in YES

    def words(self, field: str) -> list[str]:
        """The items of a list, or of a text with commas or semicolons."""
        items = re.split(r"[,;]", str(self.fields.get(field, "")))
        return [item.strip() for item in items if item.strip()]

    def refusal(self, field: str, allowed: str) -> InputError:
        return InputError(
            f"{self.title} has {field} = '{self.fields[field]}', which must be {allowed}. "
            "Correct it in the layer's attribute table."
        )


@dataclass(frozen=True)
class Layer:
    file: InputFile
    frame: geopandas.GeoDataFrame

    def features(self, noun: str, grid: Grid, dimensions: tuple[int, ...], journal: Journal) -> list[Feature]:
        """Each feature that has a shape. `dimensions` are the kinds of shape allowed."""
        shapes = shapely.force_2d(self.frame.geometry.to_numpy())
        records = self.frame.drop(columns=self.frame.geometry.name).reset_index(names="_row").to_dict("records")
        found = []
        for position, (shape, moved, record) in enumerate(zip(shapes, self._moved(shapes, grid), records), 1):
            fields = {str(key).strip().lower(): value for key, value in record.items() if not _is_blank(value)}
            name = fields.get("name", fields.get("nom"))
            title = f"{noun} {position}" if name is None else f"{noun} '{name}'"
            if shape is None or shape.is_empty:
                journal.warn(f"{title} of {self.file} has no shape, and is left out.")
            elif shapely.get_dimensions(shape) not in dimensions:
                needed = " or ".join({POINTS: "points", POLYGONS: "polygons"}[each] for each in dimensions)
                raise InputError(
                    f"{title} of {self.file} is a {shape.geom_type}, but {needed} are needed. "
                    f"Choose a layer of {needed}."
                )
            else:
                found.append(Feature(title, moved, fields))
        return found

    def _moved(self, shapes: Any, grid: Grid) -> Any:
        """Polygons are cut and densified first: far parts may not project, and straight edges bend."""
        shapes = shapes.copy()
        polygons = shapely.get_dimensions(shapes) == POLYGONS
        west, south, east, north = grid.area.grown(0.05).to(self.frame.crs).bounds
        if np.isfinite([west, south, east, north]).all() and west < east:
            near = shapely.intersection(mended(shapes[polygons]), shapely.box(west, south, east, north))
            shapes[polygons] = shapely.segmentize(near, (east - west) / 200)
        shapes = geopandas.GeoSeries(shapes, crs=self.frame.crs).to_crs(grid.crs).to_numpy().copy()
        shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = shapely.Polygon()
        shapes[polygons] = mended(shapes[polygons])
        return shapes

    def save(self, path: Path) -> None:
        # A field of the user's named 'fid' need not be unique, as a GeoPackage would otherwise demand.
        self.frame.to_file(path, driver="GPKG", index=False, VERSION="1.2", FID="spillover_fid")


def mended(polygons: Any) -> Any:
    """Self-crossing outlines made valid, and whatever has no area dropped."""
    return shapely.make_valid(polygons, method="structure", keep_collapsed=False)


def is_vector(file: InputFile) -> bool:
    file.require()
    try:
        return len(pyogrio.list_layers(file.source.path)) > 0
    except DataSourceError:
        return False


def read_layer(file: InputFile, journal: Journal, near: Area | None = None) -> Layer:
    """Read a whole layer, or only the features that come near an area."""
    file.require()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about dropped measures and field types, which play no part
            layer = _layer_name(file)
            crs = pyogrio.read_info(file.source.path, layer=layer)["crs"]
            box = near.grown(0.05).to(crs).bounds if near and crs else None
            frame = geopandas.read_file(file.source.path, layer=layer, bbox=box, on_invalid="fix")
    except (DataSourceError, DataLayerError, UnicodeError) as error:
        raise InputError(
            f"{file} cannot be read as a vector layer. Choose a GeoPackage, shapefile or GeoJSON file. "
            f"The reader said: {error}"
        ) from error
    for column in frame.columns[frame.dtypes == "object"]:  # lists, which GeoJSON can hold, become text
        frame[column] = frame[column].map(lambda v: ",".join(map(str, v)) if np.ndim(v) == 1 else v)
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected):
        if (np.abs(frame.total_bounds) > [180, 90, 180, 90]).any():
            raise InputError(f"{file} has no CRS. Set its CRS in QGIS, and save it again.")
        journal.warn(f"{file} has no CRS, and is read as longitude and latitude.")
        frame = frame.set_crs(DEGREES, allow_override=True)
    return Layer(file, frame)


def _layer_name(file: InputFile) -> str:
    names = [name for name, kind in pyogrio.list_layers(file.source.path) if kind is not None]
    chosen = file.source.layer
    if not names:
        raise InputError(f"{file} holds no points or polygons. Save it from QGIS as a layer with shapes.")
    if chosen is None and len(names) > 1:
        raise InputError(
            f"{file} holds several layers: {', '.join(names)}. Name one, as in "
            f"'{file.source.path.name}|layername={names[0]}'."
        )
    if chosen is not None and chosen not in names:
        raise InputError(f"{file} has no layer '{chosen}'. {nearest(chosen, names)}")
    return chosen or names[0]


def _is_blank(value: Any) -> bool:
    return value is None or str(value).strip() in ("", "nan", "<NA>", "NaT")
