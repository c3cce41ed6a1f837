"""What a plan changes, in numbers."""

from __future__ import annotations

from typing import Any

from .history import History

NO_CHANGE = 0.05  # per cent


def changes(baseline: History, result: History) -> dict[str, Any]:
    """In per cent of the baseline: in the last year, or over a cohort's life. None where that is zero."""
    change: dict[str, Any] = {
        f"{name}_percent": percent(*(run.final(run.column(f"{name}_t")) for run in (result, baseline)))
        for name in ("spawning_biomass", "biomass", "catch")
    }
    yearly = [percent(after, before) for after, before in zip(result.column("catch_t"), baseline.column("catch_t"))]
    known = [value for value in yearly if value is not None]
    change.update(worst_year=None, worst_year_catch_percent=None, catch_recovers_in_year=None)
    if known and not result.is_cohort:
        change.update(worst_year=yearly.index(min(known)) + 1, worst_year_catch_percent=min(known))
        short = [year for year, value in enumerate(yearly, start=1) if value is not None and value < -NO_CHANGE]
        recovers = max(short, default=0) + 1
        change["catch_recovers_in_year"] = recovers if recovers <= len(yearly) else None
    return change


def by_port(baseline: History, result: History) -> list[dict[str, Any]]:
    """Who gains and who loses. A fleet with no ports has one, with no name."""
    rows = []
    for fleet, port in baseline.ports:
        before, after = (run.final(run.ports[fleet, port]).tolist() for run in (baseline, result))
        rows.append(
            {
                "fleet": fleet,
                "port": port,
                "baseline_catch_t": before[0],
                "catch_t": after[0],
                "catch_change_percent": percent(after[0], before[0]),
                "baseline_distance_km": before[2] / before[1] if port and before[1] else None,
                "distance_km": after[2] / after[1] if port and after[1] else None,
            }
        )
    return rows


def percent(after: Any, before: Any) -> float | None:
    return float(100 * (after / before - 1)) if before > 0 else None
