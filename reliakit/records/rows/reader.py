"""A sheet's values and the study's rules, put together row by row."""

from dataclasses import dataclass, field
from datetime import timedelta
from itertools import pairwise

from reliakit.errors import InputError
from reliakit.present.words import say
from reliakit.records.cells.numbers import EMPTY
from reliakit.records.columns.roles import Roles
from reliakit.records.doubts import Doubt
from reliakit.records.files.sheet import Sheet, text_of
from reliakit.records.ledger import Note, Reason, Row
from reliakit.records.lives.rows import complete_lives
from reliakit.records.rows.events import UNTOLD, read_events
from reliakit.records.rows.gaps import fill_down, stand_in
from reliakit.records.rows.rules import filtered, keyword_finder, renamer
from reliakit.records.rows.signs import currencies
from reliakit.records.settings import Reading
from reliakit.records.values.agreement import clock_doubts, is_reversed, size_doubts
from reliakit.records.values.bad_cells import CLOCKS, BadCells
from reliakit.records.values.cost_parts import Parts
from reliakit.records.values.costs import Costs, task_rows
from reliakit.records.values.downtime import CLOCK_TOLERANCE
from reliakit.records.values.reading import Values, read_values
from reliakit.records.values.shifts import Shift, find_shift
from reliakit.records.words.vocabulary import heading_of


