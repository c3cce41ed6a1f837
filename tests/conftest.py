import pytest


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """Tests neither read nor fill the user's own cache of baselines."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPILLOVER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
