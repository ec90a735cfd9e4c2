"""Reads a log: its tables, their rows, the checks between rows, each asset's lives, and the ledger."""

import gc
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.history import History
from reliakit.records.columns.roles import KINDS, Kind, Roles
from reliakit.records.doubts import Unsure, unsettled
from reliakit.records.intake import Source, read_rows
from reliakit.records.ledger import BAD, BLANK, FURNITURE, Reason, Row, ledger_of
from reliakit.records.lives.table import list_lives
from reliakit.records.log import Log
from reliakit.records.rows import checks
from reliakit.records.rows.doubts import name_doubts, row_doubts
from reliakit.records.settings import AssetRecord, Reading
from reliakit.records.time.cutoff import check_covered
from reliakit.records.time.dated import Window
from reliakit.records.time.periods import Period
from reliakit.records.time.running import read_running
from reliakit.records.tracing import Traced, trace
from reliakit.validation import checked

# The settings that only one kind of log can use. Given for another, they would do nothing in silence.
_ONLY_FOR: dict[Kind, set[str]] = {
    "readings": {"meter_offset", "entry_age", "end_age", "meter_resets", "first_readings"},
    "dated": {
        "first_day",
        "last_day",
        "calendar",
        "running",
        "in_service",
        "retired",
        "hours_per_day",
        "unlogged",
    },
    "lives": {"in_order"},
}
_MOST_PROBLEMS_SHOWN, _USUALLY_BLANK = 5, 1 / 6


def read_log(
    source: Source | Sequence[Source],
    *,
    assets: Mapping[str, Mapping[str, Any]] | None = None,
    **settings: Any,
) -> Log:
    """Read failures, work orders, dated stops or lives from a text file, a workbook, a DataFrame, or several.

    `assets` and the `settings` are those of a study's [assets] and [log]. So `columns` names the column for
    a role where the guess would be wrong. A few bad rows are set aside, and told of in `log.warnings`.
    """
    reading = checked(
        Reading, {name: value for name, value in settings.items() if value is not None}, place="read_log"
    )
    records = {
        asset: checked(AssetRecord, dict(record), place=f"`assets`, {asset}")
        for asset, record in (assets or {}).items()
    }
    log = read_sources([source] if isinstance(source, Source) else list(source), reading, records)
    refuse_many_bad_rows(log, reading)
    return log


def read_sources(
    sources: Sequence[Source],
    reading: Reading,
    records: Mapping[str, AssetRecord],
    registered: Collection[str] = (),
    period: Period | None = None,
) -> Log:
    """The log, however many of its rows are bad. A `registered` asset need have no row."""
    with _no_collection():
        rows, roles, account = read_rows(sources, reading)
        name, kind = account.name, roles.kind
        _refuse_idle_settings(roles, reading, records, name)
        if kind == "dated":
            account.stray_days = checks.set_aside_stray_years(rows, reading)
        left_out = {(file, number) for file, numbers in reading.leave_out.items() for number in numbers}
        for row in rows:
            row.duration = row.downtime
            if left_out and (row.file, row.number) in left_out:
                row.reason, row.notes, row.problem = Reason.FILTERED, (), ""
        by_asset = _by_asset(rows, records, registered, name)
        account.doubts += name_doubts(by_asset, records.keys() - set(registered), reading)
        if kind in ("lives", "summary"):
            if period:
                check_covered(None, period, name)
            traced = Traced(
                [life for asset, own in sorted(by_asset.items()) for life in _listed(kind, asset, own, name)]
            )
        else:
            window = Window.of(
                rows, reading, read_running(reading, sources, rows, account.warnings, account.doubts), name
            )
            traced = trace(rows, by_asset, roles, reading, records, window, period, account)
        return Log(
            name,
            kind,
            tuple(traced.histories),
            ledger_of(rows),
            account,
            traced.spans,
            traced.window,
            reading.in_order,
            period,
            traced.timelines,
            traced.days,
            unsettled(
                [*account.doubts, *row_doubts(rows, reading, [*account.remedies.values()])], reading.confirmed
            ),
            reading.bursts,
        )


