"""A folder of results, which appear whole or not at all and never replace a file of the user's."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..scenario import InputError

SUMMARY = "summary.json"


def check_folder(out: Path, names: Iterable[str]) -> set[str]:
    """Refuse a folder that cannot take these files. Return the files that earlier runs wrote there."""
    nearest = next(folder for folder in (out, *out.resolve().parents) if os.path.lexists(folder))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        fault = "cannot be written to" if nearest.is_dir() else "is a file, not a folder"
        raise InputError(f"The results cannot go to {out}: {nearest} {fault}. Choose another folder.")
    try:
        earlier = json.loads((out / SUMMARY).read_text(encoding="utf-8-sig"))
        ours = {*earlier["files"], *earlier["earlier_files"]}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        ours = set()
    for name in (*names, SUMMARY):
        if os.path.lexists(out / name) and (name not in ours or (out / name).is_dir()):
            raise InputError(
                f"The results would replace {out / name}, which Spillover did not write. "
                "Choose another folder, or move that file."
            )
    return {name for name in ours if isinstance(name, str) and (out / name).is_file()}


def publish(out: Path, summary: dict[str, Any], write: Callable[[Path], None]) -> None:
    """Let `write` fill a staging folder, then move its files and the summary into `out`."""
    made = [folder for folder in (out / "inputs", out, *out.resolve().parents) if not folder.exists()]
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=out) as staging:
            new, old = Path(staging, "new"), Path(staging, "old")
            new.mkdir()
            write(new)
            names = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file())
            earlier = check_folder(out, names)
            summary.update(files=[*names, SUMMARY], earlier_files=sorted(earlier - {*names, SUMMARY}))
            text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False)
            (new / SUMMARY).write_text(text + "\n", encoding="utf-8")
            _swap([*names, SUMMARY], new, out, old)
    except BaseException as error:
        for folder in made:
            if folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()
        if isinstance(error, OSError):
            raise InputError(
                f"The results cannot be written to {out} ({error}). Close any earlier results that are open "
                "in QGIS or a spreadsheet, free some disk space, or choose another folder."
            ) from error
        raise


def _swap(names: list[str], new: Path, out: Path, old: Path) -> None:
    """Set the earlier files aside and move the new ones in. Any failure undoes every move."""
    # GDAL keeps a map's statistics in a side file, which would mislead a style of the new map.
    stale = names + [f"{name}.aux.xml" for name in names if name.endswith(".tif")]
    moves = [(out / name, old / name) for name in reversed(dict.fromkeys(stale)) if (out / name).exists()]
    moves += [(new / name, out / name) for name in names]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            done.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                shutil.move(target, source)
        raise
