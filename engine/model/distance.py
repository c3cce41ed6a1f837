"""Distance over water."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .sea import Floats, Sea

# Legs of up to three cells give 32 headings, so a path in open water is at most 1.3 % too long.
LEGS = [(r, c) for r in range(4) for c in range(-3, 4) if math.gcd(r, c) == 1 and (r > 0 or c > 0)]


def distances_km(sea: Sea, origins: Sequence[int], limit_km: float) -> Floats:
    """[origin, cell]: the shortest way by sea, or infinity where there is none within the limit."""
    beside = cache(sea.beside)
    starts, ends, lengths = [], [], []
    for rows, columns in LEGS:
        clear = np.logical_and.reduce([beside(*cell) >= 0 for cell in _crossed(rows, columns)])
        if abs(rows) == abs(columns):  # may graze one corner of land, but not slip between two
            clear &= (beside(rows, 0) >= 0) | (beside(0, columns) >= 0)
        starts.append(np.flatnonzero(clear).astype(np.int32))
        ends.append(beside(rows, columns)[clear])
        lengths.append(np.full(starts[-1].size, math.hypot(rows, columns) * sea.cell_km))
    legs = csr_array(
        (np.concatenate(lengths), (np.concatenate(starts), np.concatenate(ends))), shape=(sea.size, sea.size)
    )
    return dijkstra(legs, directed=False, indices=list(origins), limit=limit_km)


def _crossed(rows: int, columns: int) -> list[tuple[int, int]]:
    """The offsets of the cells that a straight leg touches, its end included."""
    if abs(rows) == abs(columns):
        return [(rows, columns)]
    return [
        (r, c)
        for r in range(rows + 1)
        for c in range(min(0, columns), max(0, columns) + 1)
        if (r, c) != (0, 0) and 2 * abs(r * columns - c * rows) <= rows + abs(columns)
    ]
