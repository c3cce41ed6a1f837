import numpy as np
import pytest
import shapely
from affine import Affine
from pyproj import CRS

from spillover.engine.geo.cover import cover, cut_sea
from spillover.engine.geo.grid import Grid

GRID = Grid(CRS("EPSG:32628"), Affine(10, 0, 0, 0, -10, 90), (9, 12))
X, Y = GRID.centres()
CELLS = shapely.box(X - 5, Y - 5, X + 5, Y + 5)


@pytest.mark.parametrize("seed", range(20))
def test_cover_equals_clipping_each_cell(seed):
    points = np.random.default_rng(seed).uniform(-30, 150, (12, 2))
    points = points.round(-1) if seed % 2 else points  # on the cells' edges too
    shape = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    shape = shape.difference(shapely.Point(60, 40).buffer(13))
    np.testing.assert_allclose(cover(shape, GRID), shapely.area(shapely.intersection(CELLS, shape)) / 100, atol=1e-9)


def test_a_reserve_drawn_to_the_shore_closes_all_the_water_of_a_coastal_cell():
    reserve = shapely.box(100, 0, 110, 90)
    land = shapely.box(107, -10, 200, 100)
    sea = cover(land, GRID) < 0.5
    pieces = cut_sea([reserve.difference(land)], GRID, sea, land)
    closed = np.bincount(pieces.cell, pieces.share * pieces.inside[pieces.face, 0]).reshape(9, 11)
    np.testing.assert_allclose(closed, np.tile(np.arange(11) == 10, (9, 1)), atol=1e-12)
