"""Reads a log's tables to rows, and keeps an account of how."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path, PurePath
from typing import TypeAlias

import pandas as pd

from reliakit.errors import InputError
from reliakit.present.words import say
from reliakit.records.columns.roles import Described, Roles, column_names, describe_columns, find_roles
from reliakit.records.doubts import Doubt, Option
from reliakit.records.files.limits import check_size
from reliakit.records.files.sheet import Sheet
from reliakit.records.files.sizes import check_sources
from reliakit.records.ledger import Row
from reliakit.records.lives.doubts import list_doubts, no_survivors
from reliakit.records.lives.layouts import age_unit
from reliakit.records.rows import signs
from reliakit.records.rows.gaps import remedies
from reliakit.records.rows.marking import marking_doubts
from reliakit.records.rows.orders import Orders
from reliakit.records.rows.reader import RowReader
from reliakit.records.settings import Reading
from reliakit.records.shape.merges import count_once, doubt_unsaved
from reliakit.records.shape.sources import open_sheets
from reliakit.records.words.vocabulary import is_known, words_of

Source: TypeAlias = str | Path | pd.DataFrame


@dataclass
class Account:
    """How a log was read: each table's layout, each role's columns and format, and what to warn of."""

    name: str
    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)
    guessed: set[str] = field(default_factory=set)
    formats: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    statuses: list[str] = field(default_factory=list)
    described: list[Described] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    age_unit: str | None = None
    stray_days: list[date] = field(default_factory=list)
    remedies: dict[str, Option] = field(default_factory=dict)  # For the bad rows, by their lines.


def read_rows(sources: Sequence[Source], reading: Reading) -> tuple[list[Row], Roles, Account]:
    if not sources:
        raise InputError("No log was given. Name at least one file.")
    named = {
        tuple(words_of(name))
        for _, names in reading.columns
        if names
        for name in ([names] if isinstance(names, str) else names)
    }
    files = ["DataFrame" if isinstance(source, pd.DataFrame) else PurePath(source).name for source in sources]
    account = Account(
        say("{file} and {count:count} more", file=files[0], count=len(files) - 1) if files[1:] else files[0]
    )
    reader = RowReader(reading, PurePath(files[0]).stem, account.warnings, account.formats)
    rows: list[Row] = []
    first, orders, signed = None, Orders(reading), dict[str, Doubt]()
    check_sources(account.name, sources)

    def known(text: str) -> bool:
        return tuple(words_of(text)) in named or is_known(text)

    for source in sources:
        for sheet in open_sheets(source, reading, known, account.warnings):
            if sheet.name in account.tables:
                sheet.name += f" ({len(account.tables) + 1})"
            roles = find_roles(sheet, _like_first(sheet, reading, account))
            count_once(sheet, roles.columns, reading.merge_same_age)
            doubt_unsaved(sheet, roles.columns, known)
            first = first or roles
            account.described = account.described or describe_columns(sheet)
            if roles.kind != first.kind or ("asset" in roles.columns) != ("asset" in first.columns):
                raise InputError(
                    f"{sheet.name} does not have the asset and age or date columns of {files[0]}. Give the"
                    " files the same headings."
                )
            own = reader.read(sheet, roles)
            orders.see(sheet, roles, own)
            listed = list_doubts(sheet, roles, reading, own) if roles.kind == "lives" else ()
            account.age_unit = age_unit(sheet, roles.columns, account.formats, account.age_unit)
            for doubt in (*signs.doubts(sheet, roles, reading, own, reader.headed_unit), *listed):
                if not doubt.other.setting and any(each.name == doubt.name for each in sheet.doubts):
                    continue
                sheet.doubts = [each for each in sheet.doubts if each.name != doubt.name]  # It says more.
                signed.setdefault(f"{doubt.name} {doubt.other.lines or doubt.sign}", doubt)
            rows += own
            account.remedies |= {each.lines: each for each in remedies(sheet, roles, own)}
            account.doubts += sheet.doubts
            check_size(account.name, rows=len(rows))
            account.tables[sheet.name] = ", ".join(
                filter(
                    None,
                    [sheet.how, f"header in row {sheet.header_row}" if sheet.header_row else "no header"],
                )
            )
            for role, positions in roles.columns.items():
                account.columns.setdefault(role, column_names(sheet, positions))
            account.guessed |= roles.guessed & roles.columns.keys()
            used = {position for positions in roles.columns.values() for position in positions}
            account.unused = account.unused or [
                name for position, name in enumerate(sheet.header) if name and position not in used
            ]
    assert first is not None
    account.unused = [name for name in account.unused if name not in orders.statuses]
    account.statuses = sorted(orders.statuses)
    if reading.asset_per_table:
        if "asset" in account.columns:
            raise InputError(
                f"`asset_per_table` is set, but {account.name} has an asset column. Remove the setting."
            )
        account.columns["asset"] = []
    if reading.keywords:
        account.columns.setdefault("component", account.columns.get("description", []))
    account.doubts += [*orders.settle(), *reader.settle(rows), *signed.values()]
    account.doubts += no_survivors(rows, account.name) if first.kind == "lives" else ()
    if first.kind in ("dated", "readings") and not reading.first_day:
        account.doubts += marking_doubts(rows, dated=first.kind == "dated")
    account.doubts += filter(None, reader.unmatched.values())
    return rows, first, account


def _like_first(sheet: Sheet, reading: Reading, account: Account) -> Reading:
    """A later table has the first's asset and meter, whatever its own few rows suggest.

    If it has no heading that the first lacks, it also goes without them where the first does.
    """
    alike = bool(account.tables) and set(sheet.header) <= {"", *(each.name for each in account.described)}
    same: dict[str, object] = {}
    for role in ("asset", "age"):
        names = account.columns.get(role, [])
        if all(sheet.header.count(name) == 1 for name in names) if names else alike:
            same[role] = names if names[1:] else "".join(names)
    return reading.model_copy(update={"columns": reading.columns.model_copy(update=same)})
