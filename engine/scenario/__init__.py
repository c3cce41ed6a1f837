"""What a study is made of. Standard library only, and Python 3.9, because QGIS imports it too."""

from .journal import InputError, Journal
from .presets import RESOURCES, SAMPLE, presets
from .setting import Setting, Source
from .tables import SETTINGS, Fleet, Management, Map, Run, Scenario, Species

__all__ = [
    "RESOURCES",
    "SAMPLE",
    "SETTINGS",
    "Fleet",
    "InputError",
    "Journal",
    "Management",
    "Map",
    "Run",
    "Scenario",
    "Setting",
    "Source",
    "Species",
    "presets",
]
