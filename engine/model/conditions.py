"""A fishery, and the state that a plan and the climate put its sea in for a year."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..scenario.biology import Biology, Mobility, Surplus
from .affinity import Habitat
from .fleet import Fleet, OpenGround
from .movement import Movement
from .plan import Plan
from .sea import Floats, Sea


@dataclass(frozen=True)
class Fishery:
    """All that a plan and its baseline have in common."""

    sea: Sea
    habitat: Habitat
    species: Biology | Surplus
    mobility: Mobility
    fleets: tuple[Fleet, ...]
    model: str
    steps_per_year: int

    @property
    def stated_mortality(self) -> Floats:
        return np.array([fleet.fishing_mortality for fleet in self.fleets])

    def share_beyond_reach(self, stock: Floats) -> float:
        """The share of a map of fish that lies outside every fleet's ground: a reserve that nobody drew."""
        fished = np.max([fleet.ground for fleet in self.fleets], axis=0)
        return float(stock @ (1 - fished) / stock.sum())


class Conditions:
    """The sea in one year: how many fish it can hold, where they are drawn, and where fleets may go."""

    def __init__(
        self, fishery: Fishery, plan: Plan, year: int, unfished_t: float, habitat: Habitat | None = None
    ) -> None:
        """`habitat` is the year's, if its temperatures are not the usual ones."""
        self.habitat = habitat = habitat or fishery.habitat
        natural = habitat.capacity_beside(fishery.habitat)
        reefs = plan.reef_effects(year, natural, unfished_t)
        self.capacity = natural + reefs.added_capacity  # [cell], as a share of the unfished stock
        self.t_per_km2 = unfished_t / fishery.sea.cell_km2  # the density of the whole unfished stock in one cell
        self.log_lift = log_lift = np.log(plan.overlay.by_cell(reefs.lift))
        self.move = Movement(
            fishery.sea,
            lambda time: habitat.log_affinity(time) + log_lift,
            habitat.seasonal,
            fishery.mobility,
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
