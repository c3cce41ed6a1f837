"""Drawn reserves and reefs, turned into the model's plans."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geo.vectors import POINTS, POLYGONS, Feature
from ..model.plan import Overlay, Period, Plan, Reef, Reserve, attraction
from ..model.sea import Floats
from ..scenario import SETTINGS, InputError, Species
from ..scenario.journal import nearest
from .limits import MOST_MEASURES, require_few
from .site import POOR_HABITAT, Site

LAST_YEAR = int(SETTINGS["run"]["years"].high)
SLIVER = 1e-6  # of a shape's area: less than this at sea is none


@dataclass(frozen=True)
class Measure:
    """One reserve or reef."""

    title: str
    shape: shapely.Geometry
    rule: Reserve | Reef  # a reef's effects depend on the species, and are left for `make_plan`
    existing: bool = False
    volume_m3: float = 0.0

    @property
    def is_reef(self) -> bool:
        return isinstance(self.rule, Reef)


def read_measures(site: Site) -> list[Measure]:
    management, measures = site.scenario.management, []
    if management.reserves:
        features = site.features(management.reserves, "management.reserves", "Reserve", (POLYGONS,))
        measures += at_sea([as_reserve(each, site) for each in features], site, "management.reserves")
    if management.reefs:
        features = site.features(management.reefs, "management.reefs", "Reef", (POINTS, POLYGONS))
        measures += at_sea([as_reef(each, site) for each in features], site, "management.reefs")
    return measures


def existing(measures: Sequence[Measure]) -> list[Measure]:
    """The baseline's measures: those of today, which never end."""
    return [replace(m, rule=replace(m.rule, period=Period())) for m in measures if m.existing]


def make_plan(
    site: Site, measures: Sequence[Measure], zones: Sequence[shapely.Geometry | None], production: bool
) -> Plan:
    """`zones` has an item for each fleet."""
    reserves = [(m.shape, m.rule) for m in measures if isinstance(m.rule, Reserve)]
    reefs = [(m.shape, _effects(m, site.scenario.species, production)) for m in measures if m.is_reef]
    limits = [shapely.Polygon() if zone is None else zone for zone in zones]
    pieces = site.pieces([shape for shape, _ in [*reserves, *reefs]] + limits)
    in_reserve, in_reef, in_zone = np.split(pieces.inside, np.cumsum([len(reserves), len(reefs)]), axis=1)
    in_zone = in_zone | np.array([zone is None for zone in zones], bool)
    overlay = Overlay(pieces.cell, pieces.face, pieces.share, in_reserve, in_reef, in_zone)
    return Plan(overlay, tuple(rule for _, rule in reserves), tuple(rule for _, rule in reefs))


def warn_of_idle(site: Site, measures: Sequence[Measure], ground: Floats | None, years: int) -> None:
    """Say which measures can have little effect. `ground` is where any fleet fishes."""
    affinity = site.habitat.capacity / site.habitat.capacity.max()
    for measure in measures:
        cover, period = site.cover(measure.shape), measure.rule.period
        if cover @ affinity < POOR_HABITAT * cover.sum():
            site.journal.warn(f"{measure.title} lies outside the species' habitat, so it can do little.")
        elif ground is not None and not cover @ ground:
            site.journal.warn(f"{measure.title} lies outside every fleet's ground: nobody fishes there today.")
        if period.start_year > years:
            site.journal.warn(f"{measure.title} starts in year {period.start_year}, after the run has ended.")


