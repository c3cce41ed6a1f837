"""Write docs/settings.md from the declaration of the settings and the species presets."""

from __future__ import annotations

from pathlib import Path

from spillover.engine.scenario import SETTINGS, Setting, presets
from spillover.engine.scenario.tables import TABLES

PAGE = Path(__file__).resolve().parents[1] / "docs" / "settings.md"
INTRODUCTION = """\
# Settings

<!-- Written by tools/settings_page.py. Edit engine/scenario/tables and resources/species.json instead. -->

Every key of a [scenario file](scenarios.md). In the toolbox, a parameter's name is the key in capitals, except
for `SPECIES` (`species.preset`), `SPECIES_NAME`, `FLEET_NAME` and `FLEET_DEPTH_M`. Those of a second fleet start
with `FLEET2_`. A default marked * is an assumption.
"""


def page() -> str:
    lines = [INTRODUCTION]
    for table, settings in SETTINGS.items():
        header = f"[[{table}]]" if table == "fleets" else f"[{table}]"
        lines += [f"## `{header}`\n", f"{TABLES[table].__doc__}\n"]
        lines += ["| Key | In the dialog | Meaning | Values | Default |", "|---|---|---|---|---|"]
        lines += [*map(_row, settings.values()), ""]
    lines += ["## Species presets\n"]
    for name, preset in presets().items():
        lines += [f"### `{name}`: {preset.label}\n", "| Key | Value | Source |", "|---|---|---|"]
        lines += [*(f"| `{key}` | {value} | {preset.sources[key]} |" for key, value in preset.values.items()), ""]
    return "\n".join(lines)


def _row(setting: Setting) -> str:
    default = f"{setting.default:g}" if isinstance(setting.default, float) else setting.default
    mark = "\\*" if setting.assumed else ""
    values = setting.allowed + (f" ({setting.unit})" if setting.unit else "")
    cells = (f"`{setting.key}`", setting.label, setting.help, values, f"{'' if default is None else default}{mark}")
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
