"""A quick study of a small flat sea, with drawn layers."""

import numpy as np
from maps import box_km, write_scenario, write_vector

from spillover.engine import load_scenario, simulate

RANDOM = {"spots_searched": 1, "fishing_mortality": 0.4}
WEST_HALF = box_km(0, 0, 10, 20)


def run_study(folder, reserves=None, reefs=None, ports=None, fleet=RANDOM, job=simulate, sets=None, **tables):
    """A layer is a dictionary of columns, with its geometries under "shapes". `fleet` may be a list."""
    drawn = {"reserves": reserves, "reefs": reefs, "ports": ports}
    files = {key: write_vector(folder / f"{key}.gpkg", **layer).name for key, layer in drawn.items() if layer}
    fleets = fleet if isinstance(fleet, list) else [fleet]
    if ports:
        fleets = [{**fleets[0], "ports": files.pop("ports")}, *fleets[1:]]
    return job(load_scenario(write_scenario(folder, fleets=fleets, management=files, **tables), sets))


def column(result, run, name):
    return np.array([row[name] for row in result.series if row["run"] == run])


def said(result):
    return " ".join(result.summary["notes"] + result.summary["warnings"])
