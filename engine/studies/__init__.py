"""Whole jobs: from a scenario, through the maps and the model, to a folder of results."""
