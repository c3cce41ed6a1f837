"""Small input files, built where a test needs them."""

import geopandas
import netCDF4
import numpy as np
import rasterio
import shapely
import tomli_w
from affine import Affine

UTM = "EPSG:32628"
WEST, NORTH = 450_000, 1_600_000
FISH = {"linf_cm": 60, "k_per_year": 0.3, "natural_mortality": 0.4, "max_age": 8, "diffusivity_km2_per_year": 20}


def write_raster(path, values, pixel=1000, crs=UTM, origin=(WEST, NORTH), dtype="float32", nodata=None):
    values = np.asarray(values, dtype)
    values = values.reshape(-1, *values.shape[-2:])
    count, height, width = values.shape
    transform = Affine(pixel, 0, origin[0], 0, -pixel, origin[1])
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, transform, dtype, nodata) as dataset:
        dataset.write(values)
    return path


def write_netcdf(path, axes, kind="NETCDF4", **variables):
    """Each axis and variable is its values, or (values, attributes). Variables have all the axes, in order."""
    with netCDF4.Dataset(path, "w", format=kind) as dataset:
        for name, given in {**axes, **variables}.items():
            values, attributes = given if isinstance(given, tuple) else (given, {})
            values, attributes = np.asarray(values), dict(attributes)
            if name in axes:
                dataset.createDimension(name, values.size)
                values = values.astype(float) if values.dtype.kind == "i" else values
            fill = attributes.pop("_FillValue", None)
            made = dataset.createVariable(name, values.dtype, (name,) if name in axes else tuple(axes), fill_value=fill)
            made.set_auto_maskandscale(False)
            made.setncatts(attributes)
            made[:] = values
    return path


def write_vector(path, shapes, crs=UTM, layer=None, **fields):
    geopandas.GeoDataFrame(fields, geometry=list(shapes), crs=crs).to_file(path, layer=layer)
    return path


def box_km(west, north, east, south):
    """By kilometres east and south of the map's corner."""
    return shapely.box(WEST + 1000 * west, NORTH - 1000 * south, WEST + 1000 * east, NORTH - 1000 * north)


def point_km(east, south):
    return shapely.Point(WEST + 1000 * east, NORTH - 1000 * south)


def write_scenario(folder, elevation=None, fleets=({},), **tables):
    """A quick study of a flat sea, 20 km square, with whatever the test changes."""
    write_raster(folder / "sea.tif", np.full((20, 20), -30) if elevation is None else elevation)
    stored = {
        "map": {"bathymetry": "sea.tif", "cell_km": 1},
        "species": FISH,
        "management": {},
        "run": {"years": 10, "steps_per_year": 24},
    }
    stored = {name: {**table, **tables.get(name, {})} for name, table in stored.items()}
    stored = {name: {k: v for k, v in table.items() if v is not None} for name, table in stored.items()}
    (folder / "study.toml").write_text(tomli_w.dumps({**stored, "fleets": list(fleets)}), encoding="utf-8")
    return folder / "study.toml"
