"""One visit to the QGIS desktop under Xvfb. Its screenshots are left in build/screenshots."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from maps import write_raster

HERE = Path(__file__).parent
OFFLINE = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("bureau à Joal")


@pytest.fixture(scope="module")
def seen(folder, plugin_zip, qgis_environment):
    (folder / "offline.ini").write_text(OFFLINE)
    write_raster(folder / "no_crs.tif", np.full((20, 20), -30), crs=None)
    command = [
        *("xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x1000x24"),
        *("qgis", "--nologo", "--noversioncheck", "--profiles-path", folder / "profiles é"),
        *("--globalsettingsfile", folder / "offline.ini", "--code", HERE / "desktop/drive.py"),
    ]
    variables = {"DESKTOP_FOLDER": str(folder), "DESKTOP_ZIP": str(plugin_zip), "QT_QPA_PLATFORM": "xcb"}
    with subprocess.Popen(command, env={**qgis_environment, **variables}, start_new_session=True) as process:
        try:
            process.wait(420)
        except BaseException:
            os.killpg(process.pid, signal.SIGTERM)
            raise
    pictures = HERE.parents[1] / "build/screenshots"
    pictures.mkdir(parents=True, exist_ok=True)
    for picture in folder.glob("*.png"):
        shutil.copy(picture, pictures)
    scenes = json.loads((folder / "seen.json").read_text())

    def scene(name):
        assert "failed" not in scenes[name], scenes[name]["failed"]
        return scenes[name]

    return scene


def test_every_algorithm_has_an_icon_and_every_parameter_has_help(seen):
    algorithms = seen("install")
    assert set(algorithms) == {"spillover:setup", "spillover:affinity", "spillover:simulate"}
    for algorithm in algorithms.values():
        assert algorithm["has_icon"]
        assert [name for name, text in algorithm["help"].items() if not text] == []


def test_the_button_in_the_message_bar_sets_up_the_engine(seen):
    assert not seen("set_up")["installed_unasked"]
    assert "The engine is ready." in seen("set_up")["log"]


def test_the_dialog_runs_the_sample_as_its_scenario_says(seen):
    run = seen("sample_in_dialog")
    assert run["summary"]["outcome"][1] in run["log"]
    assert run["summary"]["grid"]["cell_km"] == 1
    assert run["summary"]["baseline"]["catch_t"] == pytest.approx(1000, rel=0.005)
    assert run["change"] == run["summary"]["change"]["spawning_biomass_percent"] > 0


def test_layers_come_styled_in_order_with_their_units(seen):
    layers = seen("sample_in_dialog")["layers"]
    assert list(layers) == [
        "Change in fish density (t/km²)",
        "Change in fishing effort (vessel-days/km²/year)",
        "Fish density (t/km²)",
        "Fishing effort (vessel-days/km²/year)",
        "Affinity (1 = best natural habitat)",
    ]
    for name, (low, high) in layers.items():
        assert high > 0
        assert low == (-high if name.startswith("Change") else 0)


def test_a_map_that_was_not_made_is_not_loaded(seen):
    assert seen("affinity_in_dialog") == ["Affinity (1 = best natural habitat)", "Depth (m)"]


def test_scratch_layers_unsaved_edits_and_selections_count(seen):
    assert seen("edits") == pytest.approx({"scratch, unsaved": 100, "file, unsaved": 250, "selected": 150})


def test_a_crs_or_nodata_set_on_the_layer_counts(seen):
    assert seen("layer_settings")["crs"] == "EPSG:32628"
    assert 0 < seen("layer_settings")["nodata"] < 0.6 * seen("layer_settings")["plain"]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("missing file", "gone.tif does not exist"),
        ("no sea", "There is no sea on the map"),
        ("on land", "Reserve 1 of 'layer inland.gpkg' (“Reserves”) lies wholly on land"),
        ("off the map", "lies off the map"),
        ("out of range", "“Stock left today” is 25, but must be a number from 0.01 to 1"),
        ("in the dialog", "lies off the map"),
    ],
)
def test_bad_input_gets_one_clear_message(seen, folder, fault, words):
    message = seen("refusals")[fault]
    assert message.count(words) == 1
    assert "Traceback" not in message
    assert not (folder / "refused").exists()


def test_cancel_leaves_no_process_layer_or_file(seen, folder):
    cancel = seen("cancel")
    assert len(cancel["during"]) == len(cancel["before"]) + 1
    assert cancel["after"] == cancel["before"]
    assert not any(Path("/proc", pid).exists() for pid in set(cancel["during"]) - set(cancel["before"]))
    assert cancel["new_layers"] == 0
    assert not (folder / "cancelled").exists()


def test_the_plugin_unloads_and_never_loaded_the_engines_libraries(seen):
    assert seen("unload") == {"provider": False, "menu": [], "foreign": []}
