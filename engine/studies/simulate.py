"""One plan against its baseline."""

from __future__ import annotations

from pathlib import Path

from ..scenario import Journal, Scenario
from ..scenario.journal import Listener
from .affinity import affinity_map
from .assumptions import assumptions
from .folder import check_folder
from .history import History
from .outcome import changes, in_words
from .result import Map, Result, conclude
from .scenario_file import as_scenario
from .study import Study

MAPS = ("affinity", "density", "effort", "catch", "fishing_mortality", "density_change", "effort_change")


def simulate(
    scenario: Scenario | str | Path, out: str | Path | None = None, progress: Listener | None = None
) -> Result:
    """Run a scenario, or a scenario file, and save the results in the folder `out` if there is one.

    `progress` is called with dictionaries: each has an "event" (progress, note or warning) and a "text",
    and progress has a "percent". Bad input raises `InputError`.
    """
    scenario = as_scenario(scenario)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, [*(f"{name}.tif" for name in MAPS), "series.csv", "scenario.toml"])
    journal = Journal(progress)
    study = Study(scenario, journal)
    baseline = study.follow(study.baseline_plan, "Running the baseline", 60, 78)
    result = study.follow(study.plan, "Running the plan", 78, 96) if study.changes_something else baseline
    study.warn_of_surprises(baseline, result)
    journal.progress(96, "Writing the results")
    change = changes(baseline, result)
    findings = {
        "outcome": in_words(study, baseline, result, change),
        "model": scenario.run.model,
        "species": study.species_name,
        "years": len(result.rows),
        "stock_size": {"unfished_biomass_t": float(study.start.unfished_t), "from": study.size_from},
        "baseline": baseline.totals,
        "result": result.totals,
        "change": change,
        "fleets": [
            {
                "name": fleet.name,
                "vessels": fleet.vessels,
                "fishing_mortality": float(fleet.model.fishing_mortality * study.start.factor),
            }
            for fleet in study.fleets
        ],
        "assumptions": assumptions(scenario, study.life.fishery.species),
    }
    series = [{"run": name, **row} for name, run in (("baseline", baseline), ("result", result)) for row in run.rows]
    return conclude(study.site, "simulate", findings, _maps(study, baseline, result), series, folder)


def _maps(study: Study, baseline: History, result: History) -> dict[str, Map]:
    nominal = " per 1,000 t unfished" if study.size_from == "nominal" else ""
    density, effort = f"t/km²{nominal}", "vessel-days/km²/year"
    return {
        "affinity": affinity_map(study.site, study.plan, len(result.rows), study.start.unfished_t),
        "density": Map("Fish density", density, result.density[None]),
        "effort": Map("Fishing effort", effort, result.effort[None]),
        "catch": Map("Catch", f"t/km²/year{nominal}", result.catch[None]),
        "fishing_mortality": Map("Fishing mortality", "1/year", result.fishing_mortality[None]),
        "density_change": Map(
            "Change in fish density", density, (result.density - baseline.density)[None], is_change=True
        ),
        "effort_change": Map(
            "Change in fishing effort", effort, (result.effort - baseline.effort)[None], is_change=True
        ),
    }
