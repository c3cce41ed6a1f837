"""A scenario made ready to run: the site, the drawn measures and each species' settled stock."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ..model.run import Levers
from ..scenario import InputError, Journal, Scenario
from .history import History, together
from .limits import appetite
from .measures import Measure, existing, read_measures
from .site import Site
from .stock import Stock

Progress = Callable[[float], None]  # gets the share that is done


class Study:
    """Making one takes the journal's progress from 0 to `ready_at` per cent."""

    def __init__(self, scenario: Scenario, journal: Journal, ready_at: float = 60, site: Site | None = None) -> None:
        self.scenario, self.journal = scenario, journal
        journal.progress(0, "Reading the maps")
        self.site = site or Site(scenario, journal, appetite(scenario))
        self.measures = read_measures(self.site)
        self.levers = Levers(scenario.management.effort_factor, scenario.changes)
        self.stocks: list[Stock] = []
        each_species = scenario.by_species()
        for index, one in enumerate(each_species):
            share = ready_at / len(each_species)
            part = journal.part(index * share, (index + 1) * share, shared=len(each_species) == 1)
            try:
                self.stocks.append(Stock(self.site.of_species(one, part), self.measures))
            except InputError as error:
                if len(each_species) == 1:
                    raise
                raise InputError(f"Species '{one.species.name}': {error}") from None
        if len({stock.size_from == "nominal" for stock in self.stocks}) > 1:
            journal.warn(
                "Some species have a real size and others are per 1,000 t unfished, so their totals mean little. "
                "Read each species on its own, or give landings for all."
            )
        self.is_cohort = scenario.run.model == "cohort"
        self.years = max(stock.years for stock in self.stocks)

    def changes_something(self, measures: Sequence[Measure]) -> bool:
        return list(measures) != existing(self.measures) or self.levers != Levers()

    def baseline(self, progress: Progress = lambda _: None) -> History:
        history = self._each(lambda stock, on_year: stock.baseline(on_year), progress)
        for stock, part in zip(self.stocks, history.by_species):
            stock.warn_of_baseline(part)
        return history

    def follow(self, measures: Sequence[Measure], progress: Progress = lambda _: None) -> History:
        """A plan of these measures, with the scenario's other levers."""
        return self._each(lambda stock, on_year: stock.follow(stock.plan(measures), self.levers, on_year), progress)

    def _each(self, follow: Callable[[Stock, Progress], History], progress: Progress) -> History:
        def on_year(index: int, done: float) -> None:
            progress((index + done) / len(self.stocks))

        return together([follow(stock, partial(on_year, index)) for index, stock in enumerate(self.stocks)])

    def warn_of_plan(self, baseline: History, result: History) -> None:
        for stock, before, after in zip(self.stocks, baseline.by_species, result.by_species):
            stock.warn_of_plan(before, after)

    def gather_warnings(self) -> None:
        """Bring what each species' journal holds into the study's."""
        self.journal.gather({stock.name: stock.journal for stock in self.stocks})
