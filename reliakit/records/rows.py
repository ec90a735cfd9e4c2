"""Cells of text to typed rows, refusing what could be read two ways."""

import math
import re
from datetime import datetime, timedelta
from pathlib import PurePath
from typing import NamedTuple

from reliakit.errors import InputError, suggest
from reliakit.records.ledger import Note, Reason, Row
from reliakit.records.roles import Roles
from reliakit.records.sheet import Sheet
from reliakit.validation import shown

_EVENTS = ("failure", "preventive", "renewal", "end")
_ENDS_OF_LIFE = ("failure", "suspension")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_CLOCK = r"(?P<hour>[01]?\d|2[0-3]|24(?=:00(:00)?$)):(?P<minute>[0-5]\d)(:(?P<second>[0-5]\d))?"
_MOMENT = re.compile(rf"(?P<day>\d{{4}}-\d\d-\d\d)?([ T]?{_CLOCK})?", re.ASCII)
_CLOCK_TOLERANCE = 1.5 / 60  # hours
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_TOTAL = re.compile(r"(grand |sub[ -]?)?totals?:?|jumlah:?", re.IGNORECASE)
_MOST_PROBLEMS_SHOWN = 5


def read_rows(sheet: Sheet, roles: Roles) -> list[Row]:
    """Every row of the sheet. All cells are checked first, so one error can list several."""
    _refuse_ambiguous_points(sheet, roles)
    rows, problems, seen = [], [], set()
    for number, cells in sheet.rows:
        if _TOTAL.fullmatch(next(filter(None, cells))):
            rows.append(Row(number, "", "", None, None, None, "", "", reason=Reason.TOTAL))
            continue
        try:
            row = _RowReader(sheet, roles, number, cells).row()
        except InputError as problem:
            problems.append(str(problem))
            continue
        if (row.cost or row.downtime) and "life" not in roles and tuple(cells) in seen:
            row.notes.append(Note.DUPLICATE)
        seen.add(tuple(cells))
        rows.append(row)
    if problems:
        more = len(problems) - _MOST_PROBLEMS_SHOWN
        rest = [f"Rows with a problem that are not listed here: {more:,}."] if more > 0 else []
        raise InputError("\n".join(problems[:_MOST_PROBLEMS_SHOWN] + rest))
    return rows


class _Moment(NamedTuple):
    day: datetime | None
    clock: timedelta | None


