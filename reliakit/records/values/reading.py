"""A sheet's numbers, durations and times, each column read in its one format."""

from collections.abc import Collection
from dataclasses import dataclass, field

from reliakit.errors import InputError
from reliakit.present.language import N_
from reliakit.present.words import say
from reliakit.records.cells.numbers import NEGATIVE, Fault, decimal_marks, read_numbers
from reliakit.records.columns.roles import Roles
from reliakit.records.doubts import Doubt, Option, Unsure
from reliakit.records.files.sheet import Sheet
from reliakit.records.settings import Reading
from reliakit.records.values.downtime import CLOCK_TOLERANCE, DowntimeColumn
from reliakit.records.values.times import Times, read_times

_OF_LIVES = ("life", "count", "last_good", "found_failed", "entry_age")
NUMERIC = ("age", "uptime", "failures", "cost", "quantity", *_OF_LIVES)

_BEFORE_START, _TOO_LONG = (
    Fault(N_("{cell} is before the start.")),
    Fault(N_("{cell} is over twenty years after the start.")),
)
_LONGEST_BY_CLOCK, LONG_OVERNIGHT = 20 * 8766, 18  # hours


@dataclass
class Values(Times):
    """`numbers` and their decimal `marks` go by column. A cell among the `faults` is None in its list."""

    numbers: dict[int, list[float | None]] = field(default_factory=dict)
    marks: dict[int, str] = field(default_factory=dict)
    formats: dict[str, str] = field(default_factory=dict)
    currencies: set[str] = field(default_factory=set)

    def keep(self, position: int, column: list[float | Fault | None]) -> None:
        for at, cell in enumerate(column):
            if isinstance(cell, Fault):
                self.fault(at, position, cell)
        self.numbers[position] = [None if isinstance(cell, Fault) else cell for cell in column]

    def summed(self, positions: list[int]) -> list[float | None]:
        """Each row's sum of those of its cells that are known."""
        parts = [self.numbers[position] for position in positions]
        return parts[0] if len(parts) == 1 else list(map(sum_of, zip(*parts, strict=True)))


def sum_of(parts: tuple[float | None, ...]) -> float | None:
    known = [part for part in parts if part is not None]
    return round(sum(known), 9) if known else None


def read_values(sheet: Sheet, roles: Roles, reading: Reading, left_out: Collection[int] = ()) -> Values:
    """The rows that are `left_out` are read too, but are no evidence of how their columns are written."""
    skipped, columns = {*left_out, *sheet.furniture}, roles.columns
    values = _with_times(sheet, roles, reading, skipped) if "start" in columns else Values()
    marks = values.marks = decimal_marks(
        sheet,
        [position for role in (*NUMERIC, "downtime") for position in columns.get(role, [])],
        reading.decimal,
    )
    for role in (role for role in NUMERIC if role in columns):
        units, money = set(), role == "cost"
        credits = role in ("cost", "quantity") and roles.kind in ("dated", "readings")
        for position in columns[role]:
            column, unit = read_numbers(sheet, position, marks[position], money=money, signed=credits)
            values.keep(position, column)
            units.add(unit)
        if money:
            values.currencies = units - {""}
            _lose_negative_costs(values, columns[role])
        values.formats[role] = ", ".join(
            filter(None, [max(units), "decimal comma" * (marks[columns[role][0]] == ",")])
        )
    for position in columns.get("cost", []) if "quantity" in columns else []:
        values.numbers[position] = [
            price if price is None or count is None else round(price * count, 9)
            for price, count in zip(values.numbers[position], values.summed(columns["quantity"]), strict=True)
        ]
    stated = columns.get("downtime", [])
    # The clock says nothing of a column that is only a part of the downtime.
    clocked = [hours if exact else None for hours, exact in zip(values.clocked, values.exact, strict=True)]
    for position in stated:
        clocks = (clocked, values.clocked) if len(stated) == 1 else ([], [])
        downtime = DowntimeColumn(sheet, position, marks[position], roles.unit, *clocks, skipped)
        column, form = downtime.read(reading.downtime_unit)
        values.formats["downtime"] = "; ".join(filter(None, [values.formats.get("downtime"), form]))
        values.keep(position, column)
    if values.clocked:
        _check_ends(values, values.summed(stated) if stated else None, columns["end"][-1])
    return values


def _with_times(sheet: Sheet, roles: Roles, reading: Reading, skipped: set[int]) -> Values:
    """Beside a meter, dates that the study does not ask for are done without if they cannot be read."""
    values, columns = Values(), roles.columns
    try:
        values.formats["start"] = read_times(
            sheet, columns["start"], columns.get("end", []), reading, skipped, values
        )
    except InputError as error:
        if roles.kind == "dated" or "start" not in roles.guessed:
            raise
        other = error.options[0] if isinstance(error, Unsure) and error.options else None
        sheet.doubts.append(
            Doubt(
                "unread_dates",
                say("Are the dates needed?"),
                say("They were not used. {problem}", problem=str(error).splitlines()[0]),
                Option(say("they are not"), {"log": {"columns": {"start": ""}}}),
                Option(say("they are written {way}", way=other.words), other.setting)
                if other
                else Option(say("they are")),
            )
        )
        del columns["start"]
        columns.pop("end", None)
        return Values()
    return values


def _lose_negative_costs(values: Values, positions: list[int]) -> None:
    """Credits are few. Where most costs are negative, the sign means something else."""
    costs = values.summed(positions)
    negative = [at for at, cost in enumerate(costs) if cost and cost < 0]
    if 2 * len(negative) > len(costs) - costs.count(None) - costs.count(0):
        for position in positions:
            column = values.numbers[position]
            values.keep(position, [NEGATIVE if cost and cost < 0 else cost for cost in column])


def _check_ends(values: Values, stated: list[float | None] | None, position: int) -> None:
    """A downtime that is longer than the clock's by whole days shows on which day the stop ended."""
    for at, hours in enumerate(values.clocked):
        if hours is None:
            continue
        downtime = stated[at] if stated else None
        if downtime and downtime > hours + 23 and values.exact[at]:
            days = round((downtime - hours) / 24)
            if abs(downtime - hours - 24 * days) <= CLOCK_TOLERANCE and (hours or days == 1):
                values.clocked[at] = hours + 24 * days
        elif at in values.overnight and hours > LONG_OVERNIGHT and _is_negative(values, at):
            values.clocked[at] = None  # The log's own sum says that this end is before its start.
        elif downtime is None and not 0 <= hours <= _LONGEST_BY_CLOCK:
            values.clocked[at] = None
            values.fault(at, position, _BEFORE_START if hours < 0 else _TOO_LONG)


def _is_negative(values: Values, at: int) -> bool:
    return any(fault is NEGATIVE for _, fault in values.faults.get(at, []))
