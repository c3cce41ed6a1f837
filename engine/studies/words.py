"""What a plan changes, in plain words."""

from __future__ import annotations

import math
from typing import Any

from ..model.run import Levers
from .history import History
from .outcome import NO_CHANGE, changes
from .study import Study


def in_words(study: Study, baseline: History, result: History) -> list[str]:
    if not study.changes_something(study.measures):
        words = ["The plan has no new reserve or reef, so the results show today's fishery."]
        for stock, part in zip(study.stocks, baseline.by_species):
            sentence = f"The spawning stock stands at {part.totals['depletion']:.0%} of its unfished size."
            words.append(f"{stock.name}: {sentence}" if baseline.species else sentence)
        return words + scale_in_words(study)
    words = [_the_plan(study, baseline, result)]
    if baseline.species:
        for stock, before, after in zip(study.stocks, baseline.species, result.species):
            words.append(f"{stock.name}: {in_brief(study, changes(before, after))}")
    elif study.is_cohort:
        words.append(_cohort(baseline, result))
    else:
        words += _stock(baseline, result)
    strays = ", ".join(
        figure(math.sqrt(4 * stock.fishery.mobility.diffusivity_km2_per_year))
        + (f" km ({stock.name})" if baseline.species else " km")
        for stock in study.stocks
    )
    words.append(
        f"This assumes that a fish strays about {strays} in a year. "
        "Mobility often decides the answer, so try a lower and a higher one."
    )
    return words + scale_in_words(study)


def scale_in_words(study: Study) -> list[str]:
    if any(stock.size_from == "nominal" for stock in study.stocks):
        return ["Tonnes are per 1,000 t of unfished stock, since no landings or stock size were given."]
    return []


def in_brief(study: Study, change: dict[str, Any]) -> str:
    stock, catch = (signed(change[f"{name}_percent"]) for name in ("spawning_biomass", "catch"))
    if study.is_cohort:
        return f"Over the cohort's life, the spawning stock changes by {stock} and the catch by {catch}."
    return f"By year {study.years}, the spawning stock changes by {stock} and the catch by {catch}."


def _the_plan(study: Study, baseline: History, result: History) -> str:
    km2, habitat = (result.totals[key] - baseline.totals[key] for key in ("closed_km2", "share_of_habitat_closed"))
    reefs = sum(each.is_reef and not each.existing for each in study.measures)
    area, share, effort = figure(abs(km2)), figure(100 * abs(habitat)), study.levers.effort_factor - 1
    deeds = []
    if km2 > 1e-6:
        deeds.append(f"closes {area} km² ({share}% of the habitat)")
    elif km2 < -1e-6:
        deeds.append(f"reopens {area} km² ({share}% of the habitat)")
    if reefs:
        deeds.append("adds a reef" if reefs == 1 else f"adds {reefs} reefs")
    if effort:
        deeds.append(f"cuts effort by {-effort:.0%}" if effort < 0 else f"raises effort by {effort:.0%}")
    if study.levers.changes != Levers().changes:
        deeds.append("changes recruitment, growth or the size caught")
    return f"The plan {' and '.join(deeds) or 'changes when or where fishing is allowed'}."


def _stock(baseline: History, result: History) -> list[str]:
    def both(key: str) -> str:
        return f"{figure(result.totals[key])} t against {figure(baseline.totals[key])} t"

    change = changes(baseline, result)
    words = [
        f"In year {len(result.rows)}, the spawning stock is {_than(change['spawning_biomass_percent'])} without the "
        f"plan ({both('spawning_biomass_t')})."
    ]
    if change["catch_percent"] is None:
        return words
    words.append(f"That year's catch is {_than(change['catch_percent'])} without it ({both('catch_t')}).")
    worst, recovers = change["worst_year_catch_percent"], change["catch_recovers_in_year"]
    if worst < -NO_CHANGE:
        ending = f"has recovered by year {recovers}" if recovers else "has not recovered by the end of the run"
        words.append(f"The catch is worst in year {change['worst_year']}, down {-worst:.1f}%, and {ending}.")
    return words


def _cohort(baseline: History, result: History) -> str:
    before, after = (figure(run.totals["yield_per_recruit_kg"]) for run in (baseline, result))
    spawning = _than(changes(baseline, result)["spawning_biomass_percent"])
    return (
        f"Over the cohort's life, a recruit yields {after} kg, against {before} kg without the "
        f"plan, and its spawning biomass is {spawning} without it."
    )


def _than(percent: float | None) -> str:
    if percent is None or abs(percent) < NO_CHANGE:
        return "the same as"
    return f"{percent:,.1f}% larger than" if percent > 0 else f"{-percent:,.1f}% smaller than"


def signed(percent: float | None) -> str:
    return "0.0%" if percent is None or abs(percent) < NO_CHANGE else f"{percent:+,.1f}%"


def figure(value: float) -> str:
    """Three digits, or the whole number if it has more."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
