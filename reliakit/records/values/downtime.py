"""A column of downtimes in hours. Its unit is the study's, or the clock's, or the heading's, or a guess."""

import re
import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from reliakit.present.language import N_
from reliakit.present.words import say
from reliakit.records.cells.date_words import plain
from reliakit.records.cells.durations import (
    FORMS,
    HOURS_IN,
    UNITS,
    bare_number,
    has_two_parts,
    hours_in,
    unit_named,
)
from reliakit.records.cells.numbers import Fault
from reliakit.records.doubts import Doubt, Option, Unsure, length_of
from reliakit.records.files.sheet import Cell, Sheet, text_of

CLOCK_TOLERANCE = 1.5 / 60  # hours

_BY_ROW, _MOST_WEIGHED, _LEAST_PAIRS, _LEAST_SIZES = "by row", 500, 3, 5
# Two in five decimal fractions are above .59, so this many that are not come by chance once in sixty.
_LEAST_FRACTIONS = 8
_WORDS = {"hh.mm": N_("hours and minutes"), "mm:ss": N_("minutes and seconds")}
_DECIMAL = {"hours": N_("decimal hours"), "minutes": N_("decimal minutes")}


@dataclass
class DowntimeColumn:
    """`units` is a column with each row's unit, and `clocked` each row's hours from start to end.

    `dated` has those hours for the rows with only dates too.
    """

    sheet: Sheet
    position: int
    mark: str
    units: int | None
    clocked: Sequence[float | None]
    dated: Sequence[float | None]
    skipped: Collection[int]

    def read(self, setting: str | None) -> tuple[list[float | Fault | None], str]:
        """The hours, and how their unit was told."""
        unit, why = self._unit(setting)
        cells = self.sheet.columns[self.position]
        if unit == _BY_ROW and self.units is not None:
            pairs = list(zip(cells, self.sheet.columns[self.units], strict=True))
            found = {
                pair: hours_in(pair[0], self.mark, UNITS.get(plain(str(pair[1])))) for pair in set(pairs)
            }
            return list(map(found.__getitem__, pairs)), f'in the unit of "{self.sheet.header[self.units]}"'
        hours = {cell: hours_in(cell, self.mark, unit) for cell in set(cells)}
        return list(map(hours.__getitem__, cells)), ", ".join(filter(None, [unit, why]))

    @cached_property
    def _numbers(self) -> dict[Cell, float | None]:
        return {cell: bare_number(cell, self.mark) for cell in set(self.sheet.columns[self.position])}

    @cached_property
    def _open(self) -> list[int]:
        """Some of the rows, from all through the column, whose hours depend on the unit."""
        cells = {cell for cell, number in self._numbers.items() if number or has_two_parts(cell)}
        column = self.sheet.columns[self.position]
        rows = [at for at, cell in enumerate(column) if cell in cells and at not in self.skipped]
        return rows[:: len(rows) // (10 * _MOST_WEIGHED) + 1]

    @cached_property
    def _sizes(self) -> list[float]:
        column = self.sheet.columns[self.position]
        return [number for at in self._open if (number := self._numbers[column[at]])]

    def _unit(self, setting: str | None) -> tuple[str | None, str]:
        heading = self.sheet.header[self.position].casefold()
        form = next((form for form, pattern in FORMS.items() if re.search(pattern, heading)), None)
        if setting:
            return form if form and setting in ("hours", "minutes") else setting, "as the study says"
        if not self._open:
            return None, "times with their own units"
        # SAP stores this field in seconds, whatever unit it is shown in, but some of its lists convert it.
        stored = heading == "auszt" and statistics.median(self._sizes or [0]) >= 60
        by_row = _BY_ROW if self.units is not None and self._sizes else None
        named = form or ("seconds" if stored else by_row or unit_named(self.sheet, self.position))
        if timed := self._by_the_clock(named):
            against = f", against {'the units given' if by_row else 'the heading'}" * (
                named not in (None, timed)
            )
            return timed, f"from the {'heading' if timed == named else 'start and end times'}{against}"
        if not self._sizes:
            if named in ("minutes", "seconds"):
                raise self._unsure("could be hours and minutes, or minutes and seconds.", ["mm:ss", "hours"])
            return form, "from the heading" if form else "times with their own units"
        dated = self._by_the_dates(named)
        if dated and named not in (None, dated):
            self._doubt("downtime_unit", say("The dates speak against the heading."), dated, named)
        if dated and dated != named:
            return dated, "from the dates"
        return self._by_its_look(named, heading)

    def _by_the_dates(self, named: str | None) -> str | None:
        """The one unit in which the stops that last for days are within a day of their dates."""
        long = [(at, hours) for at in self._open if self.dated and (hours := self.dated[at] or 0) >= 48]
        if len(long) < _LEAST_SIZES or named not in (None, *HOURS_IN):
            return None
        pairs = long[:_MOST_WEIGHED]
        near = {
            unit: sum(abs(self._hours(at, unit) - hours) <= 24 for at, hours in pairs) for unit in HOURS_IN
        }
        return next((unit for unit in near if near[unit] >= 0.8 * len(pairs)), None)

    def _by_the_clock(self, named: str | None) -> str | None:
        """The unit in which the downtimes match the clock, if one clearly does."""
        timed = [(at, hours) for at in self._open if self.clocked and (hours := self.clocked[at] or 0) > 0]
        pairs = timed[:: len(timed) // _MOST_WEIGHED + 1]
        if len(pairs) < (_LEAST_PAIRS if named else 1):
            return None
        near, scores = {}, {}
        for unit in dict.fromkeys(filter(None, [named, *HOURS_IN, *FORMS])):
            read = [(self._hours(at, unit), hours) for at, hours in pairs]
            close = [abs(own - hours) for own, hours in read if 0.7 < own / hours < 1.4]
            near[unit] = len(close) / len(pairs)
            scores[unit] = near[unit] + sum(gap <= CLOCK_TOLERANCE for gap in close) / len(pairs)
        best = max(scores, key=scores.__getitem__)
        if near[best] < (0.8 if named else 0.4):
            return None
        # One rounded time in a few may fit the other way of reading a fraction.
        rival = named or (
            "hours" if best == "hh.mm" else "minutes" if best == "mm:ss" and self._sizes else best
        )
        return best if scores[best] - scores[rival] >= 0.15 else rival

    def _hours(self, at: int, unit: str) -> float:
        by_row = self.units is not None and UNITS.get(plain(str(self.sheet.columns[self.units][at])))
        cell = self.sheet.columns[self.position][at]
        hours = hours_in(cell, self.mark, (by_row or None) if unit == _BY_ROW else unit)
        return hours if isinstance(hours, float) else 0.0

    def _by_its_look(self, named: str | None, heading: str) -> tuple[str | None, str]:
        """With no clock to go by, only the sizes and fractions of the numbers speak of their unit."""
        sizes = self._sizes
        likely, next_best, *others = _by_size(sizes)
        telling = len(sizes) >= _LEAST_SIZES
        # Hours are what the role's own name promises, unless other cells have units that these may share.
        spelt = (hours_in(cell, self.mark, None) for cell, number in self._numbers.items() if not number)
        mixed = any(isinstance(hours, float) and hours for hours in spelt)
        unit = named or ("hours" if heading == "downtime" and not mixed else None)
        if unit is None and not telling:
            raise self._unsure("has no unit, and the heading names none.", [likely, next_best, *others])
        if (unit or likely) == "hours" and _seem_minutes_after_the_point(sizes):
            sign = say("No fraction in the column is above .59.")
            return self._doubt("hours_dot_minutes", sign, "hh.mm", "hours"), "as no fraction is above .59"
        if unit in ("hours", "minutes") and telling and _seem_shares_of_a_day(sizes):
            sign = say("Every value is a whole number of minutes only if it is a share of a day.")
            return self._doubt("downtime_unit", sign, "days", unit), "guessed from the fractions"
        if unit is None:
            return self._doubt(
                "downtime_unit", say("The heading names no unit."), likely, next_best
            ), "guessed"
        if not named and telling and likely in ("minutes", "seconds"):
            self._doubt(
                "downtime_unit", say("The heading names no unit."), unit, likely, other_is_likelier=True
            )
        elif named and (other := _against_the_heading(sizes, named)):
            self._doubt(
                "downtime_unit",
                say("The numbers are such as {units} are logged in.", units=other),
                named,
                other,
            )
        return unit, "from the heading" if named else "assumed"

    def _example(self) -> int:
        """A row of middling size, and with a fraction if any has one."""
        column = self.sheet.columns[self.position]
        bare = [at for at in self._open if self._numbers[column[at]]]
        rows = sorted(bare or self._open, key=lambda at: self._hours(at, "hours"))
        rows = [at for at in rows if self._hours(at, "hours") % 1] or rows
        return rows[len(rows) // 2]

    def _option(self, unit: str) -> Option:
        hours = self._hours(self._example(), unit)
        cell = text_of(self.sheet.columns[self.position][self._example()])
        words = say(
            "the downtime is in {units}, so that {cell} is {length}",
            units=_WORDS.get(unit, unit),
            cell=cell,
            length=length_of(hours),
        )
        return Option(words, {"log": {"downtime_unit": unit}})

    def _cell(self) -> str:
        at = self._example()
        return f'{self.sheet.place(at, self.position)}: "{text_of(self.sheet.columns[self.position][at])}"'

    def _unsure(self, words: str, units: list[str]) -> Unsure:
        return Unsure(
            f"{self._cell()} {words}", "What unit is the downtime in?", list(map(self._option, units))
        )

    def _doubt(self, name: str, sign: str, taken: str, other: str, *, other_is_likelier: bool = False) -> str:
        names = (_WORDS.get(taken, taken), _DECIMAL.get(other, other) if taken in FORMS else other)
        question = say("Is the downtime in {taken}, or in {other}?", taken=say(names[0]), other=say(names[1]))
        sign = " ".join([sign, say("See {cell}.", cell=self._cell())])
        options = self._option(taken), self._option(other)
        more = [unit for unit in HOURS_IN if name == "downtime_unit" and unit not in (taken, other)]
        more = [unit for unit in more if self._hours(self._example(), unit)]
        offered = tuple(map(self._option, more))
        self.sheet.doubts.append(
            Doubt(name, question, sign, *options, other_is_likelier=other_is_likelier, more=offered)
        )
        return taken


def _by_size(sizes: list[float]) -> list[str]:
    """The units, the likeliest first. Minutes and seconds are mostly logged whole."""
    middle, whole = statistics.median(sizes), sum(size % 1 == 0 for size in sizes) > 0.9 * len(sizes)
    if _seem_shares_of_a_day(sizes):
        return ["days", "hours", "minutes", "seconds"]
    if middle >= 600:
        return ["seconds", "minutes", "hours", "days"]
    if middle >= (10 if whole else 48):
        return ["minutes", "hours", "seconds", "days"]
    return ["hours", "minutes", "days", "seconds"]


def _against_the_heading(sizes: list[float], named: str) -> str | None:
    """People round minutes to fives, and hours to quarters."""
    if len(sizes) < 2 * _LEAST_SIZES or len(set(sizes)) < _LEAST_SIZES:
        return None
    middle, count = statistics.median(sizes), len(sizes)
    if named in ("hours", "days") and middle >= 20 and sum(size % 5 == 0 for size in sizes) > 0.8 * count:
        return "minutes"
    quarters = sum(size % 1 > 0 for size in sizes) > count / 4 and all(4 * size % 1 == 0 for size in sizes)
    return "hours" if named == "minutes" and middle <= 5 and quarters else None


def _seem_shares_of_a_day(sizes: list[float]) -> bool:
    """As a workbook's times are, once they have lost their format."""
    long = {size for size in sizes if round(size, 4) != size}
    return (
        len(long) >= _LEAST_PAIRS
        and all(abs(1440 * size - round(1440 * size)) < 0.01 for size in long)
        and sum(abs(60 * size - round(60 * size)) > 0.02 for size in long) > len(long) / 2
        and statistics.median(sizes) < 1
    )


def _seem_minutes_after_the_point(sizes: list[float]) -> bool:
    hundredths = {size: round(100 * size % 100, 4) for size in sizes if size % 1}
    if any(part >= 60 or part % 1 for part in hundredths.values()):
        return False
    quarters = (
        {15, 45} & {*hundredths.values()} and {*hundredths.values()} <= {15, 30, 45} and len(hundredths) > 2
    )
    return (
        bool(quarters)
        or sum(size > 1 and part not in (25, 50) for size, part in hundredths.items()) >= _LEAST_FRACTIONS
    )
