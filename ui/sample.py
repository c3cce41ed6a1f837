"""The Senegal sample as layers of the open project."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsRuleBasedRenderer,
    QgsSimpleFillSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QTimer

from ..engine.scenario import SAMPLE
from .text import tr

VIEW = QgsRectangle(-17.9, 13.6, -16.6, 15.0)
UTM_28N = "EPSG:32628"


def add_sample(iface: Any) -> dict[str, Any]:
    """Add the layers, and return the values that have "Simulate" run them."""
    project, folder = QgsProject.instance(), SAMPLE.parent
    was_empty = not project.mapLayers()
    land = QgsVectorLayer(str(folder / "land.gpkg"), tr("Land (GSHHG)"))
    land.setReadOnly(True)
    _draw(land, QgsFillSymbol.createSimple({"color": "#e9e2cf", "outline_color": "#8a8470", "outline_width": "0.15"}))
    drawn = {
        "PORTS": _scratch("ports", tr("Ports")),
        "REEFS": _scratch("reefs", tr("Reefs")),
        "RESERVES": _scratch("reserves", tr("Reserves")),
    }
    _draw(drawn["PORTS"], QgsMarkerSymbol.createSimple({"color": "black", "outline_color": "white", "size": "2.2"}))
    _label(drawn["PORTS"])
    _draw(drawn["REEFS"], QgsMarkerSymbol.createSimple({"name": "triangle", "color": "#00c48c", "size": "3"}))
    _draw_reserves(drawn["RESERVES"])
    depths = QgsRasterLayer(str(folder / "bathymetry.tif"), tr("Bathymetry (ETOPO1, coarse)"))
    temperatures = QgsRasterLayer(str(folder / "temperature.tif"), tr("Temperature (ocean atlas, coarse)"))
    layers = {**drawn, "LAND": land, "BATHYMETRY": depths, "TEMPERATURE": temperatures}
    group = project.layerTreeRoot().insertGroup(0, tr("Senegal example"))
    for layer in layers.values():
        project.addMapLayer(layer, False)
        node = group.addLayer(layer)
        if isinstance(layer, QgsRasterLayer):
            node.setItemVisibilityChecked(False)
            node.setExpanded(False)
    iface.setActiveLayer(depths)  # results are loaded above the active layer, and so beneath the outlines
    QTimer.singleShot(0, lambda: _zoom(iface, was_empty))  # after QGIS has fitted its view to the first layer
    return {"SCENARIO": str(SAMPLE), **{name: layer.id() for name, layer in layers.items()}}


def _scratch(name: str, title: str) -> QgsVectorLayer:
    """A copy in memory, which the user can redraw without touching the plugin's files."""
    layer = QgsVectorLayer(str(SAMPLE.parent / f"{name}.geojson")).materialize(QgsFeatureRequest())
    layer.setName(title)
    return layer


def _draw(layer: QgsVectorLayer, symbol: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _draw_reserves(layer: QgsVectorLayer) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, test, line in (
        (tr("Candidate"), 'NOT coalesce("existing", false)', "solid"),
        (tr("Existing (approximate)"), '"existing"', "dash"),
    ):
        # A dark line on a light one shows on every colour ramp.
        symbol = QgsFillSymbol.createSimple({"style": "no", "outline_color": "white", "outline_width": "0.8"})
        dark = {"style": "no", "outline_color": "#222222", "outline_width": "0.35", "outline_style": line}
        symbol.appendSymbolLayer(QgsSimpleFillSymbolLayer.create(dark))
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, test, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _label(layer: QgsVectorLayer) -> None:
    text = QgsTextFormat()
    halo = text.buffer()
    halo.setEnabled(True)
    halo.setSize(0.7)
    text.setBuffer(halo)
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.dist = "name", 1.5
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def _zoom(iface: Any, set_crs: bool) -> None:
    project = QgsProject.instance()
    if set_crs:
        project.setCrs(QgsCoordinateReferenceSystem(UTM_28N))
    to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), project.crs(), project)
    iface.mapCanvas().setExtent(to_map.transformBoundingBox(VIEW))
    iface.mapCanvas().refresh()
