"""A log's totals for each asset in each period."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

from reliakit.history import Floats
from reliakit.records.calendar import OperatingClock
from reliakit.records.cutoff import stop_begins
from reliakit.records.hours import hours_by_period
from reliakit.records.ledger import Fate, Reason
from reliakit.records.log import Log
from reliakit.records.periods import Period
from reliakit.records.running import RunningClock
from reliakit.records.settings import Calendar

Tally = dict[str, Floats]
"""By quantity, a table with a row for each of the log's assets and a column for each period."""


def days_of(log: Log) -> Period | None:
    """The days that the log covers, or None if it has no dates."""
    if log.window:
        return Period(log.window.first_day, log.window.last_day)
    starts = log.ledger["start"][
        (log.ledger["fate"] != Fate.SET_ASIDE) | log.ledger.index.isin(log.repairs.index)
    ].dropna()
    if starts.empty:
        return None
    return Period(starts.min().date(), log.period.last if log.period else starts.max().date())


def tally(
    log: Log, periods: Sequence[Period], records: Mapping[str, Mapping[str, Any]], hours: pd.DataFrame | None
) -> Tally:
    """A failure and its cost fall in the period where it starts, and downtime where it passes.

    `scheduled` is the working time that the log covers. `planned` is that by the calendar alone, which is
    known beforehand, and has a further column for the period to come.
    """
    edges = [period.opens for period in periods] + [periods[-1].closes]
    found = _totals(log, edges)
    days = days_of(log)
    assert days is not None
    ahead = [periods[-1].closes, periods[-1].shifted(1).closes]
    clocks: dict[tuple[object, ...], tuple[Floats, Floats]] = {}
    rows, served = [], []
    for asset in log.assets:
        record = records.get(asset, {})
        first, last = max(record.get("in_service", date.min), days.first), record.get("retired")
        own = (first, last, record.get("hours_per_day"))
        if own not in clocks:
            clock = log.clock(own[2])
            calendar = OperatingClock(Calendar()) if isinstance(clock, RunningClock) else clock
            until = min(last or days.last, days.last)
            planned = np.append(_worked(calendar, edges, first, until), _worked(calendar, ahead, first, last))
            scheduled = _worked(clock, edges, first, until)
            clocks[own] = scheduled, planned
        rows.append(clocks[own])
        served.append(Period(first, min(last or days.last, days.last)))
    found["scheduled"], found["planned"] = (np.array(column) for column in zip(*rows, strict=True))
    found["running"] = np.maximum(found["scheduled"] - found["downtime"] - found["planned_downtime"], 0)
    return found | hours_by_period(log, edges, hours, served)


def whole_tally(log: Log) -> Tally:
    """The whole record as one period, with running as the log's own ages give it."""
    found = _totals(log, None)
    running = dict.fromkeys(log.assets, 0.0)
    for life in log.histories:
        running[life.asset] += life.end - life.entry
    found["running"] = np.array([[hours] for hours in running.values()])
    found["scheduled"] = found["running"] + found["downtime"] + found["planned_downtime"]
    return found | {name: np.full_like(found["running"], np.nan) for name in ("operating", "standby")}


def _worked(
    clock: OperatingClock | RunningClock, edges: list[datetime], first: date, last: date | None
) -> Floats:
    opens = datetime.combine(first, time())
    closes = max(Period(first, last).closes if last and last.year < 9999 else edges[-1], opens)
    return np.diff(clock.hours(first, [min(max(edge, opens), closes) for edge in edges]))


def _totals(log: Log, edges: list[datetime] | None) -> Tally:
    repairs = log.repairs
    jobs = log.ledger[
        log.ledger["reason"].isin([Reason.PREVENTIVE, Reason.RENEWAL, Reason.PREVENTIVE_NO_READING])
    ]
    failures = log.events.query("event == 'failure'")
    found = {
        "failures": _summed(log, failures, edges, 1.0),
        "timed": _summed(log, failures, edges, failures["downtime"].notna()),
        "costed": _summed(log, failures, edges, failures["cost"].notna()),
        "cost": _summed(log, repairs, edges, repairs["cost"]),
        "cost_squares": _summed(log, failures, edges, failures["cost"] ** 2),
        "planned_jobs": _summed(log, jobs, edges, 1.0),
        "repair_hours": _summed(log, repairs, edges, repairs["downtime"]),
        "repair_squares": _summed(log, failures, edges, failures["downtime"] ** 2),
    }
    for name, rows in (("downtime", repairs), ("planned_downtime", jobs)):
        pieces = rows if edges is None else split_stops(log, rows, edges)
        found[name] = _summed(log, pieces, edges, pieces["downtime"])
        if name == "downtime":
            stops = pieces.groupby(
                [pieces["merged_into"].fillna(pieces["line"]), _columns(pieces, edges)]
            ).agg({"asset": "first", "start": "first", "downtime": "sum"})
            found["downtime_squares"] = _summed(log, stops, edges, stops["downtime"] ** 2)
    return found


def _columns(rows: pd.DataFrame, edges: list[datetime] | None) -> Any:
    if edges is None:
        return np.zeros(len(rows), dtype=int)
    return (
        np.searchsorted(np.array(edges, "datetime64[ms]"), rows["start"].to_numpy("datetime64[ms]"), "right")
        - 1
    )


def _summed(log: Log, rows: pd.DataFrame, edges: list[datetime] | None, amounts: Any) -> Floats:
    table = np.zeros((len(log.assets), len(edges) - 1 if edges else 1))
    assets, columns = pd.Index(log.assets).get_indexer(rows["asset"]), _columns(rows, edges)
    inside = (assets >= 0) & (columns >= 0) & (columns < table.shape[1])
    each = np.nan_to_num(np.broadcast_to(np.asarray(amounts, dtype=np.float64), len(rows)))
    np.add.at(table, (assets[inside], columns[inside]), each[inside])
    return table


def split_stops(log: Log, rows: pd.DataFrame, edges: list[datetime]) -> pd.DataFrame:
    """The rows, with one that crosses an edge cut there.

    Its downtime is shared by the working time each side.
    """
    rows = rows[rows["start"].notna()]
    spans = rows["length"].where(rows["length"] > 0, rows["downtime"]).fillna(0).clip(upper=1e6)
    ends = rows.assign(start=rows["start"] + pd.to_timedelta(spans, unit="h"))
    crossing = (_columns(rows, edges) != _columns(ends, edges)) & (rows["downtime"] > 0)
    clock = log.clock()
    pieces = []
    for row, span in zip(rows[crossing].to_dict("records"), spans[crossing], strict=True):
        start = stop_begins(row["start"].to_pydatetime(), row["length"] if row["length"] > 0 else None, span)
        begins, end = start + timedelta(hours=row["overlap"]), start + timedelta(hours=span)
        marks = [begins, *(edge for edge in edges if begins < edge < end), end]
        worked = np.diff(clock.hours(begins.date(), marks))
        shares = worked if worked.any() else np.diff([(mark - begins).total_seconds() for mark in marks])
        for mark, share in zip(marks, shares / shares.sum() if shares.any() else [1.0], strict=False):
            pieces.append(row | {"start": mark, "downtime": row["downtime"] * share})
    return (
        pd.concat([rows[~crossing], pd.DataFrame(pieces).astype(rows.dtypes)], ignore_index=True)
        if pieces
        else rows
    )
