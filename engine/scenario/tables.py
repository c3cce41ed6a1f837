"""Every setting of a scenario, declared once."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import Any

from .presets import presets
from .setting import Setting, Source, setting

FORMAT = 1
DEFAULT_VESSELS = 1000

# fmt: off


@dataclass(frozen=True)
class Map:
    """Where the study takes place."""

    bathymetry: Source = setting(
        "raster", "Bathymetry",
        "A raster of the seabed in metres, such as GEBCO. It sets the study area and the shoreline.")
    temperature: Source | float | None = setting(
        "raster or number", "Sea temperature",
        "A raster with one band, or with twelve from January to December. "
        "Without it, temperature plays no part.", unit="°C")
    land: Source | None = setting(
        "polygons", "Land",
        "Land polygons, for a shoreline finer than the bathymetry's. They must show all the land on the map.")
    extent: tuple[float, ...] | None = setting(
        "extent", "Study area",
        "The part of the bathymetry to use; by default all of it. Its edge is a wall to fish and boats.")
    cell_km: float | None = setting(
        "number", "Cell size",
        "The side of a model cell. By default, whatever gives about 10,000 sea cells.",
        unit="km", low=0.001, high=500)
    bathymetry_values: str = setting(
        "choice", "Bathymetry values",
        "'elevation' if the sea is negative, 'depth' if it is positive. 'auto' tells from the values.",
        "auto", choices=("auto", "elevation", "depth"))
    seabed: Source | None = setting(
        "raster or polygons", "Seabed classes",
        "A raster of class numbers, or polygons with a class field. The species needs an affinity per class.")
    seabed_field: str = setting(
        "text", "Seabed class field",
        "The field of the seabed polygons that holds the class.", "class")
    suitability: Source | None = setting(
        "raster", "Own suitability map",
        "Your own habitat raster, from 0 to 1, with one band or twelve. "
        "It replaces depth, temperature and seabed in the affinity.")


@dataclass(frozen=True)
class Species:
    """The fish. A preset fills in every key that you leave out."""

    preset: str | None = setting(
        "choice", "Species",
        "A ready set of values for growth, habitat and mobility. Any other species setting overrides it.",
        choices=tuple(presets()))
    depletion: float | None = setting(
        "number", "Stock left today",
        "Today's spawning stock as a share of the unfished one: 0.25 is a quarter. Fishing is scaled to "
        "match it. Presets assume 0.25, unless you give a fishing mortality.", low=0.01, high=1)
    landings_t: float | None = setting(
        "number", "Landings today",
        "Today's catch of this species on the map, which sets the size of the stock. Without it or an "
        "unfished biomass, results are per 1,000 t of unfished stock.",
        unit="t/year", low=0, above_low=True, high=1e9, instead_of="unfished_biomass_t")
    unfished_biomass_t: float | None = setting(
        "number", "Unfished biomass",
        "The stock that the map would hold with no fishing. Give this or the landings.",
        unit="t", low=0, above_low=True, high=1e10, instead_of="landings_t")
    diffusivity_km2_per_year: float | None = setting(
        "number", "Mobility as diffusivity",
        "How fast fish spread: 10 for a homebody, 100,000 for a migrant, 0 for no movement at all. "
        "It often decides the answer, and presets only guess it.",
        unit="km²/year", low=0, high=1e7, instead_of="stray_km")
    stray_km: float | None = setting(
        "number", "Distance strayed in a year",
        "Mobility as the typical distance that a fish strays in a year: the square root of four times "
        "the diffusivity. Give this or the diffusivity.",
        unit="km", low=0, high=6000, instead_of="diffusivity_km2_per_year")
    depth_m: tuple[float, ...] | None = setting(
        "depth curve", "Depths of the species",
        "Shallowest, best from, best to, deepest. Affinity is 1 between the best depths and 0.01 at the "
        "limits. Without it, depth plays no part.", unit="m")
    optimal_temperature_c: float | None = setting(
        "number", "Best temperature",
        "The temperature that the species prefers, on the scale of your temperature map.",
        unit="°C", low=-3, high=45)
    temperature_tolerance_c: float | None = setting(
        "number", "Temperature tolerance",
        "This far from the best temperature, affinity is down to 0.61.", unit="°C", low=0.05, high=100)
    seabed_affinity: dict[str, float] | None = setting(
        "class values", "Affinity by seabed class",
        "How well each seabed class suits the species, such as rock = 1, mud = 0.2. "
        "The class 'other' stands for unlisted classes and unmapped seabed.")
    ecotone_km: float = setting(
        "number", "Width of seabed transitions",
        "The distance over which one seabed class blends into the next.",
        1.0, unit="km", low=0, high=100, assumed=True)
    linf_cm: float | None = setting(
        "number", "Asymptotic length",
        "L∞ of the von Bertalanffy growth curve.", unit="cm", low=0.5, high=2000)
    k_per_year: float | None = setting(
        "number", "Growth coefficient",
        "K of the von Bertalanffy growth curve.", unit="1/year", low=0.01, high=10)
    t0_years: float = setting(
        "number", "Age at length zero",
        "t0 of the von Bertalanffy growth curve.", 0.0, unit="years", low=-10, high=2, assumed=True)
    weight_a: float = setting(
        "number", "Weight coefficient",
        "a in: weight in grams = a × (length in cm)^b.", 0.01, low=1e-6, high=10, assumed=True)
    weight_b: float = setting(
        "number", "Weight exponent",
        "b in: weight in grams = a × (length in cm)^b.", 3.0, low=1, high=5, assumed=True)
    natural_mortality: float | None = setting(
        "number", "Natural mortality",
        "M, the same at all ages and places.", unit="1/year", low=0, high=10)
    maturity_length_cm: float | None = setting(
        "number", "Length at maturity",
        "Half of the fish of this length are mature. By default 0.55 of the asymptotic length.",
        unit="cm", low=0.1, high=2000, assumed=True)
    maturity_shape: float = setting(
        "number", "Sharpness of maturity",
        "The exponent of the maturity curve: the higher, the more abrupt.",
        10.0, low=0.1, high=1000, assumed=True)
    recruitment_age: int = setting(
        "integer", "Age at recruitment",
        "Fish enter the model at this age, on 1 January.", 1, unit="years", low=0, high=30, assumed=True)
    max_age: int | None = setting(
        "integer", "Oldest age",
        "The age of the plus group, or the age at which a cohort ends. "
        "By default, the age at 95 % of the asymptotic length.", unit="years", low=1, high=200, assumed=True)
    steepness: float = setting(
        "number", "Steepness",
        "The share of unfished recruitment that remains when a fifth of the spawning stock is left.",
        0.75, low=0.2, above_low=True, high=1, assumed=True)
    larval_dispersal_km: float = setting(
        "number", "Larval dispersal",
        "The typical (root mean square) distance over water from spawning to settling.",
        40.0, unit="km", low=0, high=10000, assumed=True)
    reef_attraction: float = setting(
        "number", "Reef attraction",
        "How many times denser fish are on a very large reef than around it; 1 is no attraction. "
        "Published values run from 1 to 35.", 10.0, low=1, high=1e9, assumed=True)
    reef_half_volume_m3: float = setting(
        "number", "Reef volume for half the attraction",
        "A reef of this volume has half of the full attraction.",
        100.0, unit="m³", low=0, above_low=True, high=1e9, assumed=True)
    reef_production_kg_per_m3: float = setting(
        "number", "Reef production",
        "The extra unfished stock that a cubic metre of reef supports. With 0, reefs only gather fish that "
        "are already there. It needs landings or an unfished biomass.",
        0.0, unit="kg/m³", low=0, high=1e6, assumed=True)


@dataclass(frozen=True)
class Fleet:
    """The vessels, and how they choose where to fish."""

    name: str = setting(
        "text", "Fleet name",
        "What messages, and the 'fleets' field of a reserve, call this fleet.", "fleet")
    ports: Source | None = setting(
        "points", "Ports",
        "Points, with optional fields 'name' and 'vessels'. Vessels prefer water near their port. "
        "Without ports, they reach all the map equally.")
    fishing_mortality: float = setting(
        "number", "Fishing mortality",
        "F on fully selected fish if effort were spread evenly over the fleet's ground with no reserve. "
        "If the stock left today is given too, F is rescaled to match it.",
        0.4, unit="1/year", low=0, high=50, assumed=True)
    half_catch_length_cm: float | None = setting(
        "number", "Length at half selection",
        "The gear holds half of the fish of this length. By default 0.75 of the length at maturity.",
        unit="cm", low=0.1, high=2000, assumed=True)
    selectivity_shape: float = setting(
        "number", "Sharpness of selection",
        "The exponent of the selectivity curve: the higher, the more abrupt.",
        10.0, low=0.1, high=1000, assumed=True)
    spots_searched: float = setting(
        "number", "Spots searched",
        "A vessel looks at this many random spots and fishes the best. With 1 it fishes at random.",
        5.0, low=1, high=1e6, assumed=True)
    range_km: float = setting(
        "number", "Range from port",
        "The farthest that vessels go, over water. A spot loses its appeal steadily up to this distance.",
        100.0, unit="km", low=0, above_low=True, high=20000, assumed=True)
    depth_m: tuple[float, ...] | None = setting(
        "depth range", "Depths fished",
        "Shallowest, deepest. By default, the depth limits of the species.", unit="m")
    zone: Source | None = setting(
        "polygons", "Fishing zone",
        "Polygons outside which this fleet never fishes.")
    vessels: float | None = setting(
        "number", "Vessels",
        "The size of the fleet. It scales the effort map and leaves the catch as it is. "
        "By default, the sum over the ports, or else 1,000.", low=0, above_low=True, high=1e7)
    days_at_sea: float = setting(
        "number", "Days at sea",
        "Fishing days per vessel. It scales the effort map and leaves the catch as it is.",
        200.0, unit="days/year", low=0, above_low=True, high=366, assumed=True)


@dataclass(frozen=True)
class Management:
    """The plan. Features marked `existing` are part of the baseline too."""

    reserves: Source | None = setting(
        "polygons", "Reserves",
        "Polygons closed to fishing. Optional fields: name, existing, start_year, end_year, months, "
        "fleets, compliance.")
    reefs: Source | None = setting(
        "points or polygons", "Artificial reefs",
        "Points or polygons. A reef is open to fishing unless a reserve covers it. Optional fields: name, "
        "existing, start_year, end_year, volume_m3, radius_m.")
    reef_volume_m3: float = setting(
        "number", "Reef volume",
        "The volume of a reef that has no 'volume_m3' of its own.",
        100.0, unit="m³", low=0, high=1e10, assumed=True)
    reef_radius_m: float = setting(
        "number", "Reef radius",
        "The radius of the footprint of a point reef that has no 'radius_m' of its own.",
        300.0, unit="m", low=1, high=1e5, assumed=True)


@dataclass(frozen=True)
class Run:
    """How the model runs."""

    model: str = setting(
        "choice", "Population model",
        "'age-structured' follows a whole stock that renews itself. "
        "'cohort' follows one year class through its life, for yield per recruit.",
        "age-structured", choices=("age-structured", "cohort"))
    years: int = setting(
        "integer", "Years to simulate",
        "How long the plan runs. The maps show the last year. A cohort runs for its whole life instead.",
        20, low=1, high=1000)
    steps_per_year: int = setting(
        "integer", "Steps per year",
        "More steps are more exact and slower.", 72, low=12, high=8760)
    seed: int = setting(
        "integer", "Random seed",
        "Kept with the scenario for models that draw random numbers. The present ones draw none.",
        0, low=0, high=2**31 - 1)
    note: str | None = setting(
        "text", "Note",
        "A remark that is shown with the results, such as the credits and limits of the data.")


# fmt: on


@dataclass(frozen=True)
class Scenario:
    """A checked study, as `load_scenario` returns it."""

    map: Map = field(default_factory=Map)
    species: Species = field(default_factory=Species)
    fleets: tuple[Fleet, ...] = (Fleet(),)
    management: Management = field(default_factory=Management)
    run: Run = field(default_factory=Run)


TABLES: dict[str, Any] = {"map": Map, "species": Species, "fleets": Fleet, "management": Management, "run": Run}
SETTINGS: dict[str, dict[str, Setting]] = {
    table: {each.name: replace(each.metadata["setting"], table=table, key=each.name) for each in fields(kind)}
    for table, kind in TABLES.items()
}
