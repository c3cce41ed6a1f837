"""Run by `make qgis`, inside QGIS: start the plugin and open the Senegal example."""

import qgis.utils
from qgis.PyQt.QtCore import QTimer

if qgis.utils.loadPlugin("spillover"):
    qgis.utils.startPlugin("spillover")
QTimer.singleShot(0, qgis.utils.plugins["spillover"].menu.open_sample)
