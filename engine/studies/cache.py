"""Settled baselines kept on disk, so that the next plan on the same fishery starts at once."""

from __future__ import annotations

import contextlib
import hashlib
import os
import sys
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import model
from ..model.run import Start

MOST_BYTES = 200e6


def cached_start(inputs: object, settle: Callable[[], Start]) -> Start:
    """`inputs` must hold all that `settle` depends on. A cache that cannot be used is passed over."""
    digest = hashlib.sha256()
    for source in sorted(Path(model.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    _digest(inputs, digest)
    path = cache_folder() / f"baseline-{digest.hexdigest()[:32]}.npz"
    with contextlib.suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        with path.open("rb") as file, np.load(file) as stored:
            start = Start(**{each.name: stored[each.name][()] for each in fields(Start)})
        path.touch()
        return start
    start = settle()
    with contextlib.suppress(OSError):
        _store(start, path)
    return start


def cache_folder() -> Path:
    if chosen := os.environ.get("SPILLOVER_CACHE"):
        return Path(chosen)
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches/spillover"
    base = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(base) / "spillover"


def _digest(value: Any, digest: Any) -> None:
    if is_dataclass(value):
        value = (type(value).__name__, *(getattr(value, each.name) for each in fields(value)))
    if isinstance(value, (tuple, list)):
        digest.update(f"[{len(value)}".encode())
        for item in value:
            _digest(item, digest)
    elif isinstance(value, np.ndarray):
        digest.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
    else:
        digest.update(f"{value!r},".encode())


def _store(start: Start, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, partial = tempfile.mkstemp(prefix="baseline-", suffix=".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            np.savez(file, **{each.name: getattr(start, each.name) for each in fields(Start)})
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
    kept = 0
    for entry in sorted(path.parent.glob("baseline-*"), key=lambda entry: -entry.stat().st_mtime):
        kept += entry.stat().st_size
        if kept > MOST_BYTES and entry != path and entry.suffix in (".npz", ".part"):
            entry.unlink()
