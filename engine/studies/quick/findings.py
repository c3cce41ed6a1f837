"""What a quick job finds, and how it is saved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...report.page import Page
from ...scenario import Journal, Source
from ...scenario.setting import declared
from ..result import Result, Rows, conclude


@dataclass(frozen=True)
class Findings:
    title: str
    source: str  # the paper behind the model
    outcome: list[str]
    summary: dict[str, Any]
    tables: dict[str, Rows]
    show: Callable[[Page], None]  # adds the report's figures and tables


def conclude_quickly(
    command: str, given: Any, found: Findings, journal: Journal, out: Path | None, report: bool
) -> Result:
    settings = declared(type(given), "")
    values = {key: value for key in settings if (value := getattr(given, key)) is not None}
    options = {key: str(value) if isinstance(value, Source) else value for key, value in values.items()}

    def write(folder: Path) -> None:
        page = Page(found.title, found.source)
        page.answer(found.outcome)
        page.cautions(journal.warnings)
        found.show(page)
        page.heading("What this assumes")
        rows = [(settings[key].label, shown(value), settings[key].help) for key, value in values.items()]
        page.table(("Setting", "Value", "Meaning"), rows, numbers=range(0))
        page.items(journal.notes, "small")
        page.save(folder)

    findings = {"outcome": found.outcome, **found.summary, "options": options}
    return conclude(command, findings, journal, out, found.tables, *([write] if report else []))


def shown(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return "; ".join(map(shown, value))
    if isinstance(value, dict):
        return "; ".join(f"{key} = {shown(item)}" for key, item in value.items())
    if isinstance(value, Source):
        return value.path.name
    return f"{value:,.6g}" if isinstance(value, float) else str(value)
