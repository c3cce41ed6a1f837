"""A fleet's ground, and its effort on the part that is open."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .plan import Overlay
from .sea import Flags, Floats, Indices
from .search import add_effort, catchable

# With less of its ground open than this, a port stays ashore. Otherwise the slivers left between a
# reserve's outline and the map's edge would draw its whole fleet.
LEAST_OPEN = 1e-3


@dataclass(frozen=True)
class Port:
    """A fleet with no ports has one of these, with all its ground at no distance."""

    share: float  # of the fleet's vessels
    cells: Indices  # within its range and the fleet's depths
    appeal: Floats  # 1 - distance / range, for each of those cells


@dataclass(frozen=True)
class Fleet:
    ports: tuple[Port, ...]
    ground: Floats  # [cell]: the share that it would fish with no reserve
    fishing_mortality: float
    half_catch_length_cm: float
    selectivity_shape: float
    spots_searched: float

    def reach(self) -> Flags:
        reached = np.zeros(self.ground.size, bool)
        for port in self.ports:
            reached[port.cells] = True
        return reached


class OpenGround:
    """What one fleet may fish while a set of closures and reefs is in force."""

    def __init__(self, fleet: Fleet, overlay: Overlay, open_pieces: Floats, lift: Floats) -> None:
        area = overlay.by_cell(open_pieces) * fleet.reach()
        open_fish = overlay.by_cell(open_pieces * lift) / overlay.by_cell(lift)
        # Density in a cell's open water over the cell's mean: below 1 when a ban covers its reef.
        self._concentration = np.divide(open_fish, area, out=np.zeros_like(area), where=area > 0)
        self.mortality_per_effort = fleet.fishing_mortality * fleet.ground.sum() * self._concentration
        self._spots = float(fleet.spots_searched)
        self._density = np.zeros(area.size)
        self._ports = []
        for port in fleet.ports:
            is_open = area[port.cells] > 0
            cells = port.cells[is_open]
            if area[cells].sum() > LEAST_OPEN * fleet.ground[port.cells].sum():
                self._ports.append((cells, area[cells] / area[cells].sum(), port.appeal[is_open], port.share))

    def search(self, numbers: Floats, catchable_weight: Floats, effort: Floats) -> None:
        """Fill `effort` with each cell's share of the fleet."""
        catchable(numbers, catchable_weight, self._concentration, self._density)
        effort[:] = 0
        for cells, area, appeal, share in self._ports:
            add_effort(self._density, cells, area, appeal, self._spots, share, effort)
