"""Fish movement: diffusion, with drift towards better habitat.

Finite volumes with Scharfetter-Gummel fluxes, solved by one fully implicit sweep per axis (ADI). This
conserves fish, stays positive at any step, and holds ``N ∝ h`` exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..scenario.biology import Mobility
from .lanes import TRACE, WIDTH, kernel, load, padded, store
from .sea import Floats, Indices, Sea

KEPT_FACTORS_BYTES = 200e6  # beyond this, a year's factors are worked out anew at each step
STEEPEST = 200.0  # no fish swims down a greater fall in ln h; the cap keeps products clear of subnormals
LARVAL_STEPS = 8  # enough for a plume close to a Gaussian


def factorise(
    sea: Sea, log_affinity: Floats, diffusivity: float, years: float, crowding: Floats | None = None
) -> Floats:
    """The elimination of both axes' tridiagonal systems for one step: [axis, (own, before, after), cell].

    `crowding[axis, cell]` adds to the diffusivity between a cell and the one after it, and not to the drift.
    """
    factors, scale = np.empty((2, 3, sea.size)), years / sea.cell_km2
    for axis in range(2):
        added = np.zeros(0) if crowding is None else crowding[axis] * scale
        _eliminate(log_affinity, diffusivity * scale, added, sea.neighbours[axis], factors[axis])
    return factors


def crowding_diffusivity(sea: Sea, density: Floats, k: float, exponent: float) -> Floats:
    """``k γ N^γ`` on each face, as the secant ``k ΔN^γ / Δln N``: then ``D ln N + k N^γ + ba`` levels out exactly."""
    log_density = np.log(density + TRACE)
    pressure, faces = k * np.exp(exponent * log_density), np.empty((2, sea.size))
    for axis in range(2):
        _secant(pressure, log_density, exponent, sea.neighbours[axis, 1], faces[axis])
    return faces


@kernel
def _secant(pressure: Floats, log_density: Floats, exponent: float, after: Indices, faces: Floats) -> None:
    for cell in range(pressure.size):
        here, there = pressure[cell], pressure[after[cell]]
        rise = log_density[after[cell]] - log_density[cell]
        faces[cell] = (there - here) / rise if abs(rise) > 1e-6 else exponent * (here + there) / 2


def move(numbers: Floats, sea: Sea, factors: Floats, step: int) -> None:
    """Move `numbers[cell, age]` in place. The axes take turns to go first, so that neither is favoured."""
    for axis in (step % 2, 1 - step % 2):
        _sweep(numbers, sea.neighbours[axis], factors[axis])


@kernel
def _eliminate(log_affinity: Floats, pull: float, added: Floats, neighbours: Indices, factors: Floats) -> None:
    """Thomas's algorithm, arranged without subtraction so that no digit is lost at a huge diffusivity."""
    size = log_affinity.size
    onward = np.zeros(size)  # the rate from a cell to the one after it
    back = np.zeros(size)  # the rate from a cell to the one before it
    for cell in range(size):
        after = neighbours[1, cell]
        if after != cell:
            mixing, rise = pull, log_affinity[after] - log_affinity[cell]
            if added.size:
                mixing += added[cell]
                rise *= pull / (mixing + 1e-300)
            slope = abs(rise)
            to_worse = 1.0 if slope < 1e-100 else slope / math.expm1(min(slope, STEEPEST))
            to_better = to_worse + slope
            onward[cell] = mixing * (to_better if rise > 0 else to_worse)
            back[after] = mixing * (to_worse if rise > 0 else to_better)
    held = np.zeros(size)  # the share of a pivot that does not flow onward
    for cell in range(size):
        before, after = neighbours[0, cell], neighbours[1, cell]
        staying = 1.0 + back[cell] * held[before]
        own = 1.0 / (staying + onward[cell])
        held[cell] = staying * own
        factors[0, cell] = own
        factors[1, cell] = own * onward[before] if before != cell else 0.0
        factors[2, cell] = own * back[after] if after != cell else 0.0


@kernel
def _sweep(numbers: Floats, neighbours: Indices, factors: Floats) -> None:
    """Solve every line of one axis at once.

    A cell's ages lie side by side and share its factors, so they fill the vector lanes. Both axes walk
    the cells in memory order, since the neighbour to the west or north always has a lower number: there
    is no transpose. A wall has a factor of zero, so there is no branch either.
    """
    size, ages = numbers.shape
    for cell in range(size):
        here, before = cell * ages, neighbours[0, cell] * ages
        own, inflow = factors[0, cell], factors[1, cell]
        for age in range(0, ages, WIDTH):
            store(numbers, here + age, inflow * load(numbers, before + age) + own * load(numbers, here + age))
    for cell in range(size - 1, -1, -1):
        here, after = cell * ages, neighbours[1, cell] * ages
        inflow = factors[2, cell]
        for age in range(0, ages, WIDTH):
            store(numbers, here + age, inflow * load(numbers, after + age) + load(numbers, here + age))


class Movement:
    """A year of movement steps. It keeps each step's factors, which the next year can use again."""

    def __init__(
        self, sea: Sea, log_affinity: Callable[[float], Floats], seasonal: bool, mobility: Mobility, steps: int
    ) -> None:
        self._sea, self._log_affinity, self._seasonal = sea, log_affinity, seasonal
        self._mobility, self._steps = mobility, steps
        self._factors: dict[int, Floats] = {}

    def __call__(self, numbers: Floats, step: int, density_per_fish: Floats) -> None:
        """`density_per_fish[age]` turns numbers into t/km², which only crowding needs."""
        sea, mobility, season = self._sea, self._mobility, step if self._seasonal else 0
        diffusivity, crowding = mobility.diffusivity_km2_per_year, None
        if mobility.crowding_k:
            density = numbers @ density_per_fish
            crowding = crowding_diffusivity(sea, density, mobility.crowding_k, mobility.crowding_exponent)
        elif diffusivity == 0:
            return
        factors = self._factors.get(season)
        if factors is None:
            log_affinity = self._log_affinity((season + 0.5) / self._steps)
            factors = factorise(sea, log_affinity, diffusivity, 1 / self._steps, crowding)
            if crowding is None and len(self._factors) * factors.nbytes < KEPT_FACTORS_BYTES:
                self._factors[season] = factors
        move(numbers, sea, factors, step)


class Dispersal:
    """Spreads a map over water, by a root-mean-square distance."""

    def __init__(self, sea: Sea, distance_km: float) -> None:
        self._sea = sea
        self._factors = factorise(sea, np.zeros(sea.size), distance_km**2 / 4, 1 / LARVAL_STEPS)

    def __call__(self, values: Floats) -> Floats:
        spread = padded(values[:, None])
        for step in range(LARVAL_STEPS):
            move(spread, self._sea, self._factors, step)
        return spread[:, 0].copy()
