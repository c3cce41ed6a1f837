"""How a run speaks to its user: errors, warnings, notes and progress."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import Any

Listener = Callable[[dict[str, Any]], None]


class InputError(ValueError):
    """Something the user can mend. The message names the file or setting, the cause and the remedy."""


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word closest to a mistyped one, or else all of them."""
    known = list(known)
    close = get_close_matches(word.lower(), known, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(known)}."


class Journal:
    """Keeps a run's notes and warnings, and passes them and its progress to a listener."""

    def __init__(self, listener: Listener | None = None) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._listener = listener

    def note(self, text: str) -> None:
        """Something that was inferred or filled in."""
        self._keep(self.notes, "note", text)

    def warn(self, text: str) -> None:
        """Something that could make the answer misleading."""
        self._keep(self.warnings, "warning", text)

    def progress(self, percent: float, text: str) -> None:
        if self._listener:
            self._listener({"event": "progress", "percent": round(percent, 1), "text": text})

    def _keep(self, kept: list[str], event: str, text: str) -> None:
        if text not in kept:
            kept.append(text)
            if self._listener:
                self._listener({"event": event, "text": text})
