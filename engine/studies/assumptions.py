"""Each value behind a result, with where it comes from."""

from __future__ import annotations

from typing import Any

from ..scenario import SETTINGS, Scenario, Setting, Source, presets
from ..scenario.biology import Biology
from .scenario_file import fleet_tables


def assumptions(scenario: Scenario, biology: Biology) -> list[dict[str, Any]]:
    species, has_reefs = scenario.species, scenario.management.reefs is not None
    preset = presets().get(species.preset or "")
    rows = []
    for key, setting in SETTINGS["species"].items():
        unused = (key.startswith("reef_") and not has_reefs) or (key == "ecotone_km" and not scenario.map.seabed)
        if not unused and key != "preset":
            given = getattr(species, key)
            from_preset = preset and key in preset.values and setting.check(preset.values[key]) == given
            source = preset.sources[key] if preset and from_preset else None
            rows.append(_row("species", setting, given, getattr(biology, key, None), source))
    for table, fleet in zip(fleet_tables(scenario), scenario.fleets):
        for key, setting in SETTINGS["fleets"].items():
            unused = (key == "range_km" and not fleet.ports) or (key == "fishing_mortality" and bool(species.depletion))
            if not unused and key != "name":
                derived = biology.half_catch_length_cm(fleet) if key == "half_catch_length_cm" else None
                rows.append(_row(table, setting, getattr(fleet, key), derived))
    for key, setting in SETTINGS["management"].items() if has_reefs else ():
        rows.append(_row("management", setting, getattr(scenario.management, key), None))
    return [row for row in rows if row["value"] is not None and not isinstance(row["value"], Source)]


def _row(table: str, setting: Setting, given: Any, derived: Any, source: str | None = None) -> dict[str, Any]:
    value = derived if given is None else given
    guessed = setting.assumed and given == setting.default
    return {
        "setting": f"{table}.{setting.key}",
        "label": setting.label,
        "value": list(value) if isinstance(value, tuple) else value,
        "unit": setting.unit,
        "source": source or ("assumption: the default" if guessed else "the scenario"),
    }
