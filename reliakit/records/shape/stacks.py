"""The tables that lie one below another in a grid: which are the log, and their columns put in line."""

from reliakit.present.words import say
from reliakit.records.doubts import Doubt, Option
from reliakit.records.files.grid import Grid
from reliakit.records.files.sheet import Cell, Known, Sheet
from reliakit.records.ledger import Reason
from reliakit.records.settings import Source
from reliakit.records.shape.beside import side_by_side
from reliakit.records.shape.furniture import mark_furniture
from reliakit.records.shape.headers import cut_tables
from reliakit.records.shape.likeness import Found, alike, in_turn, repeated, shared
from reliakit.records.shape.merges import fill_merges, weigh_hidden_rows
from reliakit.records.shape.sections import name_sections


def tables_in(name: str, grid: Grid, settings: Source, known: Known, *, log: bool) -> list[Sheet]:
    """The grid's chief table. A log may be in several, where its headings change past matching."""
    parts = []
    for sheet in cut_tables(name, grid, known, settings.header_row, strange=log):
        fill_merges(sheet, grid, amounts=log)
        for part in side_by_side(sheet) if log else [sheet]:
            mark_furniture(part)
            parts.append(Found(part))
    sheets = (
        _stacked(parts, first=settings.header_row is not None or not log) if parts[1:] else [parts[0].sheet]
    )
    for sheet in sheets:
        sheet.how, sheet.title = ", ".join(filter(None, [grid.how, sheet.how])), grid.title
        if log:
            name_sections(sheet)
        weigh_hidden_rows(sheet, grid, settings.hidden_rows)
    return sheets


def _stacked(parts: list[Found], *, first: bool) -> list[Sheet]:
    chief = parts[0] if first else max(parts, key=lambda part: (part.has_clock, part.size))
    own = [part for part in parts if part is chief or _continues(chief, part)]
    sheets: list[Sheet] = []
    for part in own:
        sheet = part.sheet
        if sheets and sheets[-1].name.startswith(sheet.name) and sheet.header_row != sheets[-1].header_row:
            if (positions := _lined_up(Found(sheets[-1]), part)) is not None:
                _append(sheets[-1], sheet, positions)
                continue
            sheet.name += f" from row {sheet.header_row}"
        sheets.append(sheet)
    if len({part.sheet.header_row for part in own}) < len(own) and not chief.assets:
        sheets[0].doubts.append(
            Doubt(
                "side_by_side",
                say("Are the tables that stand side by side all about one asset?"),
                say(
                    "{table} has the headings of the table beside it, and neither names an asset.",
                    table=chief.sheet.name,
                ),
                Option(say("they are")),
                Option(say("each is another asset's")),
                rows=frozenset((sheet.name, number) for sheet in sheets[1:] for number in sheet.numbers),
            )
        )
    for part in parts:
        if part not in own:
            _set_aside(sheets, part, chief)
    return sheets


def _continues(chief: Found, part: Found) -> bool:
    if not part.size:
        return False
    if part.positions.keys() == chief.positions.keys():
        return True
    if chief.dates is None:  # A summary lacks the reading, or has a count in its place.
        numbers = {name for name, at in chief.positions.items() if chief.forms[at] == "number"}
        return alike(chief, part) and (part.has_clock or numbers <= part.positions.keys())
    if part.dates is None or len(repeated(chief, part, loosely=True)) > part.size / 2:
        return False
    common = len(shared(chief, part))
    # With fewer columns for the same days, it could be a summary by day.
    return common == len(chief.positions) or (in_turn(chief, part) and (alike(chief, part) or common > 1))


def _lined_up(table: Found, part: Found) -> dict[int, int] | None:
    """The table's column for each of the part's that it has. None if the two must be read apart.

    A renamed column is matched only by the names in it: numbers under a new heading may have a new unit.
    It gets its old heading back, by which a study names it.
    """
    positions = {at: table.positions[name] for name, at in part.positions.items() if name in table.positions}
    lost = [at for name, at in table.positions.items() if name not in part.positions and table.forms[at]]
    new = [at for name, at in part.positions.items() if name not in table.positions and part.forms[at]]
    for at in list(new):
        words = set(part.samples[at]) - {""}
        for old in lost:
            if (
                part.forms[at] == "word"
                and len(words.intersection(table.sheet.columns[old])) > len(words) / 2
            ):
                positions[at], part.sheet.header[at] = old, table.sheet.header[old]
                lost.remove(old)
                new.remove(at)
                break
    return None if (lost and new) or table.sheet.units != part.sheet.units != [] else positions


def _append(sheet: Sheet, part: Sheet, positions: dict[int, int]) -> None:
    """Under a row that stands for the part's header. A column that either lacks is empty in its rows."""
    start = len(sheet.numbers) + 1
    for at, (name, cells) in enumerate(zip(part.header, part.columns, strict=True)):
        if at not in positions and not name and sheet.header[at : at + 1] == [""]:
            positions[at] = at
        if at not in positions and (name or any(cell != "" for cell in cells)):
            positions[at] = len(sheet.header)
            sheet.header.append(name)
            sheet.columns.append([""] * len(sheet.numbers))
            sheet.units += [""] * bool(sheet.units)
    sources = {position: at for at, position in positions.items()}
    empty: list[Cell] = [""] * len(part.numbers)
    for position, column in enumerate(sheet.columns):
        column += ["", *(part.columns[sources[position]] if position in sources else empty)]
    sheet.numbers += [part.header_row, *part.numbers]
    sheet.furniture |= {start - 1: Reason.REPEATED_HEADER} | {
        start + at: why for at, why in part.furniture.items()
    }
    spare = len(sheet.header) - len(part.header)
    sheet.widths |= {start + at: width + spare for at, width in part.widths.items()}
    for at, rows in part.merged.items():
        sheet.merged.setdefault(positions[at], []).extend(start + row for row in rows)


def _set_aside(sheets: list[Sheet], part: Found, chief: Found) -> None:
    """A table below the log stays in the ledger. One above it is passed over as titles are."""
    other = part.sheet
    sheet = next((sheet for sheet in reversed(sheets) if sheet.header_row < other.header_row), sheets[0])
    if sheet.header_row < other.header_row or part.has_clock:
        numbers = [other.header_row, *other.numbers]
        sheet.furniture |= dict.fromkeys(
            range(len(sheet.numbers), len(sheet.numbers) + len(numbers)), Reason.OTHER_TABLE
        )
        sheet.numbers += numbers
        for column in sheet.columns:
            column += [""] * len(numbers)
    if (
        part.has_clock
        and part.size
        and len(repeated(chief, part, loosely=True)) < part.size
        and "word" in part.forms
    ):
        sheet.doubts.append(
            Doubt(
                "second_table",
                say("Is the other table no part of the log?"),
                say(
                    "{table}, row {row} begins a table with other headings: {headings}. Its rows"
                    " ({count:count}) are not counted.",
                    table=other.name,
                    row=other.header_row,
                    headings=", ".join(filter(None, other.header))[:120],
                    count=part.size,
                ),
                Option(say("it is no part of the log")),
                Option(say("its rows are failures too")),
                rows=frozenset((sheet.name, number) for number in other.numbers),
            )
        )
