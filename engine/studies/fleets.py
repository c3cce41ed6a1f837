"""Fleets on the map: their ports, and the ground within their reach."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from .. import scenario
from ..geo.vectors import POINTS, POLYGONS, Feature
from ..model.distance import distances_km
from ..model.fleet import Fleet, Port
from ..model.sea import Floats
from ..scenario import InputError
from ..scenario.biology import Biology
from ..scenario.tables import DEFAULT_VESSELS
from .scenario_file import fleet_tables
from .site import Site

FAR_FROM_SEA_KM = 5.0


@dataclass(frozen=True)
class MappedFleet:
    name: str
    model: Fleet
    zone: shapely.Geometry | None
    vessels: float
    days_at_sea: float


def read_fleets(site: Site, species: Biology) -> list[MappedFleet]:
    tables = fleet_tables(site.scenario)
    return [_fleet(site, species, fleet, table) for fleet, table in zip(site.scenario.fleets, tables)]


def _fleet(site: Site, species: Biology, settings: scenario.Fleet, table: str) -> MappedFleet:
    title = "The fleet" if table == "fleets" else f"Fleet '{settings.name}'"
    limits = settings.depth_m or site.scenario.species.depth_m or (0, math.inf)
    allowed = ((limits[0] <= site.chart.depth_m) & (site.chart.depth_m <= limits[-1])).astype(np.float64)
    if not allowed.any():
        raise InputError(
            f"{title} has no ground: it fishes from {limits[0]:g} to {limits[-1]:g} m, and the sea on this map "
            f"is {site.chart.depth_m.min():.0f} to {site.chart.depth_m.max():.0f} m deep. Change "
            f"{table}.depth_m or species.depth_m, or choose another study area."
        )
    zone = None
    if settings.zone:
        features = site.features(settings.zone, f"{table}.zone", "Zone", (POLYGONS,))
        zone = shapely.union_all([shapely.Polygon(), *(feature.geometry for feature in features)])
        allowed *= site.cover(zone)
        if not allowed.any():
            raise InputError(
                f"{title} has no ground: {site.layers[f'{table}.zone'].file} holds no sea of the depths that "
                "it fishes. Redraw the zone, or check its CRS."
            )
    cells = np.flatnonzero(allowed).astype(np.uint32)
    ports, counted = [Port(1.0, cells, np.ones(cells.size))], None
    if settings.ports:
        features = site.features(settings.ports, f"{table}.ports", "Port", (POINTS,))
        ports, counted = _ports(site, features, allowed, settings.range_km)
        if not ports:
            raise InputError(
                f"{title} has no ground: {site.layers[f'{table}.ports'].file} has no port with vessels within "
                f"{settings.range_km:g} km of water that it fishes. Check the ports and their CRS, or raise "
                f"{table}.range_km."
            )
    reached = np.zeros(site.sea.size)
    for port in ports:
        reached[port.cells] = 1
    half_length = species.half_catch_length_cm(settings)
    if half_length >= species.linf_cm:
        site.journal.warn(
            f"{title} hardly catches this species: {table}.half_catch_length_cm ({half_length:g}) is not below "
            f"species.linf_cm ({species.linf_cm:g})."
        )
    model = Fleet(
        tuple(ports),
        allowed * reached,
        settings.fishing_mortality,
        half_length,
        settings.selectivity_shape,
        settings.spots_searched,
    )
    return MappedFleet(settings.name, model, zone, settings.vessels or counted or DEFAULT_VESSELS, settings.days_at_sea)


def _ports(site: Site, features: list[Feature], allowed: Floats, range_km: float) -> tuple[list[Port], float | None]:
    """The ports that reach some ground, and their vessels if the layer counts them."""
    counts = [feature.number("vessels", math.nan, low=0) for feature in features]
    known = [count for count in counts if not math.isnan(count)]
    sea_xy = np.array([axis[site.chart.sea] for axis in site.chart.grid.centres()]).T
    found, idle = [], []
    for feature, count in zip(features, counts):
        if math.isnan(count):
            count = float(np.mean(known)) if known else 1.0
            if known:
                site.journal.warn(f"{feature.title} has no number of vessels, and gets the mean, {count:.0f}.")
        if count:
            distance = _distance_km(site, feature, sea_xy, range_km)
            cells = np.flatnonzero((distance < range_km) & (allowed > 0)).astype(np.uint32)
            if cells.size:
                found.append((count, cells, 1 - distance[cells] / range_km))
            else:
                idle.append(feature.title)
    for title in idle if found else ():
        site.journal.warn(f"{title} reaches no fishing ground within {range_km:g} km. Its vessels are left out.")
    total = sum(count for count, _, _ in found)
    return [Port(count / total, cells, appeal) for count, cells, appeal in found], total if known else None


def _distance_km(site: Site, port: Feature, sea_xy: Floats, range_km: float) -> Floats:
    """A port on land starts from the nearest sea. One beyond the map's edge has that way to come first."""
    if port.geometry.is_empty:
        return np.full(site.sea.size, np.inf)
    place = port.geometry.centroid
    gaps = np.hypot(*(sea_xy - [place.x, place.y]).T) / 1000
    gap = float(gaps.min())
    on_map = shapely.box(*site.chart.grid.area.bounds).intersects(place)
    if max(FAR_FROM_SEA_KM, 2 * site.sea.cell_km) < gap < range_km:
        site.journal.warn(
            f"{port.title} is {gap:.0f} km from the sea on this map. Its vessels "
            + ("start from the nearest water." if on_map else "enter at the nearest edge, and all fish on the map.")
        )
    lead = 0.0 if on_map and gap < max(range_km, 2 * site.sea.cell_km) else gap
    return lead + distances_km(site.sea, [int(gaps.argmin())], range_km)[0]
