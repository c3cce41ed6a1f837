"""An input file, as messages name it."""

from __future__ import annotations

from dataclasses import dataclass

from ..scenario import InputError, Source


@dataclass(frozen=True)
class InputFile:
    source: Source
    setting: str  # such as map.bathymetry

    def __str__(self) -> str:
        return f"'{self.source.path.name}' ({self.setting})"

    def require(self) -> None:
        if not self.source.path.exists():
            raise InputError(
                f"The file {self.source.path} ({self.setting}) does not exist. Check its name and folder: "
                "a path in a scenario counts from the scenario's own folder."
            )
