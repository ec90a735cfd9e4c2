"""What a dated log seems not to cover: a stretch left out of the export, or time before an asset came."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from reliakit.history import Floats
from reliakit.records.log import Log
from reliakit.records.periods import Period
from reliakit.records.tally import Tally
from reliakit.stats.changes import dispersion_of

# A silence in which this many failures were to be expected comes by chance under one time in a thousand.
_SUSPECT = 7
_SHORTEST, _MOST_TRIED = timedelta(days=4), 6


@dataclass(frozen=True)
class Silence:
    """From the day of one row to that of the next, or with `last` None to the end of the last period."""

    first: date
    last: date | None
    periods: tuple[int, ...]


def latecomers(log: Log, records: Mapping[str, Mapping[str, Any]], days: Period) -> dict[str, date]:
    """The first day of each asset with no `in_service` that stays silent too long before it.

    Too long, that is, both at its own later rate and at the fleet's. Rows in one week count once, since
    failures cluster.
    """
    rows = log.dated
    firsts = rows.groupby("asset")["start"].min()
    weeks = ((rows["start"] - days.opens).dt.days // 7).groupby(rows["asset"]).nunique()
    before, since = ((firsts - days.opens).dt.days, (days.closes - firsts).dt.days + 1)
    rate = ((weeks - 1) / since).clip(upper=weeks.sum() / max(since.sum(), 1))
    late = firsts[(before * rate > _SUSPECT + math.log(max(len(firsts), 1))) & (len(firsts) > 1)]
    return {
        asset: first.date() for asset, first in late.items() if "in_service" not in records.get(asset, {})
    }


def silences(
    log: Log, periods: Sequence[Period], tally: Tally, hours: pd.DataFrame | None, *, open_ended: bool
) -> tuple[Silence, ...]:
    """The stretches with no row that are too long for chance, and far longer than the log's others.

    Time that a logged stop or the calendar explains does not count. `open_ended` is whether the log may
    stop short of the last period's end.
    """
    rows = log.dated
    marks = rows["start"].sort_values().tolist() + [pd.Timestamp(periods[-1].closes)] * open_ended
    lengths = np.diff(np.array(marks, "datetime64[s]"))
    longest = [at for at in np.argsort(-lengths, kind="stable") if marks[at + 1] > periods[0].opens]
    tried = {
        at: _running(log, rows, periods, tally, hours, marks[at], marks[at + 1])
        for at in longest[:_MOST_TRIED]
    }
    counts, running = tally["failures"].sum(axis=0), tally["running"].sum(axis=0)
    usual = sorted((float(silent.sum()) for silent in tried.values()), reverse=True)[2:3] or [math.inf]
    found = []
    for at, silent in sorted(tried.items()):
        last = open_ended and at == lengths.size - 1
        others = [float(other.sum()) for place, other in tried.items() if place != at]
        dispersion = dispersion_of(counts[:-1], (running * (silent == 0))[:-1])
        expected = counts.sum() * silent.sum() / max(running.sum() - silent.sum(), 1e-9) / dispersion
        # Among many gaps the longest is long by chance, and by the logarithm of their number. One that would
        # decide the verdict is judged among those of the last two periods alone.
        bar = (
            _SUSPECT - 2 + math.log1p(counts[-2:].sum())
            if silent[-2:].any()
            else _SUSPECT + math.log(lengths.size)
        )
        suspect = (
            expected > _SUSPECT and silent.sum() > max(others, default=0)
            if last
            else expected * _quieter_side(lengths, at) > bar and silent.sum() > 2 * usual[0]
        )
        if suspect and marks[at + 1] - marks[at] > _SHORTEST + timedelta(days=1):
            touched = np.flatnonzero(silent > 0.1 * np.minimum(running, silent.max())).tolist()
            found.append(Silence(marks[at].date(), None if last else marks[at + 1].date(), tuple(touched)))
    return tuple(found)


def _quieter_side(gaps: Any, at: int) -> float:
    """The lower of the rates before and after a gap, over that of both: a hole has busy time on each side."""
    sides = [side.astype(np.float64) for side in (gaps[:at], gaps[at + 1 :])]
    if not all(side.any() for side in sides):
        return 0.0
    return float(np.concatenate(sides).mean() / max(side.mean() for side in sides))


def _running(
    log: Log,
    rows: pd.DataFrame,
    periods: Sequence[Period],
    tally: Tally,
    hours: pd.DataFrame | None,
    start: pd.Timestamp,
    end: pd.Timestamp,
) -> Floats:
    """The fleet's running from `start` to `end`, in each period."""
    edges = [period.opens for period in periods] + [periods[-1].closes]
    clock = log.clock()
    within = [min(max(edge, start.to_pydatetime()), end.to_pydatetime()) for edge in edges]
    worked, whole = (np.diff(clock.hours(periods[0].first, marks)) for marks in (within, edges))
    scheduled = tally["scheduled"].sum(axis=0) * worked / np.maximum(whole, 1e-9)
    if not scheduled.any():
        return np.asarray(scheduled)
    hour = pd.Timedelta(hours=1)
    passed = (start - rows["start"]) / hour
    spans = rows["length"].where(rows["length"] > 0, rows["downtime"]).fillna(0)
    stopped = (
        (spans - passed)[passed >= 0].clip(0, (end - start) / hour).sum()
        * worked.sum()
        / ((end - start) / hour)
    )
    share = max(1 - stopped / scheduled.sum(), 0)
    if hours is not None:
        inside = hours["operating"][(hours["date"] >= start) & (hours["until"] <= end)]
        if len(inside):
            share = min(share, inside.sum() / scheduled.sum())
    return np.asarray(scheduled * share)
