"""A scenario made ready to run: the site, the fleets, the plans and today's settled fishery."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from ..model.baseline import Today, settled_start
from ..model.plan import Plan
from ..model.run import Life, Start, run
from ..model.year import Fishery, Year
from ..scenario import InputError, Journal, Scenario, presets
from ..scenario.biology import biology
from .cache import cached_start
from .fleets import read_fleets
from .history import History, record
from .measures import existing, make_plan, read_measures, warn_of_idle, without_production
from .site import Site

HIDDEN_RESERVE = 0.1  # of the stock
MOST_DRIFT = 0.005
HEAVY_FISHING = 3.0  # per year


class Study:
    def __init__(self, scenario: Scenario, journal: Journal) -> None:
        self.scenario, self.journal = scenario, journal
        given = scenario.species
        self.species_name = presets()[given.preset].label if given.preset else None
        self.size_from = (
            "landings" if given.landings_t else "unfished_biomass" if given.unfished_biomass_t else "nominal"
        )
        journal.progress(0, "Reading the maps")
        self.site = site = Site(scenario, journal)
        species = biology(given, scenario.run.model)
        journal.progress(4, "Placing the fleet, reserves and reefs")
        self.fleets = read_fleets(site, species)
        fleets = tuple(fleet.model for fleet in self.fleets)
        self.life = Life(
            Fishery(site.sea, site.habitat, species, fleets, scenario.run.model, scenario.run.steps_per_year)
        )
        self.years = len(self.life.ages) if self.life.is_cohort else scenario.run.years
        self.measures = read_measures(site)
        if self.life.is_cohort:
            self.measures = without_production(self.measures, site, "a cohort's numbers are fixed")
        warn_of_idle(site, self.measures, np.max([fleet.ground for fleet in fleets], axis=0), self.years)
        zones = [fleet.zone for fleet in self.fleets]
        self.plan = make_plan(site, self.measures, zones)
        self.baseline_plan = make_plan(site, existing(self.measures), zones)
        self.changes_something = self.measures != existing(self.measures)
        if self.size_from == "nominal" and any(reef.production_t for reef in self.plan.reefs):
            raise InputError(
                "species.reef_production_kg_per_m3 adds real tonnes of fish, so it needs the real size of the "
                "stock. Give species.landings_t or species.unfished_biomass_t."
            )
        self.start = self._settle(Today(given.depletion, given.landings_t, given.unfished_biomass_t))

    def _settle(self, today: Today) -> Start:
        years = itertools.count()

        def tick() -> None:
            self.journal.progress(60 - 52 * 0.985 ** next(years), "Settling today's fishery")

        tick()
        inputs = (self.life.fishery, self.baseline_plan, today)
        return cached_start(inputs, lambda: settled_start(self.life, self.baseline_plan, today, tick))

    def follow(self, plan: Plan, doing: str, from_percent: float, to_percent: float) -> History:
        def years() -> Iterator[Year]:
            for done, year in enumerate(run(self.life, plan, self.start, self.years), start=1):
                self.journal.progress(from_percent + (to_percent - from_percent) * done / self.years, doing)
                yield year

        days = np.array([fleet.vessels * fleet.days_at_sea for fleet in self.fleets])
        return record(years(), self.life, plan, float(self.start.unfished_t), days)

    def warn_of_surprises(self, baseline: History, result: History) -> None:
        warn = self.journal.warn
        if (hidden := baseline.totals["share_beyond_reach"]) > HIDDEN_RESERVE:
            warn(
                f"{hidden:.0%} of today's stock lives beyond the fleet's reach, where it acts as a reserve that "
                "nobody drew. Check the ports, their range and the depths fished."
            )
        mortality = sum(fleet.model.fishing_mortality for fleet in self.fleets) * self.start.factor
        if self.scenario.species.depletion and mortality > HEAVY_FISHING:
            warn(
                f"It takes a fishing mortality of {mortality:.3g} per year to deplete the stock as stated, which "
                "is very high. Check species.depletion, the size of the fish caught and the fleet's reach."
            )
        if not self.life.is_cohort and (drift := baseline.drift) > MOST_DRIFT:
            warn(f"The baseline does not come to rest: its catch or biomass moves by {drift:.1%} during the run.")
        lost = [
            1 - b / a for a, b in zip(baseline.column("effort_vessel_days"), result.column("effort_vessel_days")) if a
        ]
        if max(lost, default=0) > 1e-6:
            warn(
                f"The plan leaves some vessels no open water within their reach, so up to {max(lost):.0%} of a "
                "year's effort stays ashore."
            )
