"""One visit to the QGIS desktop under Xvfb. Its screenshots are left in build/screenshots."""

import base64
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import erddap
import numpy as np
import pytest
from maps import write_netcdf, write_raster

from spillover.engine.scenario.commands import COMMANDS

HERE = Path(__file__).parent
NO_TOOL = ("demo", "validate")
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
def proxy():
    """It stands in for the proxy and for the server behind it."""
    with erddap.serving() as server:
        yield server


@pytest.fixture(scope="module")
def seen(folder, plugin_zip, qgis_environment, proxy):
    (folder / "offline.ini").write_text(OFFLINE)
    write_raster(folder / "no_crs.tif", np.full((20, 20), -30), crs=None)
    axes, plane = {"lat": np.arange(13, 16), "lon": np.arange(-19, -15)}, np.ones((3, 4))
    write_netcdf(folder / "two.nc", axes, day=25 * plane, night=21 * plane)
    (folder / "ports.csv").write_text("Ports 2020;;\nNom;Longitude;Latitude\nJoal é;-16,85;14,17\n", "cp1252")
    for month in range(1, 13):
        write_raster(folder / f"sst_{month}.tif", np.full((3, 4), 15 + month), 1, "EPSG:4326", (-19, 16))
    command = [
        *("xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x1000x24"),
        *("qgis", "--nologo", "--noversioncheck", "--profiles-path", folder / "profiles é"),
        *("--globalsettingsfile", folder / "offline.ini", "--code", HERE / "desktop/drive.py"),
    ]
    variables = {"DESKTOP_FOLDER": str(folder), "DESKTOP_ZIP": str(plugin_zip), "QT_QPA_PLATFORM": "xcb"}
    variables["DESKTOP_PROXY_PORT"] = str(proxy.server_port)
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
    assert set(algorithms) >= {f"spillover:{name.split()[0]}" for name in ("setup", *COMMANDS) if name not in NO_TOOL}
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


def test_a_sublayer_twelve_files_and_a_french_table_are_read_as_chosen(seen):
    assert seen("files") == {"sublayer": pytest.approx(21), "twelve": pytest.approx([16, 27]), "ports": ["Joal é"]}


def test_the_dialog_adds_a_fleet_and_a_species_and_its_months_play_in_time(seen):
    run = seen("fleets_species_and_time")
    assert run["fleets"] == ["canoes", "trawlers"]
    assert "red-pandora: Change in fish density (t/km² per 1,000 t unfished)" in run["layers"]
    assert run["band in March 2002"] == 15


def test_a_landscape_feeds_a_simulation_and_the_reef_model_runs(seen):
    assert seen("small_tools") == {"landscape": "cohort", "reefs": pytest.approx([2.6727] * 2, abs=1e-4)}


def test_a_download_goes_through_the_proxy_of_qgis(seen, proxy):
    assert seen("download") == ["Elevation (m)", "Temperature (°C)"]
    assert proxy.seen
    assert all(path.startswith("http://") for path in proxy.seen)  # as a proxy is asked
    assert set(proxy.logins) == {"Basic " + base64.b64encode(b"awa:p@ss").decode()}


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("missing file", "gone.tif does not exist"),
        ("no sea", "There is no sea on the map"),
        ("on land", "Reserve 1 of 'layer inland.gpkg' (“Reserves”) lies wholly on land"),
        ("off the map", "lies off the map"),
        ("out of range", "“Stock left today” is 25, but must be a number from 0.01 to 1"),
        ("web tiles", "is a web map"),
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
