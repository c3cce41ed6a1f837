"""Reserves and reefs: when they apply, and what they do to each cell."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .sea import Flags, Floats


@dataclass(frozen=True)
class Period:
    """Run years, counted from 1, both inclusive."""

    start_year: int = 1
    end_year: int | None = None

    def includes(self, year: int) -> bool:
        return self.start_year <= year and (self.end_year is None or year <= self.end_year)


@dataclass(frozen=True)
class Reserve:
    period: Period = Period()
    months: tuple[int, ...] = tuple(range(1, 13))
    fleets: tuple[int, ...] | None = None  # None: all of them
    compliance: float = 1.0


@dataclass(frozen=True)
class Reef:
    period: Period = Period()
    attraction: float = 1.0  # density on the footprint over density around it
    production_t: float = 0.0


def attraction(greatest: float, volume_m3: float, half_volume_m3: float) -> float:
    """Brochier's ``β0 V / (1 + σ V)`` in terms that a diver can measure."""
    return 1 + (greatest - 1) * volume_m3 / (volume_m3 + half_volume_m3)


@dataclass(frozen=True)
class Overlay:
    """The sea cut along every outline, so that overlaps count once and effects combine within a cell.

    A *face* is water that lies in the same features throughout. A *piece* is one face's part of one cell.
    """

    cell: NDArray[np.intp]  # [piece]
    face: NDArray[np.intp]  # [piece]
    share: Floats  # [piece]; a cell's pieces sum to one
    in_reserve: Flags  # [face, reserve]
    in_reef: Flags  # [face, reef]
    in_zone: Flags  # [face, fleet]

    def by_cell(self, per_piece: Floats | Flags) -> Floats:
        """The area-weighted mean in each cell."""
        return np.bincount(self.cell, self.share * per_piece).astype(np.float64, copy=False)

    def cover(self, per_face: Floats | Flags) -> Floats:
        return self.by_cell(per_face[self.face])


@dataclass(frozen=True)
class ReefEffects:
    """Production and attraction are kept apart, or attraction would silently become production."""

    added_capacity: Floats  # [cell], in the unit of the natural capacity
    lift: Floats  # [piece]: affinity over natural affinity


@dataclass(frozen=True)
class Plan:
    overlay: Overlay
    reserves: tuple[Reserve, ...] = ()
    reefs: tuple[Reef, ...] = ()

    def in_force(self, year: int) -> tuple[bool, ...]:
        """Two years with the same answer have the same reefs and closures."""
        periods = [reserve.period for reserve in self.reserves] + [reef.period for reef in self.reefs]
        return tuple(period.includes(year) for period in periods)

    def closed(self, year: int) -> Floats:
        """The share of each cell that lies in a reserve this year, whatever its months and fleets."""
        standing = np.array([reserve.period.includes(year) for reserve in self.reserves], bool)
        return self.overlay.cover((self.overlay.in_reserve & standing).any(axis=1))

    def without_reefs(self) -> Plan:
        return replace(self, reefs=(), overlay=replace(self.overlay, in_reef=self.overlay.in_reef[:, :0]))

    def reef_effects(self, year: int, capacity: Floats, unfished_t: float) -> ReefEffects:
        """`capacity` is each cell's share of the natural `unfished_t`."""
        overlay = self.overlay
        standing = np.array([reef.period.includes(year) for reef in self.reefs], bool)
        present = overlay.in_reef & standing
        pull = np.max(present * np.array([reef.attraction for reef in self.reefs]), axis=1, initial=1.0)
        footprint = np.bincount(overlay.face, overlay.share, len(present)) @ overlay.in_reef
        production = np.array([reef.production_t for reef in self.reefs]) / unfished_t
        added = (present @ (production / np.maximum(footprint, 1e-300)))[overlay.face]
        return ReefEffects(overlay.by_cell(added), (1 + added / capacity[overlay.cell]) * pull[overlay.face])

    def compliance(self, year: int, month: int, fleet: int) -> tuple[float, ...]:
        """How far each reserve keeps this fleet out, in a month counted from 1."""
        return tuple(
            reserve.compliance
            if reserve.period.includes(year)
            and month in reserve.months
            and (reserve.fleets is None or fleet in reserve.fleets)
            else 0.0
            for reserve in self.reserves
        )

    def open_pieces(self, compliance: tuple[float, ...], fleet: int) -> Floats:
        """The share of each piece that the fleet may fish. Where reserves overlap, the strictest holds."""
        closed = np.max(self.overlay.in_reserve * np.array(compliance), axis=1, initial=0.0)
        return ((1 - closed) * self.overlay.in_zone[:, fleet])[self.overlay.face]
