"""Reads a log: sheet, roles, rows, lives, ledger."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.history import History
from reliakit.records.calendar import OperatingClock
from reliakit.records.dated import Window, place_in_time
from reliakit.records.ledger import Reason, Row
from reliakit.records.life_table import list_lives
from reliakit.records.lives import Span, trace_lives
from reliakit.records.log import Log
from reliakit.records.roles import KINDS, Kind, Roles, find_roles
from reliakit.records.rows import read_rows
from reliakit.records.settings import AssetRecord, Reading
from reliakit.records.sheet import read_sheet
from reliakit.validation import checked

# The settings that only one kind of log can use. Given for another, they would do nothing in silence.
_ONLY_FOR: dict[Kind, set[str]] = {
    "readings": {"meter_offset", "entry_age", "end_age"},
    "dated": {"first_day", "last_day", "calendar", "in_service"},
    "lives": {"in_order"},
}


def read_log(
    source: str | Path | pd.DataFrame,
    *,
    assets: Mapping[str, Mapping[str, Any]] | None = None,
    **settings: Any,
) -> Log:
    """Read a CSV file or DataFrame of failures, work orders, dated stops or lives.

    `assets` and the `settings` are those of a study's [assets] and [log]. So `columns` names the column for
    a role where the two differ, and `cost` there may be a list, which is summed.
    """
    reading = checked(
        Reading, {name: value for name, value in settings.items() if value is not None}, place="read_log"
    )
    records = {
        asset: checked(AssetRecord, dict(record), place=f"`assets`, {asset}")
        for asset, record in (assets or {}).items()
    }
    sheet = read_sheet(source)
    kind, roles = find_roles(sheet, reading.columns)
    _refuse_idle_settings(kind, reading, records, sheet.name)
    rows = read_rows(sheet, roles)
    by_asset = _by_asset(rows, records, sheet.name)
    window = Window.of(rows, reading, sheet.name) if kind == "dated" else None
    clock = OperatingClock(window.calendar) if window else None
    merge = (
        (kind == "readings" and _lists_work_orders(roles))
        if reading.merge_same_age is None
        else reading.merge_same_age
    )
    histories: list[History] = []
    spans: dict[str, Span] = {}
    for asset, own in sorted(by_asset.items()):
        if kind == "lives":
            histories += list_lives(asset, own, sheet.name)
            continue
        if kind == "summary":
            histories.append(History(asset, np.empty(0), max(row.reading or 0.0 for row in own)))
            continue
        record = records.get(asset, AssetRecord())
        from_new = window is None or record.in_service is not None
        if window and clock:
            record = place_in_time(asset, own, record, window, clock)
            own = [row for row in own if row.reason not in (Reason.NO_DATE, Reason.OUTSIDE_DAYS)]
        lives, spans[asset] = trace_lives(asset, own, record, merge=merge, from_new=from_new, file=sheet.name)
        histories += lives
    read = {role: [sheet.header[position] for position in positions] for role, positions in roles.items()}
    return Log(
        sheet.name, kind, tuple(histories), _ledger(sheet.name, rows), read, spans, window, reading.in_order
    )


def _refuse_idle_settings(
    kind: Kind, reading: Reading, records: Mapping[str, AssetRecord], file: str
) -> None:
    given = reading.model_fields_set.union(*(record.model_fields_set for record in records.values()))
    for other, names in _ONLY_FOR.items():
        if other != kind and (idle := sorted(given & names)):
            raise InputError(
                f"`{idle[0]}` is for {KINDS[other]}, but {file} is read as {KINDS[kind]}. Remove it."
            )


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
        if asset not in by_asset and record.end_age is None and record.in_service is None:
            raise InputError(
                f'[assets.{asset}]: {file} has no asset "{asset}". {suggest(asset, by_asset)}\n'
                "If it has run without a failure, give its `end_age`, or for a dated log its `in_service`."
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
            "count": column("count", "int64"),
            "start": column("start", "datetime64[s]"),
            "reading": column("reading", "float64"),
            "life_number": column("life", "Int64"),
            **{name: column(name, "float64") for name in ("age", "cost", "downtime")},
            **{name: column(name, "object") for name in ("component", "description")},
        }
    )
