"""The plugin's menu, and its offer to set the engine up."""

from __future__ import annotations

import contextlib
from typing import Any

from qgis.core import Qgis
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt
from qgis.PyQt.QtWidgets import QAction, QPushButton

from ..engine.scenario import InputError
from .animation import show_time
from .runner import find_python, signals
from .sample import add_sample
from .text import icon, tr
from .toolbox.plan import Simulate
from .toolbox.prepare import Affinity, Download, Setup

NAME = "&Spillover"


class Menu(QObject):
    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self._offer: Any = None
        self._dialogs: list[Any] = []
        self._actions = [self._action("spillover", tr("Open the Senegal example"), self.open_sample)]
        for kind in (Simulate, Affinity, Download, Setup):
            self._actions.append(
                self._action(kind.picture, tr(kind.title) + "…", lambda name=kind.command: self.open_dialog(name))
            )
        signals.engine_missing.connect(self._offer_setup, Qt.ConnectionType.QueuedConnection)
        iface.mapCanvas().temporalRangeChanged.connect(self._show_time)

    def _show_time(self) -> None:
        show_time(self._iface.mapCanvas().temporalRange())

    def _action(self, picture: str, text: str, slot: Any) -> QAction:
        action = QAction(icon(picture), text, self)
        action.triggered.connect(lambda: slot())
        self._iface.addPluginToMenu(NAME, action)
        return action

    def remove(self) -> None:
        signals.engine_missing.disconnect(self._offer_setup)
        self._iface.mapCanvas().temporalRangeChanged.disconnect(self._show_time)
        self._withdraw_offer()
        for action in self._actions:
            self._iface.removePluginMenu(NAME, action)
        for dialog in self._dialogs:
            if not sip.isdeleted(dialog):
                dialog.close()

    def open_sample(self) -> None:
        self.open_dialog(Simulate.command, add_sample(self._iface))
        with contextlib.suppress(InputError):
            find_python()  # offers the set-up if it is needed

    def open_dialog(self, command: str, values: dict[str, Any] | None = None) -> Any:
        import processing

        dialog = processing.createAlgorithmDialog(f"spillover:{command}", values or {})
        self._dialogs = [each for each in self._dialogs if not sip.isdeleted(each)] + [dialog]
        dialog.show()
        return dialog

    def _offer_setup(self) -> None:
        self._withdraw_offer()
        bar = self._iface.messageBar()
        self._offer = bar.createMessage("Spillover", tr("The engine is not set up yet. It needs a download of 200 MB."))
        button = QPushButton(tr(Setup.title))
        button.clicked.connect(self._set_up)
        self._offer.layout().addWidget(button)
        bar.pushWidget(self._offer, Qgis.MessageLevel.Warning, 0)

    def _set_up(self) -> None:
        self._withdraw_offer()
        self.open_dialog(Setup.command).runButton().click()

    def _withdraw_offer(self) -> None:
        if self._offer is not None and not sip.isdeleted(self._offer):
            self._iface.messageBar().popWidget(self._offer)
        self._offer = None
