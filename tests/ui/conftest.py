"""Real QGIS, in empty profiles, with the plugin installed from its zip."""

import os
import shutil

import pytest
from package import package


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip")
    return package(folder / "stage", folder)


@pytest.fixture(scope="session")
def qgis_environment(tmp_path_factory):
    missing = [name for name in ("qgis", "qgis_process", "xvfb-run") if not shutil.which(name)]
    if missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{missing} not found: `make test` installs them")
    runtime = tmp_path_factory.mktemp("runtime")
    runtime.chmod(0o700)
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "SPILLOVER", "VIRTUAL"))}
    # QGIS takes its standard library from the first python3 on the path, which must be the system's.
    return {**kept, "PATH": "/usr/bin:/bin:" + os.environ["PATH"], "XDG_RUNTIME_DIR": str(runtime), "LC_ALL": "C.UTF-8"}
