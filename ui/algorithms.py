"""The toolbox's algorithms. Their ids and parameter names are public."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingParameterFile,
    QgsSettings,
)

from ..engine.scenario import InputError
from . import installer
from .algorithm import Algorithm, Job, Values
from .outputs import MapOutput
from .parameters import BY_NAME, advanced
from .runner import PYTHON_SETTING, named_python
from .text import tr

AFFINITY_MAP = MapOutput(
    "affinity",
    "Affinity",
    "How well each place suits the species, 1 being the best natural habitat. There is a band for each month, "
    "and January is shown.",
)


class Setup(Algorithm):
    command = "setup"
    title = "Set up the engine"
    about = (
        "Installs the libraries that the model needs. Run it once, before the other tools.",
        "It downloads about 200 MB from the Python Package Index, and takes about 800 MB in your QGIS profile. "
        "QGIS itself is not changed, and no administrator's rights are needed.",
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        any_file = tr("All files") + " (*)"  # the default, *.*, refuses a name with no dot
        self.add(
            advanced(
                QgsProcessingParameterFile("PYTHON", tr("Use this Python instead"), optional=True, fileFilter=any_file)
            ),
            tr(
                "An interpreter that already has the libraries, as from conda. It is checked, and nothing is installed."
            ),
        )
        self.addOutput(QgsProcessingOutputFile("ENGINE", tr("The engine's Python")))

    def work(self, given: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        chosen = self.parameterAsFile(given, "PYTHON", context)
        python = Path(chosen).absolute() if chosen else named_python()
        if python is None:
            python = installer.install(feedback)
        elif python.is_file():
            installer.check(python, feedback)
        else:
            raise InputError(tr("The interpreter {} does not exist. Choose the program itself.").format(python))
        settings = QgsSettings()
        settings.setValue(PYTHON_SETTING, str(python) if chosen else "")
        settings.sync()
        feedback.pushInfo(tr("The engine is ready."))
        return {"ENGINE": str(python)}


class Affinity(Job):
    command = "affinity"
    title = "Map the habitat (affinity)"
    about = (
        "Maps how well each place suits a species, month by month.",
        "Affinity combines depth, temperature, seabed and reefs. Undisturbed fish settle in proportion to it, so "
        "check this map against what fishers know before you simulate.",
        "Point at a field for its help. What you leave unset comes from the scenario file or the species.",
    )
    plain = ("BATHYMETRY", "TEMPERATURE", "LAND", "EXTENT", "SPECIES", "REEFS")
    more = (
        *("CELL_KM", "BATHYMETRY_VALUES", "SEABED", "SEABED_FIELD", "SUITABILITY"),
        *("DEPTH_M", "OPTIMAL_TEMPERATURE_C", "TEMPERATURE_TOLERANCE_C", "SEABED_AFFINITY", "ECOTONE_KM"),
        *(name for name in BY_NAME if name.startswith("REEF_")),
        "UNFISHED_BIOMASS_T",
    )
    maps: ClassVar = {
        "AFFINITY": AFFINITY_MAP,
        "DEPTH": MapOutput("depth", "Depth", "The depths that the model uses, in metres, positive down.", False),
        "TEMPERATURE_MAP": MapOutput(
            "temperature", "Temperature", "The temperatures that the model uses, with their gaps filled.", False
        ),
    }
    numbers: ClassVar = {
        "SEA_KM2": ("Area of sea (km²)", "sea_km2"),
        "GOOD_HABITAT_KM2": ("Area of good habitat (km²)", "good_habitat_km2"),
    }


class Simulate(Job):
    command = "simulate"
    title = "Simulate"
    about = (
        "Shows what reserves and reefs do to a fish stock and to its fishery.",
        "Choose a bathymetry, then your reserves and reefs. Scratch layers, unsaved edits and selections all work.",
        "The model settles today's fishery, and then runs it twice: with your plan, and without. Features whose "
        "'existing' field is true count in both. The maps show the last year, and the log gives the outcome in words.",
        "Point at a field for its help. What you leave unset comes from the scenario file or the species.",
        "Mobility, under the advanced parameters, often decides the answer, and the species presets only guess it. "
        "Try a lower and a higher value.",
    )
    plain = (
        *("BATHYMETRY", "TEMPERATURE", "LAND", "RESERVES", "REEFS", "PORTS"),
        *("SPECIES", "DEPLETION", "LANDINGS_T", "YEARS", "EXTENT"),
    )
    more = tuple(sorted(BY_NAME.keys() - set(plain), key=list(BY_NAME).index))
    maps: ClassVar = {
        "DENSITY_CHANGE": MapOutput(
            "density_change", "Change in fish density", "Density with the plan, less density without it."
        ),
        "EFFORT_CHANGE": MapOutput(
            "effort_change", "Change in fishing effort", "Effort with the plan, less effort without it."
        ),
        "DENSITY": MapOutput("density", "Fish density", "Tonnes per km² with the plan, over the last year."),
        "EFFORT": MapOutput("effort", "Fishing effort", "Vessel-days per km² with the plan, in the last year."),
        "CATCH": MapOutput("catch", "Catch", "Tonnes per km² caught with the plan, in the last year.", False),
        "FISHING_MORTALITY": MapOutput(
            "fishing_mortality", "Fishing mortality", "F on fully selected fish, in the last year.", False
        ),
        "AFFINITY": AFFINITY_MAP,
    }
    numbers: ClassVar = {
        "SPAWNING_BIOMASS_CHANGE_PERCENT": ("Change in spawning stock (%)", "change.spawning_biomass_percent"),
        "CATCH_CHANGE_PERCENT": ("Change in catch (%)", "change.catch_percent"),
        "WORST_YEAR_CATCH_CHANGE_PERCENT": ("Change in catch in the worst year (%)", "change.worst_year_catch_percent"),
        "SPAWNING_BIOMASS_T": ("Spawning stock with the plan (t)", "result.spawning_biomass_t"),
        "CATCH_T": ("Catch with the plan (t/year)", "result.catch_t"),
        "YIELD_PER_RECRUIT_KG": ("Yield per recruit of a cohort (kg)", "result.yield_per_recruit_kg"),
    }