@dataclass
class RowReader:
    """Reads the sheets of one log, and keeps what they share: the rows seen so far, and what to warn of."""

    reading: Reading
    lone_asset: str
    warnings: list[str]
    formats: dict[str, str] = field(default_factory=dict)
    unmatched: dict[str, Doubt | None] = field(default_factory=dict)
    headed_unit: str = ""  # The last sheet's unit of downtime, if nothing but its heading speaks for it.
    _currencies: dict[str, str] = field(default_factory=dict)
    _seen: dict[int, Row] = field(default_factory=dict)
    _costs: Costs = field(default_factory=Costs)

    def read(self, sheet: Sheet, roles: Roles) -> list[Row]:
        fill_down(sheet, self.reading.fill_down)
        left_out = filtered(sheet, self.reading, self.unmatched)
        if stand_in(sheet, roles):  # A rule may name the empty cell, or what fills it.
            left_out |= filtered(sheet, self.reading, self.unmatched)
        values = read_values(sheet, roles, self.reading, left_out)
        for role, form in values.formats.items():
            self.formats[role] = "; ".join(
                dict.fromkeys(filter(None, [*self.formats.get(role, "").split("; "), form]))
            )
        unit, _, why = values.formats.get("downtime", "").partition(", ")
        self.headed_unit = unit * (why in ("from the heading", "assumed") and not any(values.exact))
        skipped, tasks = left_out | sheet.furniture.keys(), task_rows(sheet, roles)
        self._weigh_doubts(sheet, roles, values, skipped)
        bad = _cross_checked(sheet, roles, values, self.reading, skipped)
        doomed = bad.doomed()
        rows = self._rows(sheet, roles, values, skipped | tasks | doomed.keys() | values.faults.keys())
        self._name_components(rows)
        for position in roles.columns.get("mode", []):
            for row, cell in zip(rows, sheet.columns[position], strict=True):
                row.mode = text_of(cell)
        if roles.kind == "lives":
            complete_lives(sheet, roles, values, self.reading, rows)
        for at, row in enumerate(rows):
            if reason := sheet.furniture.get(at):
                rows[at] = Row(sheet.name, row.number, "", reason=reason)
            elif at in left_out or row.event == "ignore":
                row.reason = Reason.FILTERED
            elif at in tasks and at not in sheet.widths:
                row.reason = Reason.TASK
            elif row.event == UNTOLD:
                row.reason, row.event = Reason.NO_EVENT, ""
            elif problem := doomed.get(at) or bad.problem(at, row):
                row.reason, row.problem = problem
            else:
                self._note(sheet, roles, values, at, row)
            if at in values.faults and at not in skipped and row.reason in (None, Reason.TASK):
                bad.note(at, row)
        bad.refuse_bad_columns(rows, self.reading.max_bad_share and max(self.reading.max_bad_share, 0.5))
        if roles.kind in ("readings", "dated"):
            self._find_copies(sheet, roles, values, rows)
        self._costs.see(sheet, roles, rows)
        sheet.doubts += [
            *bad.doubts(),
            *(clock_doubts(sheet, values, rows, self.reading) if values.clocked else []),
        ]
        return rows

    def settle(self, rows: list[Row]) -> list[Doubt]:
        """What can be decided only when all the sheets are read."""
        return [*self._costs.settle(rows, self.reading), *size_doubts(rows)]

    def _weigh_doubts(self, sheet: Sheet, roles: Roles, values: Values, skipped: set[int]) -> None:
        self._currencies |= currencies(sheet, roles, skipped) | dict.fromkeys(values.currencies, sheet.name)
        if len(self._currencies) > 1:
            found = " and ".join(f"{name} ({place})" for name, place in sorted(self._currencies.items())[:3])
            raise InputError(
                f"The costs are in {found}, and cannot be added.\nConvert them to one currency, keep one with"
                ' [log.keep], or put cost = "" under [log.columns].'
            )

    def _rows(self, sheet: Sheet, roles: Roles, values: Values, unread: set[int]) -> list[Row]:
        columns, count = roles.columns, len(sheet.numbers)
        nothing = [None] * count

        def numbers(role: str) -> list[float | None] | list[None]:
            return values.summed(columns[role]) if role in columns else nothing

        def texts(role: str, default: str = "") -> list[str]:
            if role not in columns:
                return [default] * count
            parts = [list(map(text_of, sheet.columns[position])) for position in columns[role]]
            if len(parts) == 1:
                return parts[0]
            if role == "asset":
                return [" ".join(filter(None, each)) for each in zip(*parts, strict=True)]
            return ["; ".join(dict.fromkeys(filter(None, each))) for each in zip(*parts, strict=True)]

        events = ["failure"] * count
        if "event" in columns:
            events = read_events(sheet, roles, self.reading, unread)
        assets, proper = (
            texts("asset", sheet.title if self.reading.asset_per_table else self.lone_asset),
            renamer(self.reading.asset_names),
        )
        return [
            Row(
                sheet.name,
                number,
                proper(asset) or asset,
                event,
                reading,
                cost,
                downtime,
                component,
                description,
                start,
            )
            for number, asset, event, reading, cost, downtime, component, description, start in zip(
                sheet.numbers,
                assets,
                events,
                numbers(next((role for role in CLOCKS if role in columns), "")),
                numbers("cost"),
                numbers("downtime"),
                ["" if name.casefold() in EMPTY else name for name in texts("component")],
                texts("description"),
                values.starts or nothing,
                strict=True,
            )
        ]

    def _name_components(self, rows: list[Row]) -> None:
        """By its code's group, or else by the first keyword in its text, or else as it stands."""
        if not self.reading.components and not self.reading.keywords:
            return
        grouped, found = renamer(self.reading.components), keyword_finder(self.reading.keywords)
        for row in rows:
            group = grouped(row.component)
            names = [group] if group else found(f"{row.description} {row.component}")
            row.component = names[0] if names else row.component
            if len(names) > 1:
                row.note(Note.SEVERAL_KEYWORDS)

    def _note(self, sheet: Sheet, roles: Roles, values: Values, at: int, row: Row) -> None:
        columns, clocked = roles.columns, values.clocked[at] if values.clocked else None
        if values.timed and values.timed[at]:
            exact = clocked is not None and clocked >= 0 and values.exact[at]
            row.length = clocked if exact or row.downtime is None else row.downtime
        if row.downtime is None:
            row.downtime, row.by_clock = clocked, True
        elif clocked is not None and clocked < 0:
            row.note(Note.END_BEFORE_START)
            if self.reading.reversed_times == "exchanged" and row.start and is_reversed(row, clocked):
                row.start += timedelta(hours=clocked)
        elif clocked is not None and values.exact[at]:
            row.vouched = abs(row.downtime - clocked) <= CLOCK_TOLERANCE
            if not row.vouched:
                row.note(Note.CLOCK_DIFFERS)
        for position in columns.get("count", []) + columns.get("failures", []):
            row.count = int(1 if (count := values.numbers[position][at]) is None else count)
        if at in sheet.widths:
            row.note(Note.SHORT_ROW)
        if row.event != "failure":
            return
        if (
            values.ended
            and not values.ended[at]
            and row.start
            and not row.downtime
            and at not in values.faults
        ):
            row.note(Note.OPEN)
        elif row.downtime is None and ("downtime" in columns or "end" in columns):
            row.note(Note.NO_DOWNTIME)
        if any(values.numbers[position][at] is None for position in columns.get("cost", [])):
            row.note(Note.NO_COST if row.cost is None else Note.PART_COST)
        if row.downtime is not None and row.downtime < (self.reading.min_downtime or 0):
            row.reason = Reason.TOO_SHORT

    def _find_copies(self, sheet: Sheet, roles: Roles, values: Values, rows: list[Row]) -> None:
        """A copy is set aside only if it has something that two true events would not share: a time, or
        a text. Where rows have both, a copy may well have been given a row number of its own.
        """
        used = {position for positions in roles.columns.values() for position in positions}
        telling = "description" in roles.columns or any(
            name and position not in used for position, name in enumerate(sheet.header)
        )
        timed = bool(values.timed) and sum(map(bool, values.timed)) > len(rows) / 2
        ordered = [
            sheet.columns[position]
            for position in sorted(
                range(len(sheet.header)), key=lambda position: sheet.header[position].casefold()
            )
            if position in used or not (timed and telling and _numbers_the_rows(sheet, position))
        ]
        for at, (row, cells) in enumerate(zip(rows, zip(*ordered, strict=True), strict=True)):
            if (
                row.reason not in (None, Reason.TASK)
                or (first := self._seen.setdefault(hash(cells), row)) is row
            ):
                continue
            if (
                telling or first.file != row.file or (values.timed and values.timed[at])
            ) and not self.reading.keep_duplicates:
                row.reason, row.problem, row.notes = (
                    Reason.DUPLICATE,
                    say("{place}: a copy of {first}.", place=sheet.place(at), first=first.place),
                    (),
                )
            elif row.cost or row.downtime or row.start:
                row.note(Note.DUPLICATE)


def _numbers_the_rows(sheet: Sheet, position: int) -> bool:
    """Whether it counts them off from the first, under a heading that names no order or event."""
    if not heading_of(sheet.header[position]).senses <= {"id", "tag"}:
        return False
    cells = list(map(text_of, sheet.columns[position][:200]))
    steps = sum(
        one.isdecimal() and other == str(int(one) + 1) for one, other in pairwise(cells) if len(one) < 9
    )
    return bool({"0", "1"} & {*cells[:3]}) and steps > 0.9 * (len(cells) - 1) >= 9


def _cross_checked(
    sheet: Sheet, roles: Roles, values: Values, reading: Reading, skipped: set[int]
) -> BadCells:
    """Of two sets of rows that are out of step, the smaller has shifted, unless only its totals add up."""
    shift, parts = find_shift(sheet, skipped | sheet.widths.keys()), Parts.of(sheet, roles, values)
    if shift and parts and parts.agree(shift.rows) and not parts.agree(shift.others):
        shift = Shift(shift.others, shift.rows, shift.columns)
    bad = BadCells(sheet, roles, values, shift)
    if parts and reading.columns.cost is None:
        sheet.doubts += parts.check([at for at in range(len(sheet.numbers)) if at not in skipped])
    return bad
