"""Gives each row of a dated log a reading in operating hours, so that it is traced like any other."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from reliakit.errors import InputError
from reliakit.records.calendar import OperatingClock
from reliakit.records.ledger import Note, Reason, Row
from reliakit.records.settings import AssetRecord, Calendar, Reading

_FIRST_INSTANT = 1 / 60  # hours


@dataclass(frozen=True)
class Window:
    """The days that the log covers, both included: as the study says, or else those of its rows."""

    first_day: date
    last_day: date
    calendar: Calendar

    @property
    def working_share(self) -> float:
        """The share of all hours that the calendar works."""
        closes = datetime.combine(self.last_day + timedelta(days=1), time())
        worked = OperatingClock(self.calendar).hours(self.first_day, [closes])[0]
        return float(worked / 24 / (closes.date() - self.first_day).days)

    @classmethod
    def of(cls, rows: list[Row], reading: Reading, file: str) -> "Window":
        days = [row.start.date() for row in rows if row.start]
        first, last = (
            reading.first_day or min(days, default=None),
            reading.last_day or max(days, default=None),
        )
        if first is None or last is None:
            raise InputError(
                f"{file}: no row has a date. Name the right column as `start` under [log.columns]."
            )
        if last < first:
            raise InputError(
                f"[log]: {file} would be read from {first} to {last}. Correct `first_day` or `last_day`."
            )
        return cls(first, last, reading.calendar or Calendar())


def place_in_time(
    asset: str, rows: list[Row], record: AssetRecord, window: Window, clock: OperatingClock
) -> AssetRecord:
    """Set the rows' readings, or set them aside, and return the asset's record in the same hours."""
    origin = record.in_service or window.first_day
    opens = datetime.combine(max(origin, window.first_day), time())
    closes = datetime.combine(window.last_day + timedelta(days=1), time())
    if opens >= closes:
        raise InputError(
            f"[assets.{asset}]: `in_service` is {origin}, after the log ends on {window.last_day}."
            " Correct it."
        )
    inside = []
    for row in rows:
        if row.start and opens <= row.start <= closes:
            inside.append((row, row.start))
        else:
            row.reason = Reason.OUTSIDE_DAYS if row.start else Reason.NO_DATE
    moments = [start for _, start in inside]
    entry, end, *readings = clock.hours(origin, [opens, closes, *moments]).tolist()
    if end <= entry:
        raise InputError(
            f"[log.calendar]: there is no working day from {opens.date()} to {window.last_day}. Correct it."
        )
    for (row, _), reading, running in zip(inside, readings, clock.is_running(moments), strict=True):
        # A stop at the very first moment still happened under observation.
        row.reading = max(reading, entry + _FIRST_INSTANT) if row.event == "failure" else reading
        if not running:
            row.notes.append(Note.OFF_CALENDAR)
    ended = any(row.event == "end" for row, _ in inside)
    return AssetRecord(entry_age=entry, end_age=None if ended else end)
