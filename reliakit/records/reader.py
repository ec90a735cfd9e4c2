"""Reads a log: sheet, roles, rows, lives, ledger."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.records.ledger import Row
from reliakit.records.lives import trace_lives
from reliakit.records.log import Log
from reliakit.records.roles import Roles, find_roles
from reliakit.records.rows import read_rows
from reliakit.records.settings import AssetRecord, Columns
from reliakit.records.sheet import read_sheet
from reliakit.validation import checked


def read_log(
    source: str | Path | pd.DataFrame,
    *,
    columns: Mapping[str, str | list[str]] | None = None,
    assets: Mapping[str, Mapping[str, float]] | None = None,
    merge_same_age: bool | None = None,
) -> Log:
    """Read a CSV file or DataFrame of failures or work orders.

    `columns` names the column for a role where the two differ; `cost` may be a list, which is summed.
    `assets` gives an asset's `meter_offset`, `entry_age` or `end_age`.
    `merge_same_age` makes one failure of an asset's orders at one reading. It is on, except for a bare
    list of events (an `event` column, but no cost, downtime or description), where each row counts.
    """
    sheet = read_sheet(source)
    roles = find_roles(sheet, checked(Columns, dict(columns or {}), place="`columns`"))
    records = {
        asset: checked(AssetRecord, dict(record), place=f"`assets`, {asset}")
        for asset, record in (assets or {}).items()
    }
    rows = read_rows(sheet, roles)
    by_asset = _by_asset(rows, records, sheet.name)
    merge = _lists_work_orders(roles) if merge_same_age is None else merge_same_age
    histories = tuple(
        life
        for asset in sorted(by_asset)
        for life in trace_lives(
            asset, by_asset[asset], records.get(asset, AssetRecord()), merge=merge, file=sheet.name
        )
    )
    read = {role: [sheet.header[position] for position in positions] for role, positions in roles.items()}
    return Log(sheet.name, histories, _ledger(sheet.name, rows), read)


def _lists_work_orders(roles: Roles) -> bool:
    return "event" not in roles or any(role in roles for role in ("cost", "downtime", "description"))


def _by_asset(rows: list[Row], records: Mapping[str, AssetRecord], file: str) -> dict[str, list[Row]]:
    by_asset: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if row.asset:
            by_asset[row.asset].append(row)
    if not by_asset:
        raise InputError(
            f"{file}: no row names an asset. Name the right column as `asset` under [log.columns]."
        )
    for asset, record in records.items():
        if asset not in by_asset and record.end_age is None:
            raise InputError(
                f'[assets.{asset}]: {file} has no asset "{asset}". {suggest(asset, by_asset)}\n'
                "If it has run without a failure, give its `end_age`."
            )
    return {asset: [] for asset in records} | by_asset


def _ledger(file: str, rows: list[Row]) -> pd.DataFrame:
    def column(name: str, dtype: str) -> pd.Series:
        return pd.Series([getattr(row, name) for row in rows], dtype=dtype)

    return pd.DataFrame(
        {
            "file": file,
            "row": column("number", "int64"),
            "asset": column("asset", "object"),
            "fate": [row.reason.fate.value for row in rows],
            "reason": [row.reason.value for row in rows],
            "merged_into": column("merged_into", "Int64"),
            "notes": ["; ".join(row.notes) for row in rows],
            "event": column("event", "object"),
            "reading": column("reading", "float64"),
            "life": column("life", "Int64"),
            **{name: column(name, "float64") for name in ("age", "cost", "downtime")},
            **{name: column(name, "object") for name in ("component", "description")},
        }
    )
