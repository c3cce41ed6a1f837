"""The habitat alone: depth, temperature and biotic affinity on the model's grid."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..model.affinity import MID_MONTHS
from ..model.plan import Plan
from ..scenario import Journal, Scenario
from ..scenario.journal import Listener
from .folder import check_folder
from .measures import make_plan, read_measures, warn_of_idle, without_production
from .result import MONTHS, Map, Result, conclude
from .scenario_file import as_scenario
from .site import Site

LEAST_WRITTEN = 1e-30  # affinity is never zero, but single precision would make it so
GOOD_HABITAT = 0.5


def affinity(
    scenario: Scenario | str | Path, out: str | Path | None = None, progress: Listener | None = None
) -> Result:
    """Map the habitat, with the reefs of the plan's last year. The arguments are those of `simulate`."""
    scenario = as_scenario(scenario)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, ["depth.tif", "affinity.tif", "scenario.toml"])
    journal = Journal(progress)
    journal.progress(0, "Reading the maps")
    site = Site(scenario, journal)
    journal.progress(50, "Working out the affinity")
    measures = read_measures(site)
    warn_of_idle(site, measures, None, scenario.run.years)
    unfished_t = scenario.species.unfished_biomass_t
    if unfished_t is None:
        measures = without_production(measures, site, "here it needs species.unfished_biomass_t")
    maps = {"depth": Map("Depth", "m", site.chart.depth_m[None])}
    if site.temperature is not None:
        maps["temperature"] = Map("Temperature", "°C", site.temperature, MONTHS * (len(site.temperature) == 12))
    maps["affinity"] = affinity_map(site, make_plan(site, measures, []), scenario.run.years, unfished_t or 1.0)
    sea_km2 = site.sea.size * site.sea.cell_km2
    good_km2 = float((site.habitat.log_yearly_mean >= np.log(GOOD_HABITAT)).sum() * site.sea.cell_km2)
    outcome = (
        f"The map holds {sea_km2:,.0f} km² of sea, of which {good_km2:,.0f} km² suit the species well "
        f"(a natural affinity of {GOOD_HABITAT} or more over the year)."
    )
    findings = {"outcome": [outcome], "sea_km2": sea_km2, "good_habitat_km2": good_km2}
    return conclude(site, "affinity", findings, maps, [], folder)


def affinity_map(site: Site, plan: Plan, year: int, unfished_t: float) -> Map:
    lift = plan.overlay.by_cell(plan.reef_effects(year, site.habitat.capacity, unfished_t).lift)
    bands = np.exp([site.habitat.log_affinity(time) for time in MID_MONTHS]) * lift
    return Map("Affinity", "1 = best natural habitat", np.maximum(bands, LEAST_WRITTEN), MONTHS)
