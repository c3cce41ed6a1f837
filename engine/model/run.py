"""A plan, year after year: a stock that renews itself, or one cohort through its life."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from .affinity import shares
from .lanes import padded
from .movement import Dispersal
from .plan import Plan
from .population import PerRecruit, beverton_holt, grow_older, per_recruit, schedule
from .sea import Floats
from .year import Conditions, Fishery, Year, run_year


@dataclass(frozen=True)
class Start:
    """The state that a plan and its baseline both start from. The unfished biomass counts as 1."""

    numbers: Floats  # [cell, age], on 1 January
    unfished_larvae: Floats  # [cell]; a cohort has none
    factor: float  # on every fleet's fishing mortality
    unfished_t: float


class Life:
    """The ages of a species, and the textbook figures that set its scale."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery = fishery
        self.is_cohort = fishery.model == "cohort"
        species = fishery.species
        self.ages = range(species.recruitment_age, species.max_age + (0 if self.is_cohort else 1))
        self.schedule = schedule(species, fishery.fleets, self.ages, fishery.steps_per_year)
        self.unfished = self.well_mixed(0.0)
        self.recruits = 1 / self.unfished.biomass_t
        self.unfished_spawning = self.unfished.spawning_t * self.recruits

    def well_mixed(self, factor: float) -> PerRecruit:
        fishing = factor * np.array([fleet.fishing_mortality for fleet in self.fishery.fleets])
        return per_recruit(self.fishery.species, self.schedule, len(self.ages), fishing, not self.is_cohort)

    @cached_property
    def disperse(self) -> Dispersal:
        return Dispersal(self.fishery.sea, self.fishery.species.larval_dispersal_km)

    def recruitment(self, spawning: Floats, conditions: Conditions, unfished_larvae: Floats) -> Floats:
        """Beverton-Holt in each cell, against the larvae that an unfished stock would send there."""
        added = conditions.added_capacity
        if added.any():
            unfished_larvae = unfished_larvae + self.disperse(added * self.unfished_spawning)
        share = beverton_holt(self.disperse(spawning) / unfished_larvae, self.fishery.species.steepness)
        return self.recruits * (self.fishery.habitat.capacity + added) * share

    def cohort_on_arrival(self, conditions: Conditions) -> Floats:
        placed = shares(self.fishery.habitat.log_affinity(0.0) + conditions.log_lift)
        return padded(self.recruits * placed[:, None])


def run(life: Life, plan: Plan, start: Start, years: int) -> Iterator[Year]:
    """The years of a plan. A cohort runs for its whole life, whatever `years` says."""
    numbers = padded(start.numbers)
    fishery = life.fishery
    if life.is_cohort:
        for age, conditions in zip(life.ages, _conditions(fishery, plan, start, len(life.ages))):
            one_age = schedule(fishery.species, fishery.fleets, [age], fishery.steps_per_year)
            yield run_year(numbers, fishery, conditions, one_age, start.factor)
        return
    # Year classes that are already spawned, and too young to have recruited.
    on_the_way = deque([start.numbers[:, 0]] * (fishery.species.recruitment_age - 1))
    for conditions in _conditions(fishery, plan, start, years):
        year = run_year(numbers, fishery, conditions, life.schedule, start.factor)
        on_the_way.append(life.recruitment(year.spawning, conditions, start.unfished_larvae))
        grow_older(numbers, len(life.ages), on_the_way.popleft())
        yield year


def _conditions(fishery: Fishery, plan: Plan, start: Start, years: int) -> Iterator[Conditions]:
    """Each year's conditions, worked out anew only when a reserve or reef begins or ends."""
    in_force = None
    for year in range(1, years + 1):
        if plan.in_force(year) != in_force:
            in_force = plan.in_force(year)
            conditions = Conditions(fishery, plan, year, start.unfished_t)
        yield conditions


def mean_year(years: list[Year]) -> Year:
    return Year(*(np.mean([getattr(year, each.name) for year in years], axis=0) for each in fields(Year)))
