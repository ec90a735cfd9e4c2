"""Takes an asset's stops off its operating hours, so that its age stands still in them as a meter would."""

from datetime import date, datetime, time, timedelta

import numpy as np

from reliakit.history import Floats
from reliakit.records.calendar import OperatingClock
from reliakit.records.ledger import Note, Row
from reliakit.records.running import RunningClock

_MINUTE, _LONGEST = 1 / 60, 1e6  # hours


def take_off_stops(
    stops: list[tuple[Row, datetime]],
    clock: OperatingClock | RunningClock,
    origin: date,
    entry: float,
    end: float,
) -> float:
    """Lower the rows' readings, and return the reading at the end of the record.

    Where it is not known which of a day's hours were worked, or when in the day a stop came, a stop takes
    more working time than passes on the clock during it. The rest is taken evenly from its day.
    """
    if not any(row.downtime or row.length for row, _ in stops):
        return end
    rows = [row for row, _ in stops]
    passed, lost = _hours_lost(stops, clock, origin)
    midnights = [datetime.combine(start, time()) for _, start in stops]
    days, day_of = np.unique([midnight.toordinal() for midnight in midnights], return_inverse=True)
    bounds = [datetime.fromordinal(day + after) for day in days.tolist() for after in (0, 1)]
    marks = np.append(clock.hours(origin, bounds).clip(entry, end), end)
    ages, taken = _stand_still(rows, passed, marks)
    opens, closes = ages[len(rows) : -1].reshape(-1, 2).T
    owed = np.bincount(day_of, lost - taken).clip(0, 0.99 * (closes - opens))
    paid = np.column_stack([np.cumsum(owed) - owed, np.cumsum(owed)]).ravel()
    ages = (ages - np.interp(ages, ages[len(rows) : -1], paid)).round(9)
    for row, age in zip(rows, ages.tolist(), strict=False):
        row.reading = age
    return float(ages[-1])


def _hours_lost(
    stops: list[tuple[Row, datetime]], clock: OperatingClock | RunningClock, origin: date
) -> tuple[Floats, Floats]:
    """The clock's hours during each stop, and the working time that it takes and no earlier stop has.

    A downtime that is only the difference of two clock times is cut to that working time.
    """
    lengths = [min(row.length or row.downtime or 0.0, _LONGEST) for row, _ in stops]
    moments = [
        start + timedelta(hours=hours)
        for (row, start), length in zip(stops, lengths, strict=True)
        for hours in (0, row.overlap, length)
    ]
    begins, alone, ends = clock.hours(origin, moments).reshape(-1, 3).T
    own = clock.lost(ends - alone, np.array(lengths) - [row.overlap for row, _ in stops])
    for (row, _), hours in zip(stops, own.tolist(), strict=True):
        # A stop wholly outside the working time shows that the asset was run then.
        if row.by_clock and row.downtime and 0 < hours < row.downtime - _MINUTE:
            row.downtime = round(hours, 6)
            row.note(Note.SPANS_IDLE_TIME)
    stated = np.array([(row.downtime or 0.0, row.overlap) for row, _ in stops])
    return np.minimum(ends - begins, stated.sum(axis=1)), np.minimum(own, stated[:, 0])


def _stand_still(rows: list[Row], passed: Floats, marks: Floats) -> tuple[Floats, Floats]:
    """The ages at the rows and then at the marks, and the hours by which each row lengthens a standstill.

    A later failure shows that the asset had run again, whatever an earlier stop says of its own end.
    """
    readings, hours = [row.reading or 0.0 for row in rows] + marks.tolist(), passed.tolist()
    ages, taken = np.zeros(len(readings)), np.zeros(len(rows))
    age = now = until = began = 0.0
    for at in sorted(range(len(readings)), key=readings.__getitem__):
        age += max(readings[at] - max(now, until), 0.0)
        now, ages[at] = readings[at], age
        if at < len(rows):
            taken[at] = max(now + hours[at] - max(now, until), 0.0)
            anew = rows[at].event == "failure" and now > began
            until, began = max(now + hours[at], 0.0 if anew else until), now
    return ages, taken
