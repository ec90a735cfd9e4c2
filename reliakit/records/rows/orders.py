"""Sets aside the orders that did not happen: those cancelled, and those only scheduled."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from reliakit.errors import InputError
from reliakit.present.words import say
from reliakit.records.cells.moments import Moment, read_moments
from reliakit.records.cells.numbers import EMPTY
from reliakit.records.columns.roles import Roles, column_names, position_of
from reliakit.records.doubts import Doubt, Option
from reliakit.records.files.sheet import Cell, Sheet, text_of
from reliakit.records.ledger import BAD, Reason, Row
from reliakit.records.rows.statuses import Stage, heads_a_status, is_ticked, stages_in
from reliakit.records.settings import Reading
from reliakit.records.words.vocabulary import Heading, heading_of
from reliakit.validation import shown

_OF_PLAN, _OF_ENTRY = "basic|planned|aside", "created|reported"

# Work is often done a little after the last order was created. A longer run beyond that day is a plan.
_GRACE = timedelta(days=31)
_USUALLY = 0.9
_IN_QUESTION = {None, Reason.TOO_SHORT, Reason.FILTERED, *BAD} - {Reason.SHIFTED}


@dataclass
class _Table:
    """`stages` go by row, and so do `ends`, which say whether the row has a real end."""

    rows: list[Row]
    stages: list[Stage | None]
    ends: list[bool]
    heading: Heading
    by_date: bool

    @property
    def dates_are_plans(self) -> bool:
        return self.heading.has(_OF_PLAN)

    @property
    def dates_are_facts(self) -> bool:
        return not self.dates_are_plans and self.heading.has(f"actual|failure|{_OF_ENTRY}")

    def __iter__(self) -> Iterator[tuple[Row, Stage | None, bool]]:
        """Each row still in question, with its stage and whether any work is booked to it."""
        for row, stage, ended in zip(self.rows, self.stages, self.ends, strict=True):
            if row.reason in _IN_QUESTION:
                yield row, stage, ended or bool(row.cost or (row.downtime and not row.by_clock))


@dataclass
class Orders:
    """Sees each table of a log, and then decides, since a later file may show how far the record goes."""

    reading: Reading
    statuses: set[str] = field(default_factory=set)
    _tables: list[_Table] = field(default_factory=list)
    _created: date | None = None

    def see(self, sheet: Sheet, roles: Roles, rows: list[Row]) -> None:
        if roles.kind not in ("dated", "readings"):
            return
        used = {position for positions in roles.columns.values() for position in positions}
        kept = {position_of(sheet, name) for name in self.reading.keep}
        free = [position for position in range(len(sheet.header)) if position not in used]
        statuses = {position: found for position in free if (found := stages_in(sheet, position))}
        headed = {position for position in statuses if heads_a_status(sheet.header[position])}
        if kept & (headed or statuses.keys()):
            return
        statuses = {position: found for position, found in statuses.items() if position not in kept}
        self.statuses.update(sheet.header[position] for position in statuses)
        stages: list[Stage | None] = [None] * len(rows)
        for position, meaning in statuses.items():
            stages = [
                max(stage, other) if stage and other else stage or other
                for stage, other in zip(stages, map(meaning.get, sheet.columns[position]), strict=True)
            ]
        for position, meaning in statuses.items():
            sheet.doubts += _status_doubt(sheet, position, meaning, rows)
        for row, stage in zip(rows, stages, strict=True) if statuses else []:
            if stage is Stage.CANCELLED and row.reason in _IN_QUESTION:
                _set_aside(row, Reason.CANCELLED)
        first = roles.columns.get("start", [])[:1]
        entries = [at for at in free if first and heading_of(sheet.header[at]).has(_OF_ENTRY)]
        self._read_entries(sheet, entries, first, rows)
        heading = heading_of("".join(sheet.header[position] for position in first))
        table = _Table(rows, stages, [False] * len(rows), heading, not kept & {*entries, *first})
        if not (statuses or self._created or table.dates_are_plans or "event" in roles.columns):
            return
        for position in roles.columns.get("end", [])[:1]:
            if not heading_of(sheet.header[position]).has(_OF_PLAN):
                empty = {cell for cell in set(sheet.columns[position]) if text_of(cell).casefold() in EMPTY}
                table.ends = [cell not in empty for cell in sheet.columns[position]]
        self._tables.append(table)

    def _read_entries(self, sheet: Sheet, entries: list[int], first: list[int], rows: list[Row]) -> None:
        """The last day on which an order was created, if a column of dates gives that for most rows."""
        for position in entries:
            with suppress(InputError):
                cells = read_moments(sheet, [position, *first], self.reading.date_order)[0][position]
                days = [cell.day.date() for cell in cells if isinstance(cell, Moment) and cell.day]
                starts = [row.start.date() for row in rows if row.start]
                if len(days) > _USUALLY * len(starts) > 0 and max(days) >= min(starts) - _GRACE:
                    self._created = max(*days, self._created or date.min)

    def settle(self) -> list[Doubt]:
        if not self._tables:
            return []
        ahead = self._far_ahead()
        last = max(
            (
                row.start
                for table in self._tables
                for row, stage, booked in table
                if row.start and (stage is Stage.DONE or (stage is None and booked))
            ),
            default=None,
        )
        horizon = max(filter(None, [self._created, last and last.date()]), default=None)
        undated = []
        for table in self._tables:
            plans, facts = table.dates_are_plans, table.dates_are_facts
            unbooked = []
            for row, stage, booked in table:
                if stage is Stage.DONE or (stage is None and booked) or row.event == "end":
                    continue
                later = bool(horizon and row.start and not facts and row.start.date() > horizon)
                if stage is None:
                    if row.start and row.reason is None and table.by_date and not facts:
                        unbooked.append(row)
                elif row.event != "failure":
                    if later or not booked or (stage is Stage.SCHEDULED and not facts):
                        _set_aside(row, Reason.NOT_DONE)
                elif row.reason is Reason.NO_DATE:
                    undated.append(_set_aside(row, Reason.NOT_DONE))
                elif later and (plans or stage is Stage.SCHEDULED):
                    _set_aside(row, Reason.NOT_DONE)
            for row in self._only_dated(table, unbooked, horizon):
                _set_aside(row, Reason.NOT_DONE)
        return [*_ahead_doubt(ahead, self._created), *_undated_doubt(undated)]

    def _far_ahead(self) -> list[Row]:
        """Orders with work booked to them, but planned for long after the last was created.

        No failure could have been logged by then, so the time up to them would look free of failures.
        """
        if self._created is None or self.reading.last_day:
            return []
        later = [
            row
            for table in self._tables
            if table.by_date and table.dates_are_plans
            for row, stage, booked in table
            if row.start
            and row.start.date() > self._created
            and (stage is Stage.DONE or (not stage and booked))
        ]
        if not any(row.start and row.start.date() - self._created > _GRACE for row in later):
            return []
        ahead = [replace(row) for row in later]
        for row in later:
            _set_aside(row, Reason.NOT_DONE)
        return ahead

    def _only_dated(self, table: _Table, unbooked: list[Row], horizon: date | None) -> list[Row]:
        """Of the rows with no status, cost, downtime or end, those whose date is no more than a plan."""

        def after(day: date | None) -> list[Row]:
            return [row for row in unbooked if day and row.start and row.start.date() > day]

        if self._created:
            return after(self._created)
        later = after(horizon)
        if not table.dates_are_plans:
            last_failure = max(
                (row.start for row in later if row.start and row.event == "failure"), default=None
            )
            later = after(last_failure.date() if last_failure else horizon)
        if len(later) < 2 - table.dates_are_plans:
            return []
        # An empty cost says nothing in a log that often leaves it empty for such work.
        events, ignored = {row.event for row in later}, set(later)
        like = [booked for row, _, booked in table if row.event in events and row not in ignored]
        return later if sum(like) >= _USUALLY * len(like) and (like or table.dates_are_plans) else []


def _set_aside(row: Row, reason: Reason) -> Row:
    if row.reason is Reason.FILTERED:  # The study's reason stands, but its date must not extend the record.
        row.start = None
    else:
        row.reason, row.problem, row.notes = reason, "", ()
    return row


def _ahead_doubt(rows: list[Row], created: date | None) -> Iterator[Doubt]:
    if rows:
        last = max(row.start.date() for row in rows if row.start)
        yield Doubt(
            "planned_ahead",
            say("Does the record end on {day:day}?", day=created),
            say(
                "No order was created after that day, yet orders with work booked to them are planned for as"
                " late as {last:day}: {count:count} in all, the first at {place}.",
                last=last,
                count=len(rows),
                place=rows[0].place,
            ),
            Option(say("it ends on {day:day}", day=created), {"log": {"last_day": created}}),
            Option(say("it is complete up to {day:day}", day=last), {"log": {"last_day": last}}),
        )


def _status_doubt(sheet: Sheet, position: int, stages: dict[Cell, Stage], rows: list[Row]) -> Iterator[Doubt]:
    """It may be one item of a checklist that was not done, or a flight that was cancelled for the failure."""
    cells = zip(sheet.columns[position], rows, strict=True)
    lost = [
        (text_of(cell), row) for cell, row in cells if stages.get(cell) is Stage.CANCELLED and not row.reason
    ]
    headed = heads_a_status(sheet.header[position])
    if not lost or (headed and not is_ticked(lost[0][0])):
        return
    plain = headed or "cancel" in lost[0][0].casefold()
    if not plain or 2 * sum(bool(row.downtime) and not row.by_clock for _, row in lost) > len(lost):
        (name,) = column_names(sheet, [position])
        yield Doubt(
            "status_column",
            say('Does "{column}" say whether an order happened?', column=name),
            say(
                "In {table}, {count:#row|rows} with words such as {word} there are set aside.",
                table=sheet.name,
                count=len(lost),
                word=shown(lost[0][0]),
            ),
            Option(say("it does")),
            Option(say("it does not"), {"log": {"keep": {name: ["*"]}}}),
        )


def _undated_doubt(rows: list[Row]) -> Iterator[Doubt]:
    if rows:
        yield Doubt(
            "undated_orders",
            say("Are the open orders with no date failures?"),
            say(
                "Repairs that have not begun and have no date: {count:count}, the first at {place}.",
                count=len(rows),
                place=rows[0].place,
            ),
            Option(say("they are only requests for work")),
            Option(say("they are failures, which need their dates")),
            frozenset(row.asset for row in rows),
            frozenset((row.file, row.number) for row in rows),
        )
