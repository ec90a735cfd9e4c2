"""The points in time that a row gives: each date, with the time of day that belongs to it."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from reliakit.records.cells.moments import kind_of
from reliakit.records.columns.profiles import Column, Floats, known, median
from reliakit.records.words.vocabulary import UNKNOWN_WORD, Heading

ENDING = "end|up|closed"
_SIDES = {"start", "end", "up", "closed", "edge", "reported", "created"}
_STAGES = _SIDES | {"failure", "down", "stop", "repair", "actual", "basic", "planned", "aside"}
_NEUTRAL = {"date", "time", "hour", "hours", "day", "tag", "downtime", "uptime", "delay", "loss"}
_NEUTRAL |= {"event", "work", "order", "service", "asset", "unit", "vehicle", "unplanned", "problem"}
_AMOUNTS = "cost|currency|amount|meter|distance|count|id|code|percent|labour|life|age|minutes|total"
_STARTS = {
    "aside|last": -1,
    "asset created": -1,
    f"{ENDING} planned|basic": 0,
    ENDING: 2,
    "planned": 1,
    "basic": 4,
    "created": 3,
    "reported": 7,
    "start actual": 6,
    "start repair|work|service": 7.5,
    "failure|down|downtime": 9,
    "start": 8.5,
    "stop": 8,
    "edge|event": 6,
}
# Most stops are shorter than this many hours, and most times of day are later.
_MORNING = 5


@dataclass(frozen=True, eq=False)
class Stamp:
    """A date, in one column or as year, month and day, and the column of its time of day if it has one."""

    day: tuple[Column, ...]
    clock: Column | None = None
    minute: Column | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.day, *filter(None, (self.clock, self.minute)))

    @cached_property
    def heading(self) -> Heading:
        """A time of day that says which end of the stop it is overrules a date that serves both ends."""
        senses = frozenset[str]().union(*(column.heading.senses for column in self.day))
        unknown = max(column.heading.unknown for column in self.day)
        if self.clock is None:
            return Heading(senses, unknown, self.day[0].heading.letters)
        own = self.clock.heading
        if own.senses & _SIDES:
            senses, unknown = senses - _SIDES, 0
        return Heading(senses | own.senses, max(unknown, own.unknown))

    @cached_property
    def strange(self) -> int:
        """How many of the heading's words say nothing of when."""
        parts = {"year", "month"} if len(self.day) > 1 else set()
        return self.heading.unknown + len(self.heading.senses - _STAGES - _NEUTRAL - parts)

    @cached_property
    def weight(self) -> float:
        """How much the headings speak for its being when the stop began."""
        if any(column.is_named("start") for column in self.day):
            return 10
        weight = self.heading.first_of(_STARTS, 5)
        return max(weight - UNKNOWN_WORD * self.strange, min(weight, 3.25))

    @cached_property
    def timed(self) -> float:
        """The share of its dates that have a time of day."""
        day = self.day[-1]
        if self.clock:
            return min(self.clock.fill / max(day.fill, 1e-9), 1)
        return float(len(self.day) == 1 and bool(np.any(known(day.clock) > 0)))

    @cached_property
    def hours(self) -> Floats:
        """Each sampled row's, from a fixed time. A date in parts is only put in order."""
        if len(self.day) == 1:
            days = self.day[0].days
        else:
            year, month, day = (np.nan_to_num(column.numbers) for column in self.day)
            days = 24 * (372 * year + 31 * month + day)
        if self.clock:
            return days + self.clock.clock + (self.minute.numbers / 60 if self.minute else 0)
        return days + (np.nan_to_num(self.day[0].clock) if self.timed else 0)


def stamp_of(columns: list[Column]) -> Stamp:
    """Of the columns that a study names."""
    parts = 3 if len(columns) > 2 and not _is_date(columns[0]) else 1
    return Stamp(tuple(columns[:parts]), *columns[parts : parts + 2])


def find_stamps(columns: list[Column]) -> list[Stamp]:
    days: list[tuple[Column, ...]] = [(column,) for column in columns if _is_date(column)]
    days += [parts for parts in _dates_in_parts(columns) if not any(_side(d) == _side(parts) for d in days)]
    days = days or _unheaded_parts(columns)
    if not days:
        # Its cells will be named as unreadable, which says more than that there is no date.
        headed = (column for column in columns if column.heading.has("date") and not column.heading.unknown)
        return [Stamp((column,)) for column in headed if column.garbled]
    stamps = [
        Stamp(day, clock, _minute_of(clock, columns))
        for clock in _clocks([column for column in columns if not any(column in day for day in days)])
        if (day := _day_of(clock, days))
    ]
    served = {
        stamp.day for stamp in stamps if stamp.heading.has(ENDING) == Stamp(stamp.day).heading.has(ENDING)
    }
    return stamps + [Stamp(day) for day in days if day not in served]


def _is_date(column: Column) -> bool:
    heading = column.heading
    if column.holds != "numbers":
        named = column.is_named("start") or column.is_named("end")
        unread = column.garbled and heading.has("date end") and not heading.unknown
        return column.holds == "dates" or unread or (named and column.holds not in ("times", "durations"))
    if heading.has(_AMOUNTS) or heading.has("duration|days"):
        return False
    dates = sum(kind_of(cell) in ("day", "moment") for cell in column.filled) / len(column.filled)
    if column.counts_seconds:  # An order's number may be as long.
        return dates > 0.5 and heading.has("date|time|start|end|up|closed|created")
    if heading.has("date|time|day") or heading.senses & _SIDES:
        return dates > 0.5
    return dates == 1 and not heading.senses and median(column.numbers) > 1e7


def _side(columns: tuple[Column, ...]) -> bool:
    return any(column.heading.has(ENDING) for column in columns)


