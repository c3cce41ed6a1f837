"""What a plan changes, in numbers and in plain words."""

from __future__ import annotations

import math
from typing import Any

from ..model.plan import Reef
from .history import History
from .study import Study

NO_CHANGE = 0.05  # per cent


def changes(baseline: History, result: History) -> dict[str, Any]:
    """In per cent of the baseline: in the last year, or over a cohort's life. None where that is zero."""
    is_cohort = "lifetime_catch_t" in result.totals
    span = slice(None) if is_cohort else slice(-1, None)
    change: dict[str, Any] = {
        f"{name}_percent": _percent(result.column(f"{name}_t")[span].sum(), baseline.column(f"{name}_t")[span].sum())
        for name in ("spawning_biomass", "biomass", "catch")
    }
    yearly = [_percent(after, before) for after, before in zip(result.column("catch_t"), baseline.column("catch_t"))]
    known = [value for value in yearly if value is not None]
    change.update(worst_year=None, worst_year_catch_percent=None, catch_recovers_in_year=None)
    if known and not is_cohort:
        change.update(worst_year=yearly.index(min(known)) + 1, worst_year_catch_percent=min(known))
        short = [year for year, value in enumerate(yearly, start=1) if value is not None and value < -NO_CHANGE]
        recovers = max(short, default=0) + 1
        change["catch_recovers_in_year"] = recovers if recovers <= len(yearly) else None
    return change


def _percent(after: float, before: float) -> float | None:
    return float(100 * (after / before - 1)) if before > 0 else None


def in_words(study: Study, baseline: History, result: History, change: dict[str, Any]) -> list[str]:
    if not study.changes_something:
        words = [
            "The plan has no new reserve or reef, so the results show today's fishery.",
            f"The spawning stock stands at {baseline.totals['depletion']:.0%} of its unfished size.",
        ]
    elif study.life.is_cohort:
        words = [_the_plan(study, baseline, result), _cohort(baseline, result, change)]
    else:
        words = [_the_plan(study, baseline, result), *_stock(study.years, baseline, result, change)]
    diffusivity = study.life.fishery.species.diffusivity_km2_per_year
    if study.changes_something:
        words.append(
            f"This assumes that a fish strays about {_figure(math.sqrt(4 * diffusivity))} km in a year. "
            "Mobility often decides the answer, so try a lower and a higher one."
        )
    if study.size_from == "nominal":
        words.append("Tonnes are per 1,000 t of unfished stock, since no landings or stock size were given.")
    return words


def _the_plan(study: Study, baseline: History, result: History) -> str:
    km2, habitat = (result.totals[key] - baseline.totals[key] for key in ("closed_km2", "share_of_habitat_closed"))
    reefs = sum(isinstance(each.rule, Reef) and not each.existing for each in study.measures)
    deeds = []
    if abs(km2) > 1e-6:
        verb = "closes" if km2 > 0 else "reopens"
        deeds.append(f"{verb} {_figure(abs(km2))} km² ({_figure(100 * abs(habitat))}% of the habitat)")
    if reefs:
        deeds.append("adds a reef" if reefs == 1 else f"adds {reefs} reefs")
    return f"The plan {' and '.join(deeds) or 'changes when or where fishing is allowed'}."


def _stock(years: int, baseline: History, result: History, change: dict[str, Any]) -> list[str]:
    def both(key: str) -> str:
        return f"{_figure(result.totals[key])} t against {_figure(baseline.totals[key])} t"

    words = [
        f"In year {years}, the spawning stock is {_than(change['spawning_biomass_percent'])} without the plan "
        f"({both('spawning_biomass_t')})."
    ]
    if change["catch_percent"] is None:
        return words
    words.append(f"That year's catch is {_than(change['catch_percent'])} without it ({both('catch_t')}).")
    worst, recovers = change["worst_year_catch_percent"], change["catch_recovers_in_year"]
    if worst < -NO_CHANGE:
        ending = f"has recovered by year {recovers}" if recovers else "has not recovered by the end of the run"
        words.append(f"The catch is worst in year {change['worst_year']}, down {-worst:.1f}%, and {ending}.")
    return words


def _cohort(baseline: History, result: History, change: dict[str, Any]) -> str:
    before, after = (run.totals["yield_per_recruit_kg"] for run in (baseline, result))
    return (
        f"Over the cohort's life, a recruit yields {_figure(after)} kg, against {_figure(before)} kg without the "
        f"plan, and its spawning biomass is {_than(change['spawning_biomass_percent'])} without it."
    )


def _than(percent: float | None) -> str:
    if percent is None or abs(percent) < NO_CHANGE:
        return "the same as"
    return f"{abs(percent):,.1f}% {'larger' if percent > 0 else 'smaller'} than"


def _figure(value: float) -> str:
    """Three digits, or the whole number if it has more."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
