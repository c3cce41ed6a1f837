"""One year of the fishery: move, search, fish and die, step by step."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..scenario.biology import Biology
from .affinity import Habitat
from .deaths import fish_and_die
from .fleet import Fleet, OpenGround
from .movement import Movement
from .plan import Plan
from .population import Schedule
from .sea import Floats, Sea


@dataclass(frozen=True)
class Fishery:
    """All that a plan and its baseline have in common."""

    sea: Sea
    habitat: Habitat
    species: Biology
    fleets: tuple[Fleet, ...]
    model: str
    steps_per_year: int

    def share_beyond_reach(self, stock: Floats) -> float:
        """The share of a map of fish that lies outside every fleet's ground: a reserve that nobody drew."""
        fished = np.max([fleet.ground for fleet in self.fleets], axis=0)
        return float(stock @ (1 - fished) / stock.sum())


class Conditions:
    """The sea as a plan leaves it in one year: where fish are drawn, and where fleets may go."""

    def __init__(self, fishery: Fishery, plan: Plan, year: int, unfished_t: float) -> None:
        habitat = fishery.habitat
        reefs = plan.reef_effects(year, habitat.capacity, unfished_t)
        self.added_capacity = reefs.added_capacity
        self.log_lift = log_lift = np.log(plan.overlay.by_cell(reefs.lift))
        self.move = Movement(
            fishery.sea,
            lambda time: habitat.log_affinity(time) + log_lift,
            habitat.seasonal,
            fishery.species.diffusivity_km2_per_year,
            fishery.steps_per_year,
        )
        self.open_ground: list[list[OpenGround]] = []  # [fleet][month]
        for index, fleet in enumerate(fishery.fleets):
            months = [plan.compliance(year, month, index) for month in range(1, 13)]
            grounds = {
                closures: OpenGround(fleet, plan.overlay, plan.open_pieces(closures, index), reefs.lift)
                for closures in set(months)
            }
            self.open_ground.append([grounds[closures] for closures in months])


@dataclass(frozen=True)
class Year:
    """What happened in each cell. Biomass is a mean over the year, and catch is a sum."""

    biomass: Floats  # [cell]
    spawning: Floats  # [cell]
    catch: Floats  # [fleet, cell]
    effort: Floats  # [fleet, cell], as a share of the fleet's days at sea
    fishing_mortality: Floats  # [cell], on fully selected fish
    centres_km: Floats  # [month, 2]: the stock's centre of mass


def run_year(numbers: Floats, fishery: Fishery, conditions: Conditions, life: Schedule, factor: float) -> Year:
    """Take `numbers[cell, age]` from 1 January to 31 December, with all fishing scaled by `factor`."""
    steps, size, fleets = fishery.steps_per_year, fishery.sea.size, len(fishery.fleets)
    natural = fishery.species.natural_mortality / steps
    biomass, spawning, mortality, this_month = np.zeros((4, size))
    catch, effort, effort_now, fishing = np.zeros((4, fleets, size))
    centres = np.zeros((12, 2))
    for month in range(12):
        this_month[:] = 0
        for step in range(round(month * steps / 12), round((month + 1) * steps / 12)):
            weight, maturity, selectivity = life.weight_t[step], life.maturity[step], life.selectivity[step]
            conditions.move(numbers, step)
            for fleet in range(fleets if factor else 0):
                ground = conditions.open_ground[fleet][month]
                ground.search(numbers, weight * selectivity[fleet], effort_now[fleet])
                fishing[fleet] = effort_now[fleet] * ground.mortality_per_effort * (factor / steps)
                effort[fleet] += effort_now[fleet]
                mortality += fishing[fleet]
            fish_and_die(numbers, natural, fishing, selectivity, weight, maturity, this_month, spawning, catch)
        biomass += this_month
        centres[month] = np.einsum("c,cx->x", this_month, fishery.sea.position_km) / this_month.sum()
    return Year(biomass / steps, spawning / steps, catch, effort / steps, mortality, centres)