def _dates_in_parts(columns: list[Column]) -> list[tuple[Column, ...]]:
    def part(senses: str, highest: int, like: Column) -> Column | None:
        fitting = (
            column
            for column in columns
            if column.heading.has(senses)
            and column.heading.senses & _STAGES == like.heading.senses & _STAGES
            and (1 <= median(column.numbers) <= highest or (senses == "month" and column.holds == "text"))
        )
        return min(fitting, key=lambda column: abs(column.position - like.position), default=None)

    return [
        (year, month, day)
        for year in columns
        if year.heading.has("year") and year.holds == "numbers"
        if (month := part("month", 12, year)) and (day := part("day|date|tag", 31, year))
    ]


def _unheaded_parts(columns: list[Column]) -> list[tuple[Column, ...]]:
    """Whatever the language, three columns side by side with years, months and days are a date."""

    def within(column: Column, lowest: int, highest: int) -> bool:
        bare = column.holds == "numbers" and not column.heading.senses
        return bare and bool(np.isin(known(column.numbers), range(lowest, highest + 1)).all())

    return [
        (year, month, day)
        for three in zip(columns, columns[1:], columns[2:], strict=False)
        for year, month, day in (three, three[::-1])
        if within(year, 1950, 2100) and within(month, 1, 12) and within(day, 1, 31) and not within(day, 1, 12)
    ]


def _clocks(columns: list[Column]) -> list[Column]:
    """A time of day and a duration are written alike, so the heading and the size of the values decide."""
    found = [each for pair in combinations(columns, 2) if _bound_a_stop(*pair) for each in pair]
    for column in columns:
        heading = column.heading
        sided = bool(heading.senses & _SIDES)
        if heading.has(_AMOUNTS) or (
            heading.has("duration|hours|days|repair|delay|loss|running") and not sided
        ):
            continue
        spelt = column.holds == "times" or (
            (column.holds == "durations" or (column.garbled and heading.has("time|hour")))
            and heading.has("start|end")
        )
        if not (spelt or _is_typed_clock(column, columns)):
            continue
        if (
            column.distinct == {"00:00:00"} and len(column.filled) > 4
        ):  # As SAP writes a time that is not set.
            continue
        likely = median(column.clock) >= _MORNING or (column.holds == "times" and _is_brief(column))
        if sided or (likely and not heading.has("downtime|uptime")):
            found.append(column)
    return list(dict.fromkeys(found))


def _bound_a_stop(one: Column, other: Column) -> bool:
    """Times from all through the day, one after the other, under "Down time" and "Up time" or vague words."""
    pair = one, other
    sided = {each.heading.first_of({"downtime": 1, "uptime": 2}) for each in pair} == {1, 2}
    vague = one.heading.senses == other.heading.senses <= {"hours", "hour", "time"}
    if not ((sided or vague) and all(each.holds == "times" or _is_typed_clock(each, []) for each in pair)):
        return False
    gaps = known(other.clock - one.clock) * (-1 if one.heading.has("uptime") else 1)
    after = 0 < median(gaps % 24) < _MORNING or (vague and np.sum(gaps > 0) > 0.9 * len(gaps))
    return bool(after) and all(median(each.clock[each.clock > 0]) >= _MORNING for each in pair)


def _is_typed_clock(column: Column, columns: list[Column]) -> bool:
    """Whole or decimal hours could well be a duration, so they need a heading that says start or end."""
    if column.holds != "numbers" or column.counts_seconds or not len(known(column.clock)):
        return False
    sided, timed = bool(column.heading.senses & _SIDES), column.heading.has("time|hour")
    if not timed and (column.heading.unknown or column.heading.senses - _STAGES - _NEUTRAL):
        return False  # Such as a gauge that is read on the way out.
    minutes = set(np.round(known(column.numbers) % 1 * 100)) - {0}
    padded = all(re.fullmatch(r"\d\d\.[0-5]\d", text) for text in column.distinct)
    if padded or not 1 <= median(column.numbers) <= 24 or (len(minutes) > 2 and max(minutes) < 60):
        return sided or timed
    return (sided and (timed or bool(minutes))) or (timed and _minute_of(column, columns) is not None)


def _minute_of(hour: Column, columns: list[Column]) -> Column | None:
    """The next column, if it has the minutes of these whole hours."""
    if hour.holds != "numbers" or not np.all(np.isin(known(hour.numbers), range(25))):
        return None
    stages = hour.heading.senses & _STAGES
    for column in columns:
        if column.position == hour.position + 1 and column.heading.senses - {"time"} == stages | {"minutes"}:
            return column if np.all(known(column.numbers) < 60) else None
    return None


def _is_brief(column: Column) -> bool:
    """So few rows may all fall in the small hours."""
    return (
        len(column.distinct) < 5 and column.heading.has("time|hour") and not column.heading.has("down|stop")
    )


def _day_of(clock: Column, days: list[tuple[Column, ...]]) -> tuple[Column, ...] | None:
    """The date whose heading is most like the clock's, or else the one just before it, or the likeliest."""
    own = clock.heading.senses & _STAGES

    def fit(day: tuple[Column, ...]) -> tuple[float, ...]:
        stamp, distance = Stamp(day), clock.position - max(column.position for column in day)
        senses = stamp.heading.senses & _STAGES
        too_late = _side(day) and bool(own) and not _side((clock,))
        alike = len(own & senses) * (_side(day) == _side((clock,)))
        alike -= len((own ^ senses) & {"planned", "basic", "aside"})
        beside = distance == 1 and (not own or _side(day) or stamp.weight > 4)
        return not too_late, alike, beside, stamp.weight, -abs(distance)

    free = [day for day in days if clock.heading.senses & _SIDES or not Stamp(day).timed]
    return max(free, key=fit, default=None)
