"""The toolbox's algorithms, group by group. Their ids and parameter names are public."""

from . import plan, prepare, quick

ALGORITHMS = (*prepare.ALGORITHMS, *plan.ALGORITHMS, *quick.ALGORITHMS)
