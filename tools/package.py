"""Stage the plugin in build/plugin/spillover, and zip it as dist/spillover-VERSION.zip."""

from __future__ import annotations

import configparser
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = ("__init__.py", "plugin.py", "metadata.txt", "LICENSE", "README.md", "docs", "engine", "resources", "ui")


def package(stage: Path, dist: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    plugin = stage / "spillover"
    shutil.rmtree(plugin, ignore_errors=True)
    plugin.mkdir(parents=True)
    for name in SHIPPED:
        if (ROOT / name).is_dir():
            litter = shutil.ignore_patterns("__pycache__", ".*", "*.aux.xml", "*-wal", "*-shm")
            shutil.copytree(ROOT / name, plugin / name, ignore=litter)
        else:
            shutil.copy2(ROOT / name, plugin)
    base = dist / f"spillover-{metadata['general']['version']}"
    return Path(shutil.make_archive(str(base), "zip", stage, "spillover"))


if __name__ == "__main__":
    print(package(ROOT / "build" / "plugin", ROOT / "dist").relative_to(ROOT))
