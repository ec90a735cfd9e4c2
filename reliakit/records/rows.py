"""Cells of text to typed rows, refusing what could be read two ways."""

import math
import re
from pathlib import PurePath

from reliakit.errors import InputError, suggest
from reliakit.records.ledger import Note, Reason, Row
from reliakit.records.roles import Roles
from reliakit.records.sheet import Sheet
from reliakit.validation import shown

EVENTS = ("failure", "preventive", "renewal", "end")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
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
        if row.cost and tuple(cells) in seen:
            row.notes.append(Note.DUPLICATE)
        seen.add(tuple(cells))
        rows.append(row)
    if problems:
        more = len(problems) - _MOST_PROBLEMS_SHOWN
        rest = [f"Rows with a problem that are not listed here: {more:,}."] if more > 0 else []
        raise InputError("\n".join(problems[:_MOST_PROBLEMS_SHOWN] + rest))
    return rows


class _RowReader:
    def __init__(self, sheet: Sheet, roles: Roles, number: int, cells: list[str]) -> None:
        self.sheet, self.roles, self.number, self.cells = sheet, roles, number, cells

    def row(self) -> Row:
        (reading,) = self._numbers("age")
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
        if reading is None and row.event in ("renewal", "end"):
            raise self._problem(
                self.roles["age"][0], f'is empty on a row of event "{row.event}".', "Fill it in."
            )
        if row.event == "failure" and len(costs) < len(self.roles.get("cost", [])):
            row.notes.append(Note.PART_COST if costs else Note.NO_COST)
        if row.event == "failure" and "downtime" in self.roles and row.downtime is None:
            row.notes.append(Note.NO_DOWNTIME)
        return row

    def _text(self, role: str) -> str:
        return self.cells[self.roles[role][0]] if role in self.roles else ""

    def _event(self) -> str:
        event = self._text("event").casefold() or "failure"
        if event not in EVENTS:
            raise self._problem(self.roles["event"][0], "is not a known event.", suggest(event, EVENTS))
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

    def _problem(self, position: int, fault: str, remedy: str) -> InputError:
        place = f'{self.sheet.name}, row {self.number}, column "{self.sheet.header[position]}"'
        return InputError(f"{place}: {shown(self.cells[position])} {fault}\n{remedy}")


def _refuse_ambiguous_points(sheet: Sheet, roles: Roles) -> None:
    """Where commas do not separate cells, 4.429 may be four thousand, unless some number shows otherwise."""
    if sheet.separator == ",":
        return
    positions = [position for role in ("age", "cost", "downtime") for position in roles.get(role, [])]
    pointed = [
        (number, at, cells[at]) for number, cells in sheet.rows for at in positions if "." in cells[at]
    ]
    if pointed and all(_COULD_BE_THOUSANDS.fullmatch(text) for _, _, text in pointed):
        number, at, text = pointed[0]
        raise InputError(
            f'{sheet.name}, row {number}, column "{sheet.header[at]}": the point in "{text}" could mark '
            "decimals or thousands.\nSave the file with commas between cells and no thousands marks."
        )
