"""The sea cells of a grid, and their neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.uint32]  # unsigned, so that numba does not test each index for wrap-around


@dataclass(frozen=True)
class Sea:
    """Sea cells are numbered row by row, and land is left out, so land costs nothing."""

    mask: Flags
    cell_km: float

    @cached_property
    def size(self) -> int:
        return int(self.mask.sum())

    @property
    def cell_km2(self) -> float:
        return self.cell_km**2

    @cached_property
    def number(self) -> NDArray[np.int32]:
        """The grid of cell numbers, with -1 on land."""
        number = np.full(self.mask.shape, -1, np.int32)
        number[self.mask] = np.arange(self.size)
        return number

    @cached_property
    def position_km(self) -> Floats:
        """[cell, (south, east)], from the first cell of the grid."""
        return np.argwhere(self.mask).astype(np.float64) * self.cell_km

    def beside(self, rows: int, columns: int) -> NDArray[np.int32]:
        """For each cell, the number of the cell at this offset, or -1 for land and beyond the map."""
        margin = max(abs(rows), abs(columns))
        height, width = self.mask.shape
        top, left = margin + rows, margin + columns
        padded = np.pad(self.number, margin, constant_values=-1)
        return padded[top : top + height, left : left + width][self.mask]

    @cached_property
    def neighbours(self) -> Indices:
        """[axis, (before, after), cell]: west and east, then north and south. At a wall, the cell itself."""
        found = np.array([[self.beside(0, -1), self.beside(0, 1)], [self.beside(-1, 0), self.beside(1, 0)]])
        return np.where(found < 0, np.arange(self.size), found).astype(np.uint32)
