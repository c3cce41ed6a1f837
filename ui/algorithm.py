"""What the algorithms share: an `Algorithm` speaks to the user, and a `Job` runs an engine command."""

from __future__ import annotations

import json
import shutil
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterDestination,
)
from qgis.PyQt.QtGui import QIcon

from ..engine.scenario import InputError
from . import outputs, overrides
from .child import Cancelled
from .parameters import BY_NAME, advanced, parameter
from .runner import find_python, run_engine
from .text import icon, icon_path, tr, with_labels

Values = dict[str, Any]


class Algorithm(QgsProcessingAlgorithm):
    command: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[tuple[str, ...]]  # paragraphs

    def name(self) -> str:
        return self.command

    def displayName(self) -> str:
        return tr(self.title)

    def shortDescription(self) -> str:
        return tr(self.about[0])

    def shortHelpString(self) -> str:
        return "\n".join(map(tr, self.about))

    def icon(self) -> QIcon:
        return icon(self.command)

    def svgIconPath(self) -> str:
        return icon_path(self.command)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def add(self, made: Any, help_text: str) -> None:
        made.setHelp(help_text)
        self.addParameter(made)

    def processAlgorithm(self, given: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        try:
            return self.work(given, context, feedback)
        except Cancelled:
            return {}
        except InputError as error:
            message = with_labels(str(error))
        raise QgsProcessingException(message)

    def work(self, given: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        raise NotImplementedError


class Job(Algorithm):
    plain: ClassVar[tuple[str, ...]]  # parameter names, in the dialog's order
    more: ClassVar[tuple[str, ...]]  # the advanced ones
    maps: ClassVar[dict[str, outputs.MapOutput]]  # the first is loaded on top
    numbers: ClassVar[dict[str, tuple[str, str]]]  # label, and the place in summary.json

    def initAlgorithm(self, configuration: Any = None) -> None:
        for name in self.plain:
            self.addParameter(parameter(name))
        self.add(
            QgsProcessingParameterFile(
                "SCENARIO", tr("Scenario file"), optional=True, fileFilter=tr("Scenarios") + " (*.toml)"
            ),
            tr("A saved study, such as the scenario.toml of earlier results. Only what you set here overrides it."),
        )
        for name in self.more:
            self.addParameter(advanced(parameter(name)))
        self.add(
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Results folder"), optional=True),
            tr("Every map, the numbers, and a scenario that reruns the study. A temporary one goes when QGIS closes."),
        )
        for name, each in self.maps.items():
            made = QgsProcessingParameterRasterDestination(name, tr(each.label), None, True, each.by_default)
            self.add(made, tr(each.help))
        self.addOutput(QgsProcessingOutputString("OUTCOME", tr("The outcome in words")))
        self.addOutput(QgsProcessingOutputFile("SUMMARY", tr("Summary (JSON)")))
        for name, (label, _) in self.numbers.items():
            self.addOutput(QgsProcessingOutputNumber(name, tr(label)))

    def checkParameterValues(self, given: Values, context: QgsProcessingContext) -> tuple[bool, str]:
        """QGIS's own check says only that a value is incorrect, so ours comes first."""
        try:
            self._check(given, context)
        except InputError as error:
            return False, with_labels(str(error))
        choices = {name: 0 for name in given if name in BY_NAME and BY_NAME[name].kind == "choice"}  # names too
        return super().checkParameterValues({**given, **choices}, context)

    def _check(self, given: Values, context: QgsProcessingContext) -> Path:
        overrides.plain_values(self, given, context)
        layers = overrides.layers(self, given, context)
        if "BATHYMETRY" not in layers and not self.parameterAsFile(given, "SCENARIO", context):
            raise InputError(tr("Choose a bathymetry raster, or a scenario file that names one."))
        return find_python()

    def work(self, given: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        python = self._check(given, context)
        paths = outputs.destinations(self, given, context)
        folder = Path(self.parameterAsFileOutput(given, "OUTPUT", context) or outputs.scratch_folder())
        scratch = outputs.scratch_folder()
        try:
            scenario = self.parameterAsFile(given, "SCENARIO", context)
            if not scenario:
                scenario = scratch / "scenario.toml"
                scenario.write_text('[species]\npreset = "thiof"\n', encoding="utf-8")
            options = overrides.set_options(self, given, context, scratch)
            run_engine(python, [self.command, Path(scenario).absolute(), f"--out={folder}", *options], feedback)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        maps = outputs.deliver(self.maps, folder, paths, summary, context)
        for paragraph in filter(None, [summary["note"], " ".join(summary["outcome"])]):
            feedback.pushInfo("")
            feedback.pushInfo(paragraph)
        feedback.pushInfo("")
        numbers = {name: _look_up(summary, place) for name, (_, place) in self.numbers.items()}
        files = {"OUTPUT": str(folder), "SUMMARY": str(folder / "summary.json")}
        return {**files, **maps, **numbers, "OUTCOME": " ".join(summary["outcome"])}


def _look_up(summary: Any, place: str) -> Any:
    for key in place.split("."):
        summary = summary.get(key)
    return summary
