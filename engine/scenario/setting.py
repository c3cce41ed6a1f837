"""What one setting is, and how a value is checked against it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .journal import InputError, nearest

FILE_KINDS = ("raster", "raster or number", "polygons", "points", "points or polygons", "raster or polygons")
LAYER_MARK = "|layername="


@dataclass(frozen=True)
class Source:
    """A map file, and the layer within it if it has several."""

    path: Path
    layer: str | None = None

    def __str__(self) -> str:
        return self.path.as_posix() + (LAYER_MARK + self.layer if self.layer else "")


@dataclass(frozen=True)
class Setting:
    """The one declaration behind validation, the Processing dialog and the manual."""

    kind: str
    label: str
    help: str
    default: Any = None
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False  # the lower bound itself is not allowed
    choices: tuple[str, ...] = ()
    instead_of: str = ""  # another key of the same table that says the same thing
    assumed: bool = False  # the default is a guess about fish or fishers, not a convention
    table: str = ""
    key: str = ""

    @property
    def name(self) -> str:
        return f"{self.table}.{self.key}"

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.kind in ("number", "integer"):
            noun = "a whole number" if self.kind == "integer" else "a number"
            low, high = f"{self.low:,.10g}", f"{self.high:,.10g}"
            return f"{noun} above {low}, up to {high}" if self.above_low else f"{noun} from {low} to {high}"
        return {
            "choice": "one of " + ", ".join(self.choices),
            "text": "text",
            "extent": "four numbers: west, south, east, north",
            "depth curve": "four depths in rising order: shallowest, best from, best to, deepest",
            "depth range": "two depths in rising order: shallowest, deepest",
            "class values": "a value from 0 to 1 for each class, such as { rock = 1, mud = 0.2 }",
            "raster or number": "a raster file, or a number from -3 to 45",
        }.get(self.kind, f"a file ({self.kind})")

    def check(self, value: Any, folder: Path = Path()) -> Any:
        """The value in its working form. Paths count from `folder`."""
        checked = self._convert(value, folder)
        if checked is not None:
            return checked
        message = f"{self.name} ({self.label}) is {value!r}, but must be {self.allowed}."
        if self.kind == "choice" and (hint := nearest(str(value), self.choices)).startswith("Did"):
            message += " " + hint
        elif isinstance(value, str) and self.kind in ("number", "integer"):
            message += " Write it without quotes, and with a point for decimals."
        raise InputError(message)

    def _convert(self, value: Any, folder: Path) -> Any:
        if self.kind in ("number", "integer"):
            return self._number(value)
        if self.kind == "raster or number" and _is_number(value):
            return float(value) if -3 <= value <= 45 else None
        if self.kind in FILE_KINDS:
            return _source(value, folder)
        if self.kind == "choice":
            word = str(value).strip().lower()
            return word if word in self.choices else None
        if self.kind == "text":
            return value if isinstance(value, str) else None
        if self.kind == "class values":
            fits = isinstance(value, dict) and all(_is_number(v) and 0 <= v <= 1 for v in value.values())
            return {str(k): float(v) for k, v in value.items()} if fits else None
        return self._numbers(value)

    def _number(self, value: Any) -> float | None:
        if not _is_number(value) or not self.low <= value <= self.high:
            return None
        if self.above_low and value == self.low:
            return None
        if self.kind == "integer":
            return int(value) if value == int(value) else None
        return float(value)

    def _numbers(self, value: Any) -> tuple[float, ...] | None:
        count = 2 if self.kind == "depth range" else 4
        if not isinstance(value, (list, tuple)) or len(value) != count or not all(map(_is_number, value)):
            return None
        numbers = [float(number) for number in value]
        if self.kind == "extent":
            fits = numbers[0] < numbers[2] and numbers[1] < numbers[3]
        else:
            fits = numbers == sorted(numbers) and 0 <= numbers[0] < numbers[-1]
        return tuple(numbers) if fits else None


def setting(kind: str, label: str, help: str, default: Any = None, **more: Any) -> Any:
    """Declare a dataclass field as a setting."""
    return field(default=default, metadata={"setting": Setting(kind, label, help, default, **more)})


def _is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 1e300


def _source(value: Any, folder: Path) -> Source | None:
    if not isinstance(value, (str, Path, Source)) or not str(value).strip() or "\0" in str(value):
        return None
    name, _, layer = str(value).partition(LAYER_MARK)
    path = folder / name
    if name.startswith(("~/", "~\\")):
        path = Path.home() / name[2:]
    elif not path.exists():  # a scenario written on Windows, opened elsewhere
        path = folder / name.replace("\\", "/")
    return Source(path.resolve(), layer or None)
