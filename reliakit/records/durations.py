"""A column of durations, as hours."""

import re
import statistics
from collections.abc import Sequence
from datetime import datetime, time, timedelta

from reliakit.errors import InputError
from reliakit.records.numbers import EMPTY, Fault, checked, number_in, written
from reliakit.records.sheet import Cell, Sheet, text_of
from reliakit.records.vocabulary import words_of

HOURS_IN = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600, "days": 24.0}

_SPELLINGS = {
    "hours": "h hr hrs hour hours jam j std",
    "minutes": "m min mins minute minutes menit mnt",
    "seconds": "s sec secs second seconds detik",
    "days": "d day days hari",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_PIECE = re.compile(r"(\d[\d.,]*)\s*([a-z]+)\.?\s*")
_FORMS = {"hh.mm": r"\bhh?[.,]mm\b", "mm:ss": r"(?<![:\w])(mm?:ss|min:sec)\b"}
_DAY_ZERO = datetime(1899, 12, 31)  # A workbook shows 25 hours as a time on the day after this.


def read_durations(
    sheet: Sheet,
    position: int,
    mark: str,
    setting: str | None,
    unit_column: int | None,
    clocked: Sequence[float | None],
) -> tuple[list[float | Fault | None], str]:
    """The column in hours, and how its unit was told.

    `clocked` is each row's hours from start to end, if known.
    """
    column = sheet.columns[position]
    named, heading = unit_named(sheet, position), sheet.header[position].casefold()
    for form, pattern in _FORMS.items():
        if setting == form or (setting in (None, "hours", "minutes") and re.search(pattern, heading)):
            values = {cell: _in_form(cell, form) for cell in set(column)}
            return list(map(values.__getitem__, column)), form
    read = {cell: _duration(cell, mark, in_minutes=(setting or named) == "minutes") for cell in set(column)}
    bare = [
        at for at, cell in enumerate(column) if read[cell][1] and read[cell][0] and at not in sheet.furniture
    ]
    if not bare:
        return [read[cell][0] for cell in column], "times with their own units"
    if unit_column is not None and not setting:
        units = [_UNITS.get(text_of(cell).casefold()) for cell in sheet.columns[unit_column]]
        return [
            _scaled(*read[cell], unit) for cell, unit in zip(column, units, strict=True)
        ], f'in the unit of "{sheet.header[unit_column]}"'
    ratios = [
        hours / number
        for at in bare[:5000]
        if clocked and (hours := clocked[at]) and isinstance(number := read[column[at]][0], float)
    ]
    timed = next(
        (
            unit
            for unit, hours in HOURS_IN.items()
            if ratios and 0.7 < statistics.median(ratios) / hours < 1.4
        ),
        None,
    )
    # Hours are what the role's own name promises, unless other cells have units that the bare ones may share.
    plain = sheet.header[position].casefold() == "downtime" and len(bare) == sum(
        isinstance(read[cell][0], float) and bool(read[cell][0])
        for at, cell in enumerate(column)
        if at not in sheet.furniture
    )
    for unit, why in (
        (setting, "as the study says"),
        (named, "from the heading"),
        (timed, "from the start and end times"),
        ("hours" if plain else None, "assumed"),
    ):
        if unit:
            values = {cell: _scaled(*found, unit) for cell, found in read.items()}
            return list(map(values.__getitem__, column)), f"{unit}, {why}"
    raise InputError(
        f'{sheet.place(bare[0], position)}: "{text_of(column[bare[0]])}" has no unit, and the heading names'
        ' none.\nPut downtime_unit = "hours" or downtime_unit = "minutes" under [log].'
    )


def unit_named(sheet: Sheet, position: int) -> str | None:
    heading = f"{sheet.header[position]} {sheet.units[position] if sheet.units else ''}"
    units = {
        _UNITS[word] for word in words_of(heading) if word in _UNITS and word not in ("s", "j", "d", "m")
    }
    units |= {_UNITS[letter] for letter in re.findall(r"[(\[_ ]([sdm])[)\]]? ?$", heading.casefold())}
    return units.pop() if len(units) == 1 else None


def _in_form(cell: Cell, form: str) -> float | Fault | None:
    """Two numbers, the second in sixtieths. A workbook's own time has been given its units already."""
    if not isinstance(cell, str | float) or text_of(cell).casefold() in EMPTY:
        return _duration(cell, ".", in_minutes=False)[0]
    found = re.fullmatch(r"(\d+)(?:[.,:]([0-5]\d?))?", text_of(cell))
    if not found:
        return Fault(f"is not written {form}.")
    return (int(found[1]) + int((found[2] or "").ljust(2, "0")) / 60) / (60 if form == "mm:ss" else 1)


def _scaled(number: float | Fault | None, bare: bool, unit: str | None) -> float | Fault | None:
    if not bare or not isinstance(number, float) or not number:
        return number
    return number * HOURS_IN[unit] if unit else Fault("has no unit that is known.")


def _duration(cell: Cell, mark: str, *, in_minutes: bool) -> tuple[float | Fault | None, bool]:
    """Hours, or a bare number that still needs its unit, and which of the two it is."""
    hour = timedelta(hours=1)
    if isinstance(cell, float):
        return checked(cell), True
    if isinstance(cell, timedelta):
        return checked(cell / hour), False
    if isinstance(cell, time):
        return (datetime.combine(_DAY_ZERO, cell.replace(tzinfo=None)) - _DAY_ZERO) / hour, False
    if not isinstance(cell, str):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return (
            (moment - _DAY_ZERO) / hour if moment.year == 1900 else Fault("is a date, not a duration.")
        ), False
    if cell.casefold() in EMPTY:
        return None, False
    if clock := _CLOCK.fullmatch(cell):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        if in_minutes and clock[4] is None:
            return Fault("could be hours and minutes, or minutes and seconds."), False
        return 24 * days + hours + minutes / 60 + seconds / 3600, False
    pieces = _PIECE.findall(cell.casefold())
    if pieces and not _PIECE.sub("", cell.casefold()) and all(unit in _UNITS for _, unit in pieces):
        numbers = [number_in(written(digits), mark) for digits, _ in pieces]
        if all(isinstance(number, float) for number in numbers):
            return (
                sum(
                    number * HOURS_IN[_UNITS[unit]]
                    for number, (_, unit) in zip(numbers, pieces, strict=True)
                    if isinstance(number, float)
                ),
                False,
            )
    parts = written(cell)
    if parts is None or parts.affix:
        return Fault("is not a duration."), False
    number = number_in(parts, mark)
    return number, isinstance(number, float)
