"""From files to depths, temperatures and affinity on the grid."""

import numpy as np
import pytest
import rasterio
from maps import NORTH, WEST, box_km, write_raster, write_vector
from pyproj import CRS, Geod, Transformer
from studies import said

from spillover.engine import InputError, affinity, load_scenario

SLOPE = np.tile(np.arange(20) * 10.0 - 175, (20, 1))  # land in the last two columns


def centres_in_degrees(result):
    a, _, c, _, e, f = result.transform
    rows, columns = np.indices(result.maps["depth"].shape[1:]) + 0.5
    return Transformer.from_crs(result.crs, 4326, always_xy=True).transform(c + a * columns, f + e * rows)


def test_affinity_needs_only_a_map(tmp_path):
    write_raster(tmp_path / "sea.tif", SLOPE)
    (tmp_path / "map.toml").write_text('[map]\nbathymetry = "sea.tif"\n')
    result = affinity(load_scenario(tmp_path / "map.toml"))
    assert 8000 < result.summary["grid"]["sea_cells"] < 12500
    assert np.nanmin(result.maps["affinity"]) == np.nanmax(result.maps["affinity"]) == 1


def test_a_metric_bathymetry_is_used_as_it_is(mapped):
    elevation = -np.random.default_rng(0).integers(1, 500, (20, 20))
    np.testing.assert_array_equal(mapped(elevation).maps["depth"][0], -elevation)


def test_coarsening_averages_the_sea_pixels_alone(mapped):
    elevation = np.tile([[-10, -20], [-60, 400]], (10, 10))
    np.testing.assert_allclose(mapped(elevation, cell_km=2).maps["depth"], 30)


@pytest.mark.parametrize(("crs", "pixel", "origin"), [(4326, 0.02, (-18, 61)), (3857, 2200, (-2003750, 8625800))])
def test_other_maps_are_warped_to_true_areas_and_places(mapped, tmp_path, crs, pixel, origin):
    x, y = np.meshgrid(origin[0] + pixel * (np.arange(60) + 0.5), origin[1] - pixel * (np.arange(60) + 0.5))
    longitude, latitude = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    write_raster(tmp_path / "far.tif", 100 * (longitude - latitude + 70), pixel, f"EPSG:{crs}", origin)
    result = mapped(bathymetry="far.tif", extent=[-17.9, 60.5, -17, 60.9], cell_km=0.5)
    assert "UTM" in CRS(result.crs).name
    true_m2, _ = Geod(ellps="WGS84").polygon_area_perimeter([-17.9, -17, -17, -17.9], [60.5, 60.5, 60.9, 60.9])
    assert result.summary["sea_km2"] == pytest.approx(true_m2 / 1e6, rel=0.005)
    longitude, latitude = centres_in_degrees(result)
    assert np.nanmax(np.abs(result.maps["depth"][0] + 100 * (longitude - latitude + 70))) < 0.3


def test_a_wide_map_gets_an_equal_area_grid(mapped, tmp_path):
    write_raster(tmp_path / "wide.tif", np.full((20, 30), -50), 1, "EPSG:4326", (-40, 20))
    result = mapped(bathymetry="wide.tif", cell_km=None)
    sphere = 6371**2 * np.radians(30) * np.sin(np.radians(20))
    assert result.summary["sea_km2"] == pytest.approx(sphere, rel=0.01)


def test_positive_values_are_depths_if_land_is_marked_or_the_user_says_so(mapped):
    for result in (mapped(np.where(SLOPE < 0, -SLOPE, np.nan)), mapped(-SLOPE, bathymetry_values="depth")):
        np.testing.assert_array_equal(result.maps["depth"], mapped(SLOPE).maps["depth"])


def test_a_land_layer_overrules_the_bathymetry(mapped, tmp_path):
    write_vector(tmp_path / "land.gpkg", [box_km(19, -5, 30, 30), box_km(3, 3, 5, 5)])
    depth = mapped(SLOPE, land="land.gpkg").maps["depth"][0]
    assert np.isnan(depth).sum() == 24
    assert (depth[:, 18] == 2).all()


def test_a_lake_is_dropped_and_a_second_sea_is_kept(mapped):
    elevation = np.full((20, 20), -30)
    elevation[:, 8:15] = 10
    elevation[5:8, 10:12] = -4
    result = mapped(elevation)
    assert result.summary["grid"]["sea_cells"] == 13 * 20
    assert "6 water cells are cut off" in said(result)


