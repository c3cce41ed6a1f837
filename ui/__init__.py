"""The QGIS side. Python 3.9, and of the engine it imports `engine.scenario` alone."""
