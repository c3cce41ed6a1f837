"""The population models: how a stock grows and renews itself. The unfished biomass counts as 1."""

from __future__ import annotations

from functools import cached_property
from typing import Union

import numpy as np

from ..scenario.biology import Biology, Surplus
from ..scenario.tables import Changes
from .affinity import shares
from .conditions import Conditions, Fishery
from .lanes import padded
from .movement import Dispersal
from .population import Logistic, PerRecruit, Schedule, beverton_holt, per_recruit, schedule
from .sea import Floats

LEAST_GUESS = 0.2  # a first guess is never an empty sea: a refuge can hold a stock that the textbook would lose


class AgedLife:
    """Yearly cohorts and a plus group, or one cohort. Its *reference* is the unfished supply of larvae."""

    def __init__(self, fishery: Fishery, species: Biology) -> None:
        self.fishery, self.species = fishery, species
        self.is_cohort = fishery.model == "cohort"
        self.ages = range(species.recruitment_age, species.max_age + (0 if self.is_cohort else 1))
        self.schedule = schedule(species, fishery.fleets, self.ages, fishery.steps_per_year)
        self.weight_t = self.schedule.weight_t[0, : len(self.ages)]
        self._unfished = self._per_recruit(0 * fishery.stated_mortality)
        self.recruits = 1 / self._unfished.biomass_t
        self.unfished_spawning = self._unfished.spawning_t * self.recruits

    def stock(self, conditions: Conditions, reference: Floats, changes: Changes, year: int) -> Schedule:
        if changes == Changes() and not self.is_cohort:
            return self.schedule
        ages = [self.ages[year - 1]] if self.is_cohort else self.ages
        return schedule(self.species, self.fishery.fleets, ages, self.fishery.steps_per_year, changes, year)

    def well_mixed_depletion(self, factor: Floats) -> float:
        """The textbook equilibrium. It is negative where the stock would collapse."""
        return self._spawning_ratio(factor) * self._well_mixed_recruits(factor)

    def well_mixed_numbers(self, factor: Floats) -> Floats:
        recruits = self.recruits * max(self._well_mixed_recruits(factor), LEAST_GUESS)
        return recruits * self._per_recruit(factor).survivors

    def _per_recruit(self, factor: Floats) -> PerRecruit:
        return per_recruit(self.schedule, len(self.ages), factor * self.fishery.stated_mortality, not self.is_cohort)

    def _spawning_ratio(self, factor: Floats) -> float:
        return max(self._per_recruit(factor).spawning_t / self._unfished.spawning_t, 1e-12)

    def _well_mixed_recruits(self, factor: Floats) -> float:
        ratio, steepness = self._spawning_ratio(factor), self.species.steepness
        return 1.0 if self.is_cohort else (4 * steepness * ratio - (1 - steepness)) / ((5 * steepness - 1) * ratio)

    @cached_property
    def disperse(self) -> Dispersal:
        return Dispersal(self.fishery.sea, self.species.larval_dispersal_km)

    def recruitment(self, spawning: Floats, conditions: Conditions, unfished_larvae: Floats) -> Floats:
        """Beverton-Holt in each cell, against the larvae that an unfished stock would send there."""
        usual = self.fishery.habitat.capacity
        if (conditions.capacity != usual).any():  # reefs or the climate have changed the unfished stock too
            before, now = self.disperse(usual), self.disperse(conditions.capacity)
            gained = np.maximum(now - before, 0) * self.unfished_spawning
            unfished_larvae = unfished_larvae * np.minimum(now / before, 1) + gained
        share = beverton_holt(self.disperse(spawning) / unfished_larvae, self.species.steepness)
        return self.recruits * conditions.capacity * share

    def cohort_on_arrival(self, conditions: Conditions) -> Floats:
        placed = shares(conditions.habitat.log_affinity(0.0) + conditions.log_lift)
        return padded(self.recruits * placed[:, None])


class BiomassLife:
    """Logistic growth. Its *reference* scales capacity, since a migrant cannot fill all its range at once."""

    is_cohort = False
    unfished_spawning = 1.0
    weight_t = np.ones(1)

    def __init__(self, fishery: Fishery, species: Surplus) -> None:
        self.fishery, self.species = fishery, species

    def stock(self, conditions: Conditions, reference: Floats, changes: Changes, year: int) -> Logistic:
        rate, fishery = self.species.growth_rate * changes.growth_factor, self.fishery
        return Logistic(rate, conditions.capacity * reference, len(fishery.fleets), fishery.steps_per_year)

    def well_mixed_depletion(self, factor: Floats) -> float:
        return float(1 - factor @ self.fishery.stated_mortality / self.species.growth_rate)

    def well_mixed_numbers(self, factor: Floats) -> Floats:
        return np.array([max(self.well_mixed_depletion(factor), LEAST_GUESS)])


Life = Union[AgedLife, BiomassLife]


def life_of(fishery: Fishery) -> Life:
    species = fishery.species
    return BiomassLife(fishery, species) if isinstance(species, Surplus) else AgedLife(fishery, species)