def test_gaps_in_temperature_are_filled_from_the_nearest_water(mapped, tmp_path):
    temperature = np.tile(290.15 + np.arange(20) / 2, (20, 1))
    temperature[:, 16:18] = -999
    temperature[:, 18:] = 330  # hot land
    write_raster(tmp_path / "sst.tif", temperature, nodata=-999)
    species = {"optimal_temperature_c": 20, "temperature_tolerance_c": 2}
    result = mapped(SLOPE, species, temperature="sst.tif")
    expected = np.minimum(17 + np.arange(18) / 2, 24.5)
    np.testing.assert_allclose(result.maps["temperature"][0, 5, :18], expected, atol=1e-4)
    np.testing.assert_allclose(result.maps["affinity"][6, 5, :18], np.exp(-((expected - 20) ** 2) / 8), atol=1e-4)
    assert "11.1% of the sea" in said(result)
    assert "kelvins" in said(result)


def test_packed_values_are_unpacked(mapped, tmp_path):
    with rasterio.open(write_raster(tmp_path / "sst.tif", np.full((2, 2), 250), 10000, dtype="int16"), "r+") as dataset:
        dataset.scales, dataset.offsets = [0.01], [20]
    np.testing.assert_allclose(mapped(temperature="sst.tif").maps["temperature"], 22.5)


def test_seabed_classes_give_the_same_from_a_raster_or_from_polygons(mapped, tmp_path):
    write_raster(tmp_path / "bed.tif", np.tile(np.where(np.arange(20) < 10, 1, 7), (20, 1)), dtype="uint8")
    write_vector(tmp_path / "bed.gpkg", [box_km(-1, -1, 10, 21)], Class=["Rock"])
    species = {"seabed_affinity": {"1": 1, "rock": 1, "other": 0.2}, "ecotone_km": 3}
    raster, polygons = (mapped(None, species, seabed=name).maps["affinity"][0, 5] for name in ("bed.tif", "bed.gpkg"))
    np.testing.assert_allclose(raster, polygons, atol=1e-6)
    assert (raster[0], raster[-1]) == pytest.approx((1, 0.2), abs=1e-4)
    assert 0.9 > raster[9] > 0.6 > raster[10] > 0.3


def test_the_users_suitability_replaces_the_rest_and_its_zeros_are_floored(mapped, tmp_path):
    write_raster(tmp_path / "own.tif", np.tile(np.arange(20) / 20, (20, 1)))
    result = mapped(None, {"depth_m": [100, 200, 300, 400]}, suitability="own.tif")
    np.testing.assert_allclose(result.maps["affinity"][0, 0], np.maximum(np.arange(20) / 20, 1e-6), rtol=1e-6)


def test_a_file_with_several_layers_needs_one_named(mapped, tmp_path):
    for layer, width in (("coast", 2), ("islands", 5)):
        write_vector(tmp_path / "both.gpkg", [box_km(0, 0, width, 20)], layer=layer)
    with pytest.raises(InputError, match="several layers: coast, islands"):
        mapped(land="both.gpkg")
    assert mapped(land="both.gpkg|layername=islands").summary["grid"]["sea_cells"] == 300


@pytest.mark.parametrize(
    ("setting", "file", "words"),
    [
        ("bathymetry", {"values": np.full((9, 9), 40)}, "map.bathymetry_values"),
        ("bathymetry", {"values": np.full((9, 9), -20000)}, "no depth or height"),
        ("bathymetry", {"values": np.full((9, 9), -40), "crs": None}, "where on Earth"),
        ("bathymetry", {"values": np.full((3, 9, 9), -40)}, "has 3 bands"),
        (
            "bathymetry",
            {"values": np.full((9, 9), -40), "pixel": 20, "crs": "EPSG:4326", "origin": (-180, 90)},
            "globe",
        ),
        ("temperature", {"values": np.full((9, 9), 20), "origin": (WEST + 1e5, NORTH)}, "misses the study area"),
        ("temperature", {"values": np.full((9, 9), np.nan)}, "no data over the study area"),
        ("temperature", {"values": np.full((20, 20), 175)}, "no sea temperature"),
        ("suitability", {"values": np.full((20, 20), 75)}, "from 0 to 1"),
    ],
)
def test_a_raster_that_cannot_be_right_is_refused(mapped, tmp_path, setting, file, words):
    write_raster(tmp_path / "odd.tif", **file)
    with pytest.raises(InputError, match=words):
        mapped(**{setting: "odd.tif"})


@pytest.mark.parametrize("setting", ["bathymetry", "temperature", "land"])
def test_a_file_that_is_no_map_is_refused(mapped, tmp_path, setting):
    (tmp_path / "notes.txt").write_text("Réunion à Joal", encoding="utf-8")
    with pytest.raises(InputError, match=rf"'notes.txt' \(map.{setting}\) cannot be read"):
        mapped(**{setting: "notes.txt"})


def test_too_fine_a_grid_is_refused_before_it_fills_the_memory(mapped):
    with pytest.raises(InputError, match=r"Raise map\.cell_km"):
        mapped(cell_km=0.001)
