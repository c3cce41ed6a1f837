"""A synthetic sea after Maury & Gascuel (1999): self-similar patches, and a thermal gradient that swings."""

from __future__ import annotations

import numpy as np

from .affinity import MID_MONTHS
from .sea import Flags, Floats

PATCH, SHIFT = 0.3, 0.15  # a patch's side, and how far it may be off centre, as shares of its block's side


def patches(cells: int, level: int, seed: int) -> Flags:
    """Each level halves the blocks of the last, and puts a patch in each where it would touch no other.

    So the patches never join, and the seabed between them always does.
    """
    generator, found = np.random.default_rng(seed), np.zeros((cells, cells), bool)
    for blocks in (2**each for each in range(level)):
        block = cells / blocks
        side = max(round(PATCH * block), 1)
        centres = np.indices((blocks, blocks)).reshape(2, -1).T + 0.5 + generator.uniform(-SHIFT, SHIFT, (blocks**2, 2))
        for top, left in np.clip(np.round(centres * block - side / 2).astype(int), 1, cells - side - 1):
            if not found[top - 1 : top + side + 1, left - 1 : left + side + 1].any():
                found[top : top + side, left : left + side] = True
    return found


def thermal_gradient(cells: int, mean_c: float, gradient_c: float, swing_c: float) -> Floats:
    """[month, row, column]. Each isotherm goes south and back north once a year."""
    southward = gradient_c * ((np.arange(cells) + 0.5) / cells - 0.5)
    by_row = mean_c + southward - swing_c * np.sin(2 * np.pi * MID_MONTHS)[:, None]
    return np.repeat(by_row[:, :, None], cells, axis=2)
