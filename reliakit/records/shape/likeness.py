"""How two tables of a file are related: by their headings, their rows and their days."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property
from math import isclose, nan

import pandas as pd

from reliakit.records.cells.date_cells import Moment, Unsettled, day_in, on_day, parse
from reliakit.records.cells.moments import kind_of
from reliakit.records.files.sheet import (
    ERROR,
    Cell,
    Form,
    Known,
    Sheet,
    form_of,
    headings_of,
    key_column,
    usual_form,
)
from reliakit.records.shape.furniture import amount_of
from reliakit.records.words.vocabulary import heading_of


@dataclass(eq=False)
class Found:
    """A table, and what is asked of it when it is compared with others."""

    sheet: Sheet
    hidden: bool = False

    @cached_property
    def samples(self) -> list[list[Cell]]:
        return [self.sheet.sample(position) for position in range(len(self.sheet.header))]

    @cached_property
    def forms(self) -> list[Form]:
        return list(map(usual_form, self.samples))

    @cached_property
    def positions(self) -> dict[str, int]:
        """Of each heading. The second of two that are the same has a mark added."""
        found: dict[str, int] = {}
        for position, name in enumerate(headings_of(self.sheet.header)):
            while name in found:
                name += "'"
            if name:
                found[name] = position
        return found

    @cached_property
    def dates(self) -> int | None:
        key = key_column(self.samples) if self.size else None
        return key if key is not None and self.forms[key] == "date" else None

    @cached_property
    def assets(self) -> list[str]:
        return [
            name
            for name, at in self.positions.items()
            if heading_of(self.sheet.header[at]).weight("asset") > 5
        ]

    @cached_property
    def is_register(self) -> bool:
        """Whether it has one row for each asset."""
        columns = [self.samples[self.positions[name]] for name in self.assets]
        # A quiet month can have that too, but its dates lie close together.
        brief = any(span and (span[1] - span[0]).days <= 31 for span in self.spans)
        return self.size > 2 and not brief and any(len(set(cells)) == len(cells) for cells in columns)

    @property
    def size(self) -> int:
        return len(self.sheet.numbers) - len(self.sheet.furniture)

    def names(self, known: Known) -> int:
        """Its known headings, but for those over columns that are all but empty."""
        columns = zip(self.sheet.header, self.samples, strict=True)
        return sum(known(name) for name, cells in columns if name and cells.count("") <= 0.9 * len(cells))

    @cached_property
    def has_clock(self) -> bool:
        """Whether it says when each thing happened, as a log does and a summary does not."""
        # A form may be laid out for many more rows than have been filled.
        headed = zip(self.sheet.header, self.forms, strict=True)
        dated = any(form == "date" and heading_of(name).has("date") for name, form in headed)
        return (
            self.dates is not None
            or dated
            or any(
                heading_of(name).has("date|start")
                or any(heading_of(name).weight(role) >= 8 for role in ("age", "life", "uptime"))
                for name, form in zip(self.sheet.header, self.forms, strict=True)
                if form == "number"
            )
        )

    def evidence(self) -> int:
        """From the values alone: a log has a clock, names that come again and again, and times of day."""
        columns = [[cell for cell in cells if cell != ""] for cells in self.samples]
        repeats = any(
            form == "word" and len(set(cells)) <= 0.7 * len(cells)
            for form, cells in zip(self.forms, columns, strict=True)
        )
        times = any(re.search(r"\d:(?!00:00)\d\d", str(cell)) for cells in columns for cell in cells[:5])
        return 4 * self.has_clock + repeats + times - 2 * self.is_register

    @property
    def errors(self) -> int:
        return sum(bool(ERROR.fullmatch(str(cell))) for cells in self.samples for cell in cells)

    def is_dated(self, name: str) -> bool:
        """Whether the column has dates, if only as serial numbers."""
        cells = [cell for cell in self.samples[self.positions[name]] if cell != ""]
        days = sum(kind_of(cell) in ("day", "moment") for cell in cells)
        return self.forms[self.positions[name]] == "date" or days > 0.8 * len(cells)

    def rows(self, names: list[str]) -> dict[int, tuple[Cell, ...]]:
        cells = zip(*(self.sheet.columns[self.positions[name]] for name in names), strict=True)
        return {at: row for at, row in enumerate(cells) if at not in self.sheet.furniture}

    @cached_property
    def spans(self) -> list[tuple[date, date] | None]:
        """The days that the bulk of its rows lie between, with the day read first and with the month."""
        cells = (
            []
            if self.dates is None
            else [cell for cell in self.samples[self.dates] if form_of(cell) == "date"]
        )
        spans = []
        for day_first in (True, False):
            days = sorted(filter(None, (day_of(cell, day_first) for cell in cells)))
            spare = len(days) // 10
            # A summary by month gives each row the month's first day.
            real = len(days) > 0.8 * len(cells) and (len(days) == 1 or any(day.day > 1 for day in days))
            spans.append((days[spare], days[-1 - spare]) if real else None)
        return spans


def day_of(cell: Cell, day_first: bool) -> date | None:
    if isinstance(cell, date):
        return date(cell.year, cell.month, cell.day)
    if not (found := re.search(r"(\d+)\D(\d+)\D(\d+)", str(cell))) or ":" in found[0]:
        day = pd.to_datetime(str(cell), errors="coerce", format="mixed")
        return None if pd.isna(day) else date(day.year, day.month, day.day)
    first, second, third = map(int, found.groups())
    year, month, day = (
        (first, second, third)
        if first > 31
        else (third, second, first)
        if day_first
        else (third, first, second)
    )
    try:
        return date(year if year > 99 else 2000 + year, month, day)
    except (ValueError, OverflowError):
        return None


def shared(one: Found, other: Found) -> list[str]:
    return [name for name in one.positions if name in other.positions]


def alike(one: Found, other: Found) -> bool:
    """Most of their headings are the same, or all their columns are of the same forms."""
    if one.has_clock != other.has_clock:
        return False
    same_forms = one.dates is not None and len(one.positions) > 2 and one.forms == other.forms
    return same_forms or len(shared(one, other)) > max(len(one.positions), len(other.positions)) / 2


def in_turn(one: Found, other: Found) -> bool:
    """Whether one ends before the other starts, as months do."""
    return any(
        first and second and (first[1] <= second[0] or second[1] <= first[0]) and first != second
        for first, second in zip(one.spans, other.spans, strict=True)
    )


def sums_up(logs: list[Found], other: Found) -> bool:
    """Whether the other has fewer rows than the logs, and yet the same totals."""
    names = [
        name
        for name, at in other.positions.items()
        if other.forms[at] == "number" and all(name in log.positions for log in logs)
    ]

    def total(tables: list[Found], name: str, mark: str) -> float:
        return sum(amount_of(cell, mark) for table in tables for (cell,) in table.rows([name]).values())

    return (
        bool(names)
        and other.size <= sum(log.size for log in logs) / 2
        and any(
            all(
                isclose(total(logs, name, mark), total([other], name, mark) or nan, rel_tol=1e-4)
                for name in names
            )
            for mark in ".,"
        )
    )


def repeated(log: Found, other: Found, *, loosely: bool = False) -> set[int]:
    """The other's rows that the log has, in the columns they share; or `loosely`, in the date and asset."""
    names = shared(log, other)
    dates = [name for name in names if log.is_dated(name) and other.is_dated(name)]
    if loosely:
        assets = [name for name in names if name in log.assets]
        names = dates + assets if dates and assets else []
    if not names:
        return set()
    own, theirs = log.rows(names), other.rows(names)
    dated = [at for at, name in enumerate(names) if name in dates]

    def found(order: str) -> set[int]:
        rows = set(_respelt(own, dated, order).values())
        return {at for at, row in _respelt(theirs, dated, order).items() if row in rows}

    return max(map(found, ("day_first", "month_first")), key=len)


def _respelt(
    rows: dict[int, tuple[Cell, ...]], dated: list[int], order: str
) -> dict[int, tuple[object, ...]]:
    """A copy may have its dates as text, or as serial numbers."""

    @cache
    def moment(cell: Cell) -> object:
        value = parse(cell)
        if isinstance(value, Unsettled):
            value = on_day(day_in(value.day, order), value.rest)
        return value.day + (value.clock or timedelta(0)) if isinstance(value, Moment) and value.day else cell

    return {
        at: tuple(moment(cell) if position in dated else cell for position, cell in enumerate(row))
        for at, row in rows.items()
    }