def at_sea(drawn: list[Measure], site: Site, setting: str) -> list[Measure]:
    """A national layer can have features elsewhere, but a plan with nothing left of it is a mistake."""
    if not drawn:
        site.journal.warn(f"{site.layers[setting].file} has no features.")
    area = site.chart.grid.area
    kept, faults = [], []
    require_few(sum(not each.shape.is_empty for each in drawn), MOST_MEASURES, site.layers[setting].file)
    for measure in drawn:
        if site.cover(measure.shape).sum() * site.sea.cell_km2 * 1e6 > SLIVER * measure.shape.area:
            kept.append(measure)
        elif measure.shape.intersection(shapely.box(*area.bounds)).area > 0:
            faults.append((measure, "lies wholly on land", "Move it to sea, check its CRS, or use smaller cells."))
        else:
            remedy = "Move it, check its CRS, or widen the study area."
            faults.append((measure, f"lies off the map, which spans {area.in_words}", remedy))
    for measure, fault, remedy in sorted(faults, key=lambda each: each[0].existing):
        if not kept or (not measure.existing and all(each.existing for each in kept)):
            raise InputError(f"{measure.title} of {site.layers[setting].file} {fault}. {remedy}")
        site.journal.warn(f"{measure.title} {fault}. It is left out.")
    return kept


def _period(feature: Feature) -> Period:
    for field in ("start_year", "end_year"):
        year = feature.number(field, 1, low=0)
        if year > LAST_YEAR or year % 1:
            raise feature.refusal(field, "a whole year of the run, counted from 1, not a calendar year")
    start = max(int(feature.number("start_year", 1, low=0)), 1)
    end = int(feature.number("end_year", 0, low=0)) if "end_year" in feature.fields else None
    if end is not None and end < start and not (end == 0 and feature.flag("existing")):
        raise feature.refusal("end_year", "start_year or later, or 0 to lift an existing one")
    return Period(start, end)


def as_reserve(feature: Feature, site: Site) -> Measure:
    names = [fleet.name.casefold() for fleet in site.scenario.fleets]
    fleets = []
    for name in feature.words("fleets"):
        if name.casefold() not in names:
            raise InputError(
                f"{feature.title} shuts out the fleet '{name}', which the scenario does not have. "
                f"{nearest(name, names)}"
            )
        fleets.append(names.index(name.casefold()))
    compliance = feature.number("compliance", 1.0, low=0, high=1)
    rule = Reserve(_period(feature), _months(feature), tuple(fleets) or None, compliance)
    return Measure(feature.title, feature.geometry, rule, feature.flag("existing"))


def _months(feature: Feature) -> tuple[int, ...]:
    """Such as ``7``, ``6,7,8`` or ``11-2``."""
    text = re.sub(r"\s*[-–]\s*", "-", str(feature.fields.get("months", "1-12")).removesuffix(".0"))
    months: set[int] = set()
    for item in re.split(r"[,;\s]+", text.strip("[] ,;")):
        found = re.fullmatch(r"(0?[1-9]|1[0-2])(?:-(0?[1-9]|1[0-2]))?", item)
        if not found:
            raise feature.refusal("months", "months from 1 to 12, such as 6,7,8 or 11-2")
        first, last = int(found[1]), int(found[2] or found[1])
        months.update((first - 1 + later) % 12 + 1 for later in range((last - first) % 12 + 1))
    return tuple(sorted(months))


def _footprint(feature: Feature, site: Site) -> shapely.Geometry:
    if shapely.get_dimensions(feature.geometry) == POLYGONS:
        return feature.geometry
    limits = SETTINGS["management"]["reef_radius_m"]
    radius = feature.number("radius_m", site.scenario.management.reef_radius_m, limits.low, limits.high)
    return feature.geometry.buffer(radius, quad_segs=32)


def as_reef(feature: Feature, site: Site) -> Measure:
    volume = feature.number("volume_m3", site.scenario.management.reef_volume_m3, low=0)
    return Measure(feature.title, _footprint(feature, site), Reef(_period(feature)), feature.flag("existing"), volume)


def _effects(reef: Measure, species: Species, production: bool) -> Reef:
    pull = attraction(species.reef_attraction, reef.volume_m3, species.reef_half_volume_m3)
    return Reef(reef.rule.period, pull, production * reef.volume_m3 * species.reef_production_kg_per_m3 / 1000)


def warn_of_no_production(site: Site, measures: Sequence[Measure], reason: str) -> None:
    if site.scenario.species.reef_production_kg_per_m3 and any(each.volume_m3 for each in measures):
        site.journal.warn(f"The reefs' production is left out: {reason}.")
