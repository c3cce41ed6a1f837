"""One report that redraws the figures of the source papers."""

from __future__ import annotations

from pathlib import Path

from ...report.page import Page
from ...scenario import Journal
from ...scenario.journal import Listener
from ..folder import checked_folder
from ..result import Result, conclude
from . import brochier, shadys


def validate(out: str | Path | None = None, progress: Listener | None = None, *, report: bool = True) -> Result:
    """Run the papers' experiments. With a report, each figure is also saved as a PNG file."""
    folder, journal = checked_folder(out, []), Journal(progress)
    papers = {"shadys": shadys.reproduce(journal.part(0, 90)), "brochier": brochier.reproduce()}

    def write(folder: Path) -> None:
        page = Page("The source papers, redrawn", "Synthetic seas and invented fish")
        for found in papers.values():
            page.heading(found.title)
            page.text(found.source, "small")
            page.items(found.outcome)
            found.show(page)
        page.save(folder)

    journal.progress(90, "Drawing the figures")
    findings = {
        "outcome": [sentence for found in papers.values() for sentence in found.outcome],
        **{name: found.summary for name, found in papers.items()},
    }
    tables = {name: rows for found in papers.values() for name, rows in found.tables.items()}
    return conclude("validate", findings, journal, folder, tables, *([write] if report else []))
