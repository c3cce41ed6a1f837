"""One run in real units: its yearly totals and its maps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from ..model.plan import Plan
from ..model.run import Life, mean_year
from ..model.sea import Floats
from ..model.year import Year


@dataclass(frozen=True)
class History:
    rows: list[dict[str, float]]  # one for each year
    totals: dict[str, float]
    density: Floats  # t/km². The maps are of the last year, or means over a cohort's life.
    effort: Floats  # vessel-days/km²/year
    catch: Floats  # t/km²/year
    fishing_mortality: Floats

    def column(self, name: str) -> Floats:
        return np.array([row[name] for row in self.rows])

    @property
    def drift(self) -> float:
        columns = self.column("catch_t"), self.column("biomass_t")
        return max(float(np.ptp(column) / column.mean()) for column in columns if column.any())


def record(years: Iterable[Year], life: Life, plan: Plan, unfished_t: float, vessel_days: Floats) -> History:
    """`vessel_days` is each fleet's yearly effort."""
    fishery, area = life.fishery, life.fishery.sea.cell_km2
    rows, shown = [], list[Year]()
    for number, year in enumerate(years, start=1):
        shown = [*shown, year] if life.is_cohort else [year]
        rows.append(
            {
                "year": number,
                "catch_t": float(year.catch.sum()) * unfished_t,
                "biomass_t": float(year.biomass.sum()) * unfished_t,
                "spawning_biomass_t": float(year.spawning.sum()) * unfished_t,
                "depletion": float(year.spawning.sum()) / life.unfished_spawning,
                "effort_vessel_days": float(vessel_days @ year.effort.sum(axis=1)),
            }
        )
    mean, closed = mean_year(shown), plan.closed(len(rows))
    totals = {
        **{name: value for name, value in rows[-1].items() if name != "year"},
        "closed_km2": float(closed.sum()) * area,
        "share_of_habitat_closed": float(closed @ fishery.habitat.capacity),
        "share_beyond_reach": fishery.share_beyond_reach(mean.biomass),
        "seasonal_swing_km": float(pdist(mean.centres_km).max()),
    }
    if life.is_cohort:
        catch_t = sum(row["catch_t"] for row in rows)
        totals["depletion"] = sum(row["depletion"] for row in rows)
        totals["lifetime_catch_t"] = catch_t
        totals["yield_per_recruit_kg"] = 1000 * catch_t / (life.recruits * unfished_t)
    return History(
        rows,
        totals,
        mean.biomass * unfished_t / area,
        vessel_days @ mean.effort / area,
        mean.catch.sum(axis=0) * unfished_t / area,
        mean.fishing_mortality,
    )
