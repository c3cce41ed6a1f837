"""The options of the quick models. Their defaults are the source papers' examples, not estimates for any stock."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..setting import setting


def positive(label: str, help: str, default: float, high: float = 1e9) -> Any:
    return setting("number", label, help, default, low=1e-9, high=high)


# fmt: off


@dataclass(frozen=True)
class Reefs:
    """Reefs inside or outside a reserve, in two patches. The defaults are table 1 of Brochier et al. (2015)."""

    reef_volume: float = setting(
        "number", "Reef volume", "V1 or V2, in the unit of the water's volume.", 2.0, low=0, high=1e12)
    reserve_share: float = setting(
        "number", "Share of the water in the reserve", "α.", 0.2, low=0.001, high=0.999)
    attraction: float = setting(
        "number", "Attraction", "β0: how fast a small reef draws fish, per unit of volume.", 0.3, low=0, high=1e6)
    saturation: float = setting(
        "number", "Saturation of the attraction",
        "σ: a reef of volume 1/σ has half of the full attraction.", 0.1, low=0, high=1e6)
    production: float = setting(
        "number", "Production", "δk: the capacity that a unit of reef volume adds.", 5.0, low=0, high=1e9)
    mobility: float = positive("Mobility", "a: how fast fish even out between the two patches.", 2.0)
    growth_rate: float = positive("Growth rate of the stock", "r.", 0.5, 100)
    water_volume: float = positive("Volume of the water", "V, of both patches together.", 100.0, 1e12)
    capacity: float = positive("Capacity per volume of water", "k.", 1.0)
    catchability: float = positive("Catchability", "q.", 1.0)
    price: float = positive("Price of fish", "p.", 1.0)
    cost: float = positive("Cost of a unit of effort", "c.", 1.0)
    epsilon: float = positive(
        "Ratio of time scales",
        "ε: growth and fishing are this much slower than movement. Only the complete model uses it.", 0.01, 1)
