"""The month of each band or file, from a time axis or from names."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MONTH_NAMES = (
    *("jan(uary|v|vier)?", "feb(ruary)?|fev(r|rier)?", "mar(ch|s)?", "apr(il)?|avr(il)?", "may|mai", "june?|juin"),
    *("july?|juil(let)?", "aug(ust)?|aout?", "sept?(ember|embre)?", "oct(ober|obre)?", "nov(ember|embre)?"),
    "dec(ember|embre)?",
)
DATE = r"(?<!\d)(1[89]\d\d|2[01]\d\d)[-_./]?(0[1-9]|1[0-2])(?:[-_./]?[0-3]\d(?:\d{2,6})?)?(?!\d)"
DAY_FIRST = r"(?<!\d)(?:[0-3]\d[-_./])?(0[1-9]|1[0-2])[-_./](1[89]\d\d|2[01]\d\d)(?!\d)"
EARLIEST_YEAR = 1800  # a climatology is often stamped with the year 0 or 1


class Month(NamedTuple):
    year: int | None  # None in a climatology
    month: int  # from 1


def months_of_axis(times: NDArray[np.float64], units: str, calendar: str | None) -> list[Month] | None:
    """None if the axis cannot be understood."""
    import cftime  # slow to load, and only needed here

    counted = re.match(r"\s*(month|year)s? since\s+(\d+)-(\d+)", units, re.IGNORECASE)
    try:
        if counted:
            later = np.floor(times * (12 if counted[1].lower() == "year" else 1) + 1e-6).astype(int)
            found = [divmod(int(counted[2]) * 12 + int(counted[3]) - 1 + each, 12) for each in later.tolist()]
            found = [(year, month + 1) for year, month in found]
        else:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about the year zero
                from_zero = bool(re.search(r"since\s+0+-", units)) or None
                dates = cftime.num2date(times, units, calendar or "standard", has_year_zero=from_zero)
            found = [(date.year, date.month) for date in dates]
    except (ValueError, TypeError, OverflowError, AttributeError):
        return None
    return [Month(year if year >= EARLIEST_YEAR else None, month) for year, month in found]


def months_of_names(names: Sequence[str]) -> list[Month] | None:
    """From dates or the names of months, in English or French. None unless these tell the names apart."""
    plain = [unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower() for name in names]
    for pattern, year, month in ((DATE, 1, 2), (DAY_FIRST, 2, 1)):
        dates = [found for found in (re.search(pattern, name) for name in plain) if found]
        if len({each[0] for each in dates}) == len(names):
            months = [Month(int(each[year]), int(each[month])) for each in dates]
            if pattern == DATE or not _could_be_month_first([each[0] for each in dates]):
                return months
    named = [each for each in map(_named_month, plain) if each]
    return named if len(set(named)) == len(names) else None


def _could_be_month_first(dates: list[str]) -> bool:
    """01/02/2020, 02/02/2020, ... 12/02/2020 is far more likely a year than twelve days."""
    return len(dates) == 12 and len({date[3:] for date in dates}) == 1


def _named_month(name: str) -> Month | None:
    words = re.findall("[a-z]+", name)
    months = [n for word in words for n, month in enumerate(MONTH_NAMES, start=1) if re.fullmatch(month, word)]
    years = re.findall(r"(?<!\d)(?:1[89]|2[01])\d\d(?!\d)", name)
    return Month(int(years[0]) if len(years) == 1 else None, months[-1]) if months else None


def months_of_numbers(names: Sequence[str]) -> list[Month] | None:
    """For twelve files whose names differ by a number from 1 to 12."""
    for numbers in zip(*([int(each) for each in re.findall(r"\d+", name)] for name in names)):
        if sorted(numbers) == list(range(1, 13)):
            return [Month(None, number) for number in numbers]
    return None