def _listed(kind: Kind, asset: str, rows: list[Row], file: str) -> list[History]:
    if kind == "lives":
        return list_lives(asset, rows, file)
    for row in rows:
        row.reason = Reason.SUMMARY
    return [History(asset, np.empty(0), max((row.reading or 0.0 for row in rows), default=0.0))]


def bad_rows(log: Log) -> tuple[pd.DataFrame, int]:
    """Those that count towards `max_bad_share`, and of how many. Planned work may well have no date yet."""
    reasons = log.ledger["reason"]
    idle = reasons.isin([*FURNITURE, Reason.FILTERED])
    idle |= reasons.isin(BLANK) & (log.ledger["event"] == "preventive")
    return log.ledger[reasons.isin(BAD) & ~idle], int((~idle).sum())


def refuse_many_bad_rows(log: Log, reading: Reading) -> None:
    """A bad renewal or end would misplace every other row of its asset, so even one of those stops the
    run. Many true logs leave an asset or a date empty, which is no sign of a misreading until it is common.
    """
    bad, data = bad_rows(log)
    vital, blank = bad[bad["event"].isin(["renewal", "end"])], bad["reason"].isin(BLANK).sum()
    usual = "max_bad_share" not in reading.model_fields_set and blank <= _USUALLY_BLANK * data
    many = len(bad) - blank * usual > reading.max_bad_share * data
    if many or (len(vital) and reading.max_bad_share < 1):
        problems = (bad if many else vital)["problem"].unique()[:_MOST_PROBLEMS_SHOWN]
        raise Unsure(
            "\n".join(problems)
            + f"\nRows that cannot be used: {len(bad):,} of {data:,}. Correct them, or name the right columns"
            " under [log.columns]."
            + (" To go on without them, raise `max_bad_share` under [log]." if len(vital) == 0 else ""),
            "Were they true failures?",
            [] if len(vital) else [*log.account.remedies.values()],
        )
    if not log.histories:
        raise InputError(f"{log.name}: no row is left to use. Check [log.keep], [log.drop] and [log.events].")


@contextmanager
def _no_collection() -> Iterator[None]:
    """The collector would walk every row again and again as they pile up, and find nothing to free."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _refuse_idle_settings(
    roles: Roles, reading: Reading, records: Mapping[str, AssetRecord], file: str
) -> None:
    kind = roles.kind
    given = reading.model_fields_set.union(*(record.model_fields_set for record in records.values()))
    if kind == "readings" and "start" in roles.columns:
        given -= {"last_day", "in_service", "retired", "unlogged"}
        given -= {"first_day"} - reading.model_fields_set
    for other, names in _ONLY_FOR.items():
        if other != kind and (idle := sorted(given & names)):
            other_way = ' To go by its dates, put age = "" under [log.columns].' * (
                other == "dated" and kind == "readings"
            )
            raise InputError(
                f"`{idle[0]}` is for {KINDS[other]}, but {file} is read as {KINDS[kind]}. Remove"
                f" it.{other_way}"
            )


def _by_asset(
    rows: list[Row], records: Mapping[str, AssetRecord], registered: Collection[str], file: str
) -> dict[str, list[Row]]:
    by_asset: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if row.reason is None:
            by_asset[row.asset].append(row)
        elif row.reason is Reason.TOO_SHORT:
            by_asset[row.asset] += []
    logged = {row.asset for row in rows} if records else set()
    for asset, record in records.items():
        if (
            asset not in logged
            and asset not in registered
            and record.end_age is None
            and record.in_service is None
        ):
            raise InputError(
                f'[assets.{asset}]: {file} has no asset "{asset}". {suggest(asset, by_asset)}\n'
                "If it has run without a failure, give its `end_age`, or for a dated log its `in_service`."
            )
    return {asset: [] for asset in records if asset not in logged} | by_asset
