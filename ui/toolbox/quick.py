"""The algorithms that need no simulation."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from ...engine.scenario import Setting
from ...engine.scenario.commands import COMMANDS, Command
from ..algorithm import Job
from ..overrides import Form

MODELS = tuple(name.split()[1] for name in COMMANDS if name.startswith("screen "))


class Quick(Job):
    section, picture = "quick", "quick"


class Screen(Quick):
    command = "screen"
    title = "Any quick model, by name"
    about = (
        "Runs one of the quick models with its options as text, for batches that mix them.",
        "Each model also has a tool of its own, with a field for each option.",
    )

    @property
    def declared(self) -> Command:
        return replace(COMMANDS["screen reefs"], options=None)

    @property
    def settings(self) -> dict[str, Setting]:
        return {
            "MODEL": Setting("choice", "Model", "Which quick model to run.", MODELS[0], choices=MODELS, key="model"),
            "OPTIONS": Setting("text", "Options", "Such as: reef_volume=8; production=0", key="options"),
        }

    def words(self, form: Form, scratch: Path) -> list[str]:
        pairs = [each.partition("=") for each in form.values.get("OPTIONS", "").split(";") if each.strip()]
        options = [f"--set={key.strip()}={value}" for key, _, value in pairs]
        return ["screen", form.values.get("MODEL", MODELS[0]), *options]


class ScreenReefs(Quick):
    command = "screen reefs"
    title = "Reefs inside or outside a reserve"
    about = (
        "Compares reefs in a reserve with reefs in the fished area, in two patches and with open access.",
        "It gives the equilibria, their stability and the best reef volume. The defaults are the example of "
        "Brochier et al. (2015), not estimates for any stock. Any consistent units will do.",
    )
    numbers: ClassVar = {
        "LANDINGS_INSIDE": ("Landings with reefs inside", "inside.aggregated.landings"),
        "LANDINGS_OUTSIDE": ("Landings with reefs outside", "outside.aggregated.landings"),
        "BEST_VOLUME_INSIDE": ("Best reef volume inside", "inside.best_volume"),
    }


ALGORITHMS = (ScreenReefs, Screen)
