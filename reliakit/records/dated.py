"""Gives each row of a dated log a reading in operating hours, so that it is traced like any other."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from reliakit.errors import InputError
from reliakit.records.calendar import OperatingClock
from reliakit.records.checks import count_overlaps_once
from reliakit.records.ledger import Note, Reason, Row
from reliakit.records.running import RunningClock
from reliakit.records.settings import AssetRecord, Calendar, Reading
from reliakit.records.stops import take_off_stops

_FIRST_INSTANT = 1 / 60  # hours


@dataclass(frozen=True)
class Window:
    """The days that the log covers, both included: as the study says, or else those of its rows."""

    first_day: date
    last_day: date
    calendar: Calendar
    running: RunningClock | None

    @classmethod
    def of(
        cls, rows: list[Row], reading: Reading, running: RunningClock | None, file: str
    ) -> "Window | None":
        """None if no row has a date that can be read."""
        starts = [row.start for row in rows if row.start]
        if not starts:
            return None
        first, last = reading.first_day or min(starts).date(), reading.last_day or max(starts).date()
        if last < first:
            raise InputError(
                f"[log]: {file} would be read from {first} to {last}. Correct `first_day` or `last_day`."
            )
        return cls(first, last, reading.calendar or Calendar(), running)

    def clock(self, hours_per_day: float | None = None) -> OperatingClock | RunningClock:
        """The fleet's, or that of an asset with its own hours a day."""
        if hours_per_day is None:
            return self.running or OperatingClock(self.calendar)
        return OperatingClock(self.calendar.model_copy(update={"hours_per_day": hours_per_day}))

    @cached_property
    def working_share(self) -> float:
        """The share of all hours that are worked."""
        closes = _after(self.last_day)
        return float(
            self.clock().hours(self.first_day, [closes])[0] / 24 / (closes.date() - self.first_day).days
        )


def _after(day: date) -> datetime:
    return datetime.combine(min(day, date(9999, 1, 1)) + timedelta(days=1), time())


def place_in_time(asset: str, rows: list[Row], record: AssetRecord, window: Window) -> AssetRecord:
    """Set the rows' readings, or set them aside, and return the asset's record in the same hours."""
    if record.in_service and record.retired and record.retired < record.in_service:
        raise InputError(
            f"[assets.{asset}]: `retired` is {record.retired}, before `in_service`, {record.in_service}."
            " Correct one."
        )
    origin, clock = record.in_service or window.first_day, window.clock(record.hours_per_day)
    opens = datetime.combine(max(origin, window.first_day), time())
    closes = _after(min(record.retired or window.last_day, window.last_day))
    inside = []
    for row in rows:
        if row.start and opens <= row.start < closes:
            inside.append((row, row.start))
        else:
            row.reason = Reason.OUTSIDE_DAYS
    if opens >= closes:  # It was not in service on any day of the log.
        return AssetRecord()
    moments = [start for _, start in inside]
    entry, end, *readings = clock.hours(origin, [opens, closes, *moments]).tolist()
    if end <= entry:
        raise InputError(
            f"[log.calendar]: there is no working day from {opens.date()} to"
            f" {closes.date() - timedelta(days=1)}. Correct it."
        )
    for (row, _), reading, running in zip(inside, readings, clock.is_running(moments), strict=True):
        # A stop at the very first moment still happened under observation.
        row.reading = (
            min(entry + _FIRST_INSTANT, end) if row.event == "failure" and reading <= entry else reading
        )
        if not running:
            row.note(Note.OFF_CALENDAR)
    count_overlaps_once([row for row, _ in inside])
    end = take_off_stops(inside, clock, origin, entry, end)
    ended = any(row.event == "end" for row, _ in inside)
    return AssetRecord(entry_age=entry, end_age=None if ended else end)
