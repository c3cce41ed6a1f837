"""What a study is made of. Standard library only, and Python 3.9, because QGIS imports it too."""

from .journal import InputError, Journal
from .presets import RESOURCES, SAMPLE, presets
from .setting import Setting
from .source import Source
from .tables import SETTINGS, Changes, Fleet, Management, Map, Run, Scenario, Species

__all__ = [
    "RESOURCES",
    "SAMPLE",
    "SETTINGS",
    "Changes",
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