class _RowReader:
    def __init__(self, sheet: Sheet, roles: Roles, number: int, cells: list[str]) -> None:
        self.sheet, self.roles, self.number, self.cells = sheet, roles, number, cells

    def row(self) -> Row:
        reading = next(iter(self._numbers("age") + self._numbers("life") + self._numbers("uptime")), None)
        costs = [cost for cost in self._numbers("cost") if cost is not None]
        row = Row(
            number=self.number,
            asset=self._text("asset") if "asset" in self.roles else PurePath(self.sheet.name).stem,
            event=self._event(),
            reading=reading,
            cost=math.fsum(costs) if costs else None,
            downtime=next(iter(self._numbers("downtime")), None),
            component=self._text("component"),
            description=self._text("description"),
        )
        clock = next(self.roles[role][0] for role in ("age", "life", "start", "uptime") if role in self.roles)
        self._read_times(row)
        if "life" in self.roles:
            self._read_life(row)
        if "uptime" in self.roles:
            self._read_summary(row)
        if row.event in ("renewal", "end", "suspension") and not self.cells[clock]:
            raise self._problem(clock, f'is empty on a row of event "{row.event}".', "Fill it in.")
        if row.event == "failure" and len(costs) < len(self.roles.get("cost", [])):
            row.notes.append(Note.PART_COST if costs else Note.NO_COST)
        if row.event == "failure" and self.roles.keys() & {"downtime", "end"} and row.downtime is None:
            row.notes.append(Note.NO_DOWNTIME)
        return row

    def _read_life(self, row: Row) -> None:
        if row.reading == 0:
            raise self._problem(
                self.roles["life"][0], "is no length of life.", "Give a time above 0, or empty the cell."
            )
        count = next(iter(self._numbers("count")), None)
        if count is None:
            return
        if count < 1 or not count.is_integer():
            raise self._problem(
                self.roles["count"][0], "is not a count.", "Give a whole number of 1 or more."
            )
        if count > 1 and (row.cost is not None or row.downtime is not None):
            raise self._problem(
                self.roles["count"][0], "lives share one cost or downtime.", "Give each its own row."
            )
        row.count = int(count)

    def _read_summary(self, row: Row) -> None:
        (failures,) = self._numbers("failures")
        if failures is None or not failures.is_integer():
            raise self._problem(
                self.roles["failures"][0], "is not a count.", "Give a whole number of 0 or more."
            )
        if not row.reading:
            raise self._problem(
                self.roles["uptime"][0], "is no running time.", "Give the hours run, above 0."
            )
        if failures and "downtime" in self.roles and row.downtime is None:
            raise self._problem(
                self.roles["downtime"][0], "is empty.", "Give the hours spent on these repairs."
            )
        row.count, row.reason = int(failures), Reason.SUMMARY if row.asset else Reason.NO_ASSET

    def _read_times(self, row: Row) -> None:
        """A stop's start, and its downtime from the clock if the log gives none."""
        start, end = self._moment("start"), self._moment("end")
        if start is None:
            return
        if start.day is None:
            raise self._problem(
                self.roles["start"][0],
                "has no date.",
                'Name the date and the time, as in: start = ["Date", "Time"]',
            )
        # Midday stands for a day with no time, so that the stop falls within that day's running.
        row.start = start.day + (timedelta(hours=12) if start.clock is None else start.clock)
        if end is None or end.clock is None or start.clock is None:
            return
        hours = ((end.day or start.day) + end.clock - row.start) / timedelta(hours=1)
        if hours < 0 and (end.day is None or self.roles["end"][0] == self.roles["start"][0]):
            hours = hours % 24  # The end has no date of its own, so the stop ran past midnight.
        if row.downtime is not None:
            if abs(row.downtime - hours) > _CLOCK_TOLERANCE:
                row.notes.append(Note.CLOCK_DIFFERS)
        elif hours < 0:
            raise self._problem(self.roles["end"][0], "is before the start.", "Correct one of the two.")
        else:
            row.downtime = hours

    def _moment(self, role: str) -> "_Moment | None":
        text = " ".join(filter(None, (self.cells[position] for position in self.roles.get(role, []))))
        if not text:
            return None
        try:
            if not (found := _MOMENT.fullmatch(text)):
                raise ValueError(text)
            day = datetime.fromisoformat(found["day"]) if found["day"] else None
        except ValueError:
            remedy = (
                f"Write it like 2024-03-31 14:05, or name another column as `{role}` under [log.columns]."
            )
            raise self._problem(self.roles[role][0], "is not a date and time.", remedy, text) from None
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        return _Moment(day, timedelta(hours=hour, minutes=minute, seconds=second) if found["hour"] else None)

    def _text(self, role: str) -> str:
        return self.cells[self.roles[role][0]] if role in self.roles else ""

    def _event(self) -> str:
        event = self._text("event").casefold() or "failure"
        known = _ENDS_OF_LIFE if "life" in self.roles else _EVENTS
        if event not in known:
            raise self._problem(self.roles["event"][0], "is not a known event.", suggest(event, known))
        return event

    def _numbers(self, role: str) -> list[float | None]:
        return [self._number(role, position) for position in self.roles.get(role, [])]

    def _number(self, role: str, position: int) -> float | None:
        text = self.cells[position]
        if not text:
            return None
        if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
            raise self._problem(
                position,
                "is not a number.",
                f"Write it like 12500.5, or name another column as `{role}` under [log.columns].",
            )
        if value < 0:
            raise self._problem(
                position, f"is negative, which no {role} can be.", "Correct the cell or empty it."
            )
        return value

    def _problem(self, position: int, fault: str, remedy: str, text: str = "") -> InputError:
        place = f'{self.sheet.name}, row {self.number}, column "{self.sheet.header[position]}"'
        return InputError(f"{place}: {shown(text or self.cells[position])} {fault}\n{remedy}")


def _refuse_ambiguous_points(sheet: Sheet, roles: Roles) -> None:
    """Where commas do not separate cells, 4.429 may be four thousand, unless some number shows otherwise."""
    if sheet.separator == ",":
        return
    positions = [
        position for role in ("age", "life", "uptime", "cost", "downtime") for position in roles.get(role, [])
    ]
    pointed = [
        (number, at, cells[at]) for number, cells in sheet.rows for at in positions if "." in cells[at]
    ]
    if pointed and all(_COULD_BE_THOUSANDS.fullmatch(text) for _, _, text in pointed):
        number, at, text = pointed[0]
        raise InputError(
            f'{sheet.name}, row {number}, column "{sheet.header[at]}": the point in "{text}" could mark '
            "decimals or thousands.\nSave the file with commas between cells and no thousands marks."
        )
