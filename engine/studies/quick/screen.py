"""The quick models of harvesting in patches."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...scenario import InputError, Journal
from ...scenario.commands import COMMANDS
from ...scenario.journal import Listener, nearest
from ...scenario.options import checked
from ..folder import checked_folder
from ..result import Result
from . import reefs
from .findings import Findings, conclude_quickly

MODELS: dict[str, Callable[[Any, Journal], Findings]] = {"reefs": reefs.screen}


def screen(
    model: str, out: str | Path | None = None, progress: Listener | None = None, *, report: bool = True, **options: Any
) -> Result:
    """Run a quick model by its name. Its options are those of ``spillover screen MODEL --help``."""
    if model not in MODELS:
        raise InputError(f"There is no quick model '{model}'. {nearest(model, MODELS)}")
    command = f"screen {model}"
    given: Any = checked(COMMANDS[command].options or object, options)
    folder, journal = checked_folder(out, []), Journal(progress)
    return conclude_quickly(command, given, MODELS[model](given, journal), journal, folder, report)
