"""The place of a study: its chart, its habitat, and the vector layers read on the way."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from ..geo import environment
from ..geo.chart import read_chart
from ..geo.cover import Pieces, cover, cut_sea
from ..geo.files import InputFile
from ..geo.vectors import Feature, Layer, is_vector, read_layer
from ..model.affinity import Habitat, log_depth_affinity, log_seabed_affinity
from ..model.sea import Floats, Sea
from ..scenario import InputError, Journal, Scenario, Source

POOR_HABITAT = 0.01


class Site:
    def __init__(self, scenario: Scenario, journal: Journal) -> None:
        self.scenario, self.journal = scenario, journal
        self.chart = read_chart(scenario.map, journal)
        self.sea = Sea(self.chart.sea, self.chart.grid.cell_km)
        self.layers: dict[str, Layer] = {}  # by setting
        if self.chart.land_layer:
            self.layers["map.land"] = self.chart.land_layer

    def features(self, source: Source, setting: str, noun: str, dimensions: tuple[int, ...]) -> list[Feature]:
        layer = self.layers[setting] = read_layer(InputFile(source, setting), self.journal)
        return layer.features(noun, self.chart.grid, dimensions, self.journal)

    def pieces(self, polygons: list[shapely.Geometry]) -> Pieces:
        return cut_sea(polygons, self.chart.grid, self.chart.sea, self.chart.land)

    def cover(self, polygon: shapely.Geometry) -> Floats:
        """The share of each sea cell's water that lies in a polygon."""
        land = self.chart.land
        wet = polygon if land is None else polygon.difference(land)
        return np.minimum(cover(wet, self.chart.grid)[self.chart.sea] / self._water, 1)

    @cached_property
    def _water(self) -> Floats:
        land = self.chart.land
        return np.ones(self.sea.size) if land is None else 1 - cover(land, self.chart.grid)[self.chart.sea]

    @cached_property
    def temperature(self) -> Floats | None:
        """[band, cell]."""
        given = self.scenario.map.temperature
        if isinstance(given, Source):
            return environment.read_temperature(InputFile(given, "map.temperature"), self.chart, self.journal)
        return None if given is None else np.full((1, self.sea.size), given)

    @cached_property
    def habitat(self) -> Habitat:
        habitat = self._own_habitat() or self._natural_habitat()
        best = float(np.exp(habitat.log_yearly_mean.max()))
        if best < POOR_HABITAT:
            self.journal.warn(
                f"No place on the map suits the species: its best affinity is {best:.1g}, out of 1. The fish "
                "crowd into the least bad water. Check its depths and temperatures against your maps."
            )
        return habitat

    def _own_habitat(self) -> Habitat | None:
        source = self.scenario.map.suitability
        if source is None:
            return None
        self.journal.note("Affinity is your suitability map. Depth, temperature and seabed do not enter it.")
        values = environment.read_suitability(InputFile(source, "map.suitability"), self.chart, self.journal)
        return Habitat(np.zeros(self.sea.size), suitability=values)

    def _natural_habitat(self) -> Habitat:
        species = self.scenario.species
        log_fixed = self._log_seabed()
        if species.depth_m:
            log_fixed = log_fixed + log_depth_affinity(self.chart.depth_m, species.depth_m)
        optimum, tolerance = species.optimal_temperature_c, species.temperature_tolerance_c
        if self.temperature is None:
            if optimum is not None:
                self.journal.note("There is no temperature map, so temperature plays no part.")
            return Habitat(log_fixed)
        if optimum is None and tolerance is None:
            self.journal.note("The species has no temperature preference, so temperature plays no part.")
            return Habitat(log_fixed)
        if optimum is None or tolerance is None:
            raise InputError(
                "A temperature preference needs both species.optimal_temperature_c and "
                "species.temperature_tolerance_c. Give the other one too."
            )
        return Habitat(log_fixed, self.temperature, optimum, tolerance)

    def _log_seabed(self) -> Floats:
        settings, species = self.scenario.map, self.scenario.species
        if settings.seabed is None or not species.seabed_affinity:
            if settings.seabed or species.seabed_affinity:
                self.journal.warn("The seabed plays no part: it needs both map.seabed and species.seabed_affinity.")
            return np.zeros(self.sea.size)
        file, by_class = InputFile(settings.seabed, "map.seabed"), species.seabed_affinity
        if is_vector(file):
            layer = self.layers[file.setting] = read_layer(file, self.journal, near=self.chart.grid.area)
            field = settings.seabed_field
            values = environment.seabed_from_polygons(layer, field, self.chart, by_class, self.journal)
        else:
            values = environment.seabed_from_raster(file, self.chart, by_class, self.journal)
        return log_seabed_affinity(self.sea, values, species.ecotone_km)
