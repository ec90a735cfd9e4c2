"""Writes an extract: each table as it was read, less its idle rows and columns, and a study for them."""

import csv
import io
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import reduce
from typing import Any, ClassVar

import tomlkit

from reliakit.publish.audit.surplus import NO_DATA, Surplus, Table
from reliakit.publish.runs.run_folder import STUDY
from reliakit.publish.runs.summaries import new_workbook, sheet_title, write_cell
from reliakit.records.columns.roles import column_names
from reliakit.records.doubts import Setting, merged
from reliakit.records.files.sheet import DAY_ZERO, Cell
from reliakit.records.ledger import Reason
from reliakit.records.settings import Source

_FORMATS = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
_SPENT = (*Source.model_fields, "keep", "drop", "leave_out", "fill_down")  # Their work is done.
_IN_A_STUB = ("asset", "else_asset", "start", "else_start", "age", "event")


@dataclass(frozen=True)
class Cut:
    """Some idle rows of the log may stay as `stubs`, which say only whose and when.

    At 1 that is each asset's first after the period, at 2 all of the reported assets', and at 3 every one.
    The `setting` is added to the study, and the `columns` go, by their table and heading.
    """

    ALL_STUBS: ClassVar = 3
    stubs: int = 0
    setting: Setting = field(default_factory=dict)
    columns: frozenset[tuple[str, str]] = frozenset()


def write_extract(whole: Surplus, cut: Cut) -> dict[str, bytes]:
    """By path in a run's folder."""
    study = tomllib.loads(whole.study.text)
    files: dict[str, bytes] = {}
    for asset in whole.other_assets:
        study.get("assets", {}).pop(asset, None)
        study["log"].get("asset_names", {}).pop(asset, None)
    if not whole.data.times:
        study.pop("times", None)
    stubs = _stubs(whole, cut.stubs)
    for name in dict.fromkeys(table.name for table in whole.tables):
        settings = reduce(lambda outer, key: outer[key], name.split("."), study)
        for key in _SPENT:
            settings.pop(key, None)
        own = [table for table in whole.tables if table.name == name]
        names = []
        for path in dict.fromkeys(table.path for table in own):
            tables = {table: _rows(whole, table, cut, stubs) for table in own if table.path == path}
            # A log's name may be its one asset's.
            stem = path.stem if name == "log" else name.removeprefix("log.")
            while any(file.casefold().startswith(f"inputs/{stem}.".casefold()) for file in files):
                stem += "_"
            sheets = {table: rows for table, (rows, _) in tables.items() if len(rows) > 1 or len(own) == 1}
            if not sheets:
                continue
            titles = _titles([table.sheet.title for table in sheets])
            file, content = _file(stem, dict(zip(titles, sheets.values(), strict=True)))
            files[f"inputs/{file}"] = content
            names.append(file)
            if len(sheets) > 1 and len({table.path for table in own}) == 1:
                settings["sheet"] = titles
            for title, table in zip(titles, sheets, strict=True):
                if left_out := tables[table][1]:
                    key = f"{file} [{title}]" if len(sheets) > 1 else file
                    settings.setdefault("leave_out", {})[key] = left_out
        settings["file"] = names[0] if len(names) == 1 else names
    return files | {STUDY: tomlkit.dumps(merged(study, cut.setting)).encode()}


def _stubs(whole: Surplus, level: int) -> dict[tuple[str, int], bool]:
    """By sheet and row: whether the study left it out."""
    log = whole.data.log
    rows = log.ledger[log.ledger["start"].notna()].sort_values("start", kind="stable")
    if level < Cut.ALL_STUBS:
        rows = rows[rows["asset"].isin(log.assets)]
    if level == 1:
        rows = rows[rows["reason"] == Reason.AFTER_PERIOD].drop_duplicates("asset")
    places = zip(rows["file"], rows["row"], strict=True)
    return dict(zip(places, rows["reason"] == Reason.FILTERED, strict=True)) if level else {}


def _rows(
    whole: Surplus, table: Table, cut: Cut, stubs: dict[tuple[str, int], bool]
) -> tuple[list[list[Cell]], list[int]]:
    """With the headings first; and the numbers of those that the study must leave out."""
    sheet, roles = table.sheet, whole.data.log.columns
    kept = [
        at
        for at, heading in enumerate(sheet.header)
        if not (at in table.columns and (table.name, heading) in cut.columns)
    ]
    telling = {name for role in _IN_A_STUB for name in roles.get(role, [])}
    in_stub = {at for at in kept if sheet.header[at] and column_names(sheet, [at])[0] in telling}
    rows: list[list[Cell]] = [[own[at] for at in kept] for own in (sheet.header, sheet.units) if own]
    left_out = []
    for line, number in enumerate(sheet.numbers):
        if line not in table.rows:
            rows.append([sheet.columns[at][line] for at in kept])
        elif table.name == "log" and table.rows[line] != NO_DATA and (sheet.name, number) in stubs:
            rows.append([sheet.columns[at][line] if at in in_stub else "" for at in kept])
            left_out += [len(rows)] * bool(stubs[sheet.name, number])
    return rows, left_out


def _titles(wanted: Sequence[str]) -> list[str]:
    """No two alike."""
    titles: list[str] = []
    for title in map(sheet_title, wanted):
        taken = title.casefold() in map(str.casefold, titles)
        titles.append(f"{title[:25]} ({len(titles) + 1})" if taken else title)
    return titles


def _file(stem: str, sheets: dict[str, list[list[Cell]]]) -> tuple[str, bytes]:
    """Text stays CSV. Several sheets, or cells that were typed, need a workbook."""
    title, rows = next(iter(sheets.items()))
    if len(sheets) == 1 and title == _titles([stem])[0] and _is_text(rows):
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        return f"{stem}.csv", text.getvalue().encode()
    content = io.BytesIO()
    with new_workbook(content) as book:
        formats = {kind: book.add_format({"num_format": shown}) for kind, shown in _FORMATS.items()}
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.set_column(0, len(rows[0]), 18)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, datetime) and cell.year == 1900:  # A time of over 24 hours.
                        sheet.write_datetime(row, column, cell - DAY_ZERO, formats[datetime])
                    elif type(cell) in formats:
                        sheet.write_datetime(row, column, cell, formats[type(cell)])
                    else:
                        write_cell(sheet, row, column, cell)
    return f"{stem}.xlsx", content.getvalue()


def _is_text(rows: list[list[Any]]) -> bool:
    return all(isinstance(cell, str) for row in rows for cell in row)
