"""Deaths and catch in one step: Baranov's equation in each cell and age, or fished logistic growth."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .lanes import TRACE, WIDTH, kernel, load, repeat, store, total
from .sea import Floats

SERIES_LIMIT = 0.125  # up to this mortality per step, the series below is exact to 2e-12


@kernel
def _decay(mortality: Any, halvings: int, fraction: float) -> tuple[Any, Any]:
    """``exp(-z)`` and its mean over the step, ``(1 - exp(-z)) / z``, with no call to `exp`.

    A Taylor series covers `fraction` of the step, ``2 ** -halvings``, and doubling gives the whole.
    """
    z = mortality * fraction
    mean = 1 / 720 - z * (1 / 5040)
    mean = 1 / 24 - z * (1 / 120 - z * mean)
    mean = 1.0 - z * (1 / 2 - z * (1 / 6 - z * mean))
    survival = 1.0 - z * mean
    for _ in range(halvings):
        mean = mean * (0.5 + 0.5 * survival)
        survival = survival * survival
    return survival, mean


@kernel
def fish_and_die(
    numbers: Floats,
    natural: float,
    fishing: Floats,
    selectivity: Floats,
    weight: Floats,
    maturity: Floats,
    biomass: Floats,
    spawning: Floats,
    catch: Floats,
) -> None:
    """Thin `numbers[cell, age]` by mortalities per step: `natural`, and `fishing[fleet, cell]`.

    The same pass adds the step's mean biomass, its mean spawning biomass and each fleet's catch to the
    last three arrays, so the stock is read once.
    """
    size, ages = numbers.shape
    fleets = fishing.shape[0]
    present = np.empty(ages)
    for cell in range(size):
        worst = natural
        for fleet in range(fleets):
            worst += fishing[fleet, cell]
        halvings, fraction = 0, 1.0
        while worst * fraction > SERIES_LIMIT:
            halvings, fraction = halvings + 1, fraction / 2
        all_fish, mature_fish = repeat(0.0), repeat(0.0)
        for age in range(0, ages, WIDTH):
            mortality = repeat(natural)
            for fleet in range(fleets):
                mortality += fishing[fleet, cell] * load(selectivity, fleet * ages + age)
            survival, mean = _decay(mortality, halvings, fraction)
            fish = load(numbers, cell * ages + age)
            store(numbers, cell * ages + age, fish * survival + TRACE)
            tonnes = fish * mean * load(weight, age)
            store(present, age, tonnes)
            all_fish += tonnes
            mature_fish += tonnes * load(maturity, age)
        biomass[cell] += total(all_fish)
        spawning[cell] += total(mature_fish)
        for fleet in range(fleets):
            selected = repeat(0.0)
            for age in range(0, ages, WIDTH):
                selected += load(present, age) * load(selectivity, fleet * ages + age)
            catch[fleet, cell] += fishing[fleet, cell] * total(selected)


@kernel
def grow_and_fish(
    numbers: Floats, growth: float, capacity: Floats, fishing: Floats, biomass: Floats, catch: Floats
) -> None:
    """The exact solution over a step of ``dB/dt = r B (1 - B / K) - F B``, with `B` in ``numbers[:, 0]``."""
    for cell in range(capacity.size):
        net = growth
        for fleet in range(fishing.shape[0]):
            net -= fishing[fleet, cell]
        gain = math.expm1(net)
        unchecked = numbers[cell, 0] * (gain / net if abs(net) > 1e-12 else 1.0)  # the mean, were there room
        pressure = unchecked * growth / capacity[cell]
        mean = capacity[cell] / growth * math.log1p(pressure)
        numbers[cell, 0] = numbers[cell, 0] * (1 + gain) / (1 + pressure) + TRACE
        biomass[cell] += mean
        for fleet in range(fishing.shape[0]):
            catch[fleet, cell] += fishing[fleet, cell] * mean
