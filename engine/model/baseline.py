"""Today's fishery: settled, as depleted as the user says, and scaled to the landings."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

from ..scenario import SETTINGS, InputError
from .lanes import padded
from .plan import Plan
from .population import grow_older
from .run import Life, Start, run
from .sea import Floats
from .settle import EXTINCT, Settled, settle
from .year import Conditions, Year, run_year

NOMINAL_T = 1000.0  # the unfished stock when nothing gives its size
CLOSE_ENOUGH = 1e-3  # relative, for the depletion and the stock size
NARROWEST = 2e-3  # a bracket in ln factor within which the depletion differs by noise alone
WORST_MISS = 0.01  # relative, for the depletion in such a bracket
MOST_TRIALS = 30
GREATEST_MORTALITY = SETTINGS["fleets"]["fishing_mortality"].high


@dataclass(frozen=True)
class Today:
    """What the user knows of the present stock."""

    depletion: float | None = None
    landings_t: float | None = None
    unfished_biomass_t: float | None = None


@dataclass(frozen=True)
class _Trial:
    start: Start
    depletion: float
    catch: float
    beyond_reach: float


def settled_start(life: Life, existing: Plan, today: Today, tick: Callable[[], None] = lambda: None) -> Start:
    """Settle the fishery under the `existing` reserves and reefs. `tick` is called for each year run."""
    unfished_t = today.unfished_biomass_t or today.landings_t or NOMINAL_T
    trials = _Trials(life, existing, tick)
    # A reef's production is in tonnes, so its share of the stock depends on the size being solved for.
    coupled = any(reef.production_t for reef in existing.reefs)
    for _ in range(MOST_TRIALS):
        trial = _match_depletion(partial(trials.at, unfished_t=unfished_t), life, today)
        if today.landings_t is None:
            break
        if trial.catch < 1e-9:
            raise InputError(
                "species.landings_t is set, but today's fleet catches nothing, so landings cannot give the "
                "size of the stock. Give species.unfished_biomass_t instead, or let the fleet fish."
            )
        before, unfished_t = unfished_t, today.landings_t / trial.catch
        if not coupled or abs(unfished_t / before - 1) < CLOSE_ENOUGH:
            break
    else:
        raise InputError(
            "No stock size gives species.landings_t: the existing reefs alone would yield about as much. "
            "Lower species.reef_production_kg_per_m3, or give species.unfished_biomass_t instead."
        )
    return replace(trial.start, unfished_t=unfished_t)


class _Trials:
    """Settles the fishery at one level of fishing after another, each from where the last one ended."""

    def __init__(self, life: Life, existing: Plan, tick: Callable[[], None]) -> None:
        self._life, self._existing, self._tick = life, existing, tick
        self._last: tuple[Floats, float] | None = None
        self._conditions: dict[float, Conditions] = {}
        self._larvae = np.zeros(0) if life.is_cohort else self._unfished_larvae()

    def at(self, factor: float, unfished_t: float) -> _Trial:
        life = self._life
        if unfished_t not in self._conditions:
            self._conditions = {unfished_t: Conditions(life.fishery, self._existing, 1, unfished_t)}
        conditions = self._conditions[unfished_t]
        if life.is_cohort:
            start = Start(life.cohort_on_arrival(conditions), self._larvae, factor, unfished_t)
            years = []
            for year in run(life, self._existing, start, 0):
                years.append(year)
                self._tick()
            return self._trial(start, years)
        settled = self._settle(
            conditions, factor, lambda year: life.recruitment(year.spawning, conditions, self._larvae)
        )
        trial = self._trial(Start(settled.numbers, self._larvae, factor, unfished_t), [settled.year])
        return replace(trial, depletion=0.0) if settled.collapsed else trial

    def _unfished_larvae(self) -> Floats:
        life = self._life
        natural = Conditions(life.fishery, self._existing.without_reefs(), 1, NOMINAL_T)
        settled = self._settle(natural, 0.0, lambda _: life.recruits * life.fishery.habitat.capacity)
        return life.disperse(settled.year.spawning)

    def _settle(self, conditions: Conditions, factor: float, recruits: Callable[[Year], Floats]) -> Settled:
        life, ages = self._life, len(self._life.ages)

        def advance(numbers: Floats) -> Year:
            year = run_year(numbers, life.fishery, conditions, life.schedule, factor)
            grow_older(numbers, ages, recruits(year))
            self._tick()
            return year

        guess = np.outer(life.fishery.habitat.capacity, _well_mixed_numbers(life, factor))
        if self._last is not None:
            numbers, last_factor = self._last
            guess = numbers[:, :ages]
            if last_factor == 0:
                guess = guess * _well_mixed_numbers(life, factor) / _well_mixed_numbers(life, 0.0)
        settled = settle(advance, padded(guess), life.schedule.weight_t[0, :ages])
        if not settled.collapsed:
            self._last = settled.numbers, factor
        return settled

    def _trial(self, start: Start, years: list[Year]) -> _Trial:
        spawning = sum(year.spawning for year in years)
        return _Trial(
            start,
            float(np.sum(spawning)) / self._life.unfished_spawning,
            float(sum(year.catch.sum() for year in years)),
            self._life.fishery.share_beyond_reach(np.asarray(spawning)),
        )


def _well_mixed_recruits(life: Life, factor: float) -> float:
    """The textbook equilibrium of Beverton-Holt, as a share of unfished recruitment. It can be negative."""
    if life.is_cohort:
        return 1.0
    ratio = max(life.well_mixed(factor).spawning_t / life.unfished.spawning_t, 1e-12)
    steepness = life.fishery.species.steepness
    return (4 * steepness * ratio - (1 - steepness)) / ((5 * steepness - 1) * ratio)


def _well_mixed_numbers(life: Life, factor: float) -> Floats:
    """A first guess, which is never an empty sea: a refuge can hold a stock that the textbook would lose."""
    return life.recruits * max(_well_mixed_recruits(life, factor), 0.2) * life.well_mixed(factor).survivors


def _match_depletion(trial_at: Callable[[float], _Trial], life: Life, today: Today) -> _Trial:
    """Secant steps in ln factor, kept inside a bracket once there is one."""
    target = today.depletion
    if target is None:
        return _unless_collapsed(trial_at(1.0))
    if target == 1:
        return trial_at(0.0)
    stated = max(fleet.fishing_mortality for fleet in life.fishery.fleets)
    if stated == 0:
        raise InputError(
            f"species.depletion is {target:g}, but fishing_mortality is 0, so nothing could have depleted "
            "the stock. Raise fishing_mortality, or set species.depletion = 1."
        )
    highest = math.log(GREATEST_MORTALITY / stated)
    low, high = -math.inf, math.inf
    at, last, slope = _first_guess(life, target, highest), None, -1.0
    for _ in range(MOST_TRIALS):
        trial = trial_at(math.exp(at))
        miss = math.log(max(trial.depletion, EXTINCT) / target)
        if abs(miss) < (WORST_MISS if high - low < NARROWEST else CLOSE_ENOUGH):
            return trial
        if miss > 0 and at >= highest:
            break
        low, high = (at, high) if miss > 0 else (low, at)
        if last is not None:
            slope = min((miss - last[1]) / (at - last[0]), -1e-3)
        last = at, miss
        at = min(at + float(np.clip(-miss / slope, -1.5, 1.5)), highest)
        if not low < at < high:
            at = (low + high) / 2
        if high - low < 1e-6:
            break
    raise InputError(
        f"species.depletion ({target:g}) is out of reach: a fishing mortality of "
        f"{trial.start.factor * stated:.3g} per year leaves {trial.depletion:.3g} of the spawning stock, and "
        f"{trial.beyond_reach:.0%} of that lives beyond the fleet's reach. Raise species.depletion, or let "
        "the fleet reach more fish: more ports, a longer range_km, or a smaller half_catch_length_cm."
    )


def _first_guess(life: Life, target: float, highest: float) -> float:
    def miss(at: float) -> float:
        ratio = life.well_mixed(math.exp(at)).spawning_t / life.unfished.spawning_t
        return ratio * _well_mixed_recruits(life, math.exp(at)) - target

    lowest = highest - 40
    return brentq(miss, lowest, highest, xtol=1e-6) if miss(highest) < 0 < miss(lowest) else highest


def _unless_collapsed(trial: _Trial) -> _Trial:
    if trial.depletion == 0:
        raise InputError(
            "The stock collapses under today's fishing, so there is no baseline to compare a plan with. "
            "Lower fishing_mortality, or give species.depletion and let the fishing be scaled to match."
        )
    return trial
