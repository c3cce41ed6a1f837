from functools import partial

import pytest
from maps import write_scenario
from studies import run_study

from spillover.engine import affinity


@pytest.fixture
def study(tmp_path):
    return partial(run_study, tmp_path)


@pytest.fixture
def mapped(tmp_path):
    def run(elevation=None, species=(), **settings):
        return affinity(write_scenario(tmp_path, elevation, map=settings, species=dict(species)))

    return run
