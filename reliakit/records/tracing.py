"""From a log's rows to each asset's timeline and lives."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import pairwise

from reliakit.history import History
from reliakit.records.columns.roles import Roles
from reliakit.records.intake import Account
from reliakit.records.ledger import NEVER_HAPPENED, Row
from reliakit.records.rows import checks
from reliakit.records.settings import AssetRecord, Reading
from reliakit.records.time import cutoff, dated
from reliakit.records.time.calendar import moments_of
from reliakit.records.time.dated import Window
from reliakit.records.time.doubts import close_open_stops, time_doubts
from reliakit.records.time.first_readings import brief_record, first_ages, late_records
from reliakit.records.time.lives import Span, trace_lives
from reliakit.records.time.periods import Period
from reliakit.records.time.silences import Silences, watched_to
from reliakit.records.time.stops import Stops
from reliakit.records.time.timeline import Timeline

_NOTHING_SAID = AssetRecord()


@dataclass
class Traced:
    """There is a `window` only where ages come from the dates."""

    histories: list[History] = field(default_factory=list)
    spans: dict[str, Span] = field(default_factory=dict)
    timelines: dict[str, Timeline] = field(default_factory=dict)
    window: Window | None = None
    days: Period | None = None


def trace(
    rows: list[Row],
    by_asset: dict[str, list[Row]],
    roles: Roles,
    reading: Reading,
    records: Mapping[str, AssetRecord],
    window: Window | None,
    period: Period | None,
    account: Account,
) -> Traced:
    """The timelines are drawn from the whole log and only then cut, so that periods add up to the whole."""
    by_dates, traced = roles.kind == "dated", Traced()
    renewals = (
        {}
        if by_dates
        else {asset: checks.check_meter(own, reading.meter_resets) for asset, own in by_asset.items()}
    )
    stops: dict[str, Stops] = {}
    if window and period and not reading.last_day:
        window, doubts = watched_to(period, rows, window)
        account.doubts += doubts
    if window:
        traced.timelines, stops = _draw(rows, by_asset, reading, records, window, period, account)
        traced.days = dated.days_of(traced.timelines, window)
    if period:
        cutoff.check_covered(traced.days, period, account.name)
        unknown = _not_yet_known(by_asset, records, reading, window, period)
        cutoff.cut_off(rows, period)
        by_asset = {asset: own for asset, own in by_asset.items() if asset not in unknown}
        records = cutoff.without_end_ages(records, account.warnings)
        traced.timelines = {
            asset: replace(line, closes=min(line.closes, period.closes))
            for asset, line in traced.timelines.items()
            if asset in by_asset
        }
    if not by_dates:
        traced.timelines = dated.with_meters(traced.timelines, stops, records)
    for asset, line in traced.timelines.items():
        dated.count_hours(by_asset[asset], line, stops[asset], period)
    if window and traced.days:
        traced.days = Period(traced.days.first, min(traced.days.last, (period or traced.days).last))
        if by_dates:
            used = [row for row in rows if row.reason is None]
            account.doubts += time_doubts(
                used, traced.timelines, window, reading, period, has_ends="end" in roles.columns
            )
            traced.window = replace(window, last_day=min(window.last_day, traced.days.last))

    unproven = [
        asset for asset in by_asset if "entry_age" not in records.get(asset, _NOTHING_SAID).model_fields_set
    ]
    firsts = {} if by_dates else first_ages({asset: by_asset[asset] for asset in unproven}, records)
    merge = _lists_work_orders(roles) if reading.merge_same_age is None else reading.merge_same_age
    for asset, own in sorted(by_asset.items()):
        record, drawn = records.get(asset, _NOTHING_SAID), traced.timelines.get(asset)
        own = [row for row in own if row.reason is None]
        if by_dates and drawn:
            record, unlogged = dated.count_ages(drawn, stops[asset])
        else:
            unlogged = dated.unlogged_readings(drawn) if drawn else []
            reached = max((row.reading or 0.0 for row in own), default=0.0)
            own += [row for row in renewals.get(asset, []) if (row.reading or 0.0) <= reached]
            if period and not own:
                record = _NOTHING_SAID
            elif reading.first_readings == "entry_age" and asset in firsts:
                record = record.model_copy(update={"entry_age": firsts[asset]})
        if reading.merge_within is not None:
            begun = record.meter_offset + record.entry_age
            repeats = [row for row in own if by_dates or (row.reading or 0) > begun]
            checks.merge_repeats(repeats, reading.merge_within, dated=by_dates)
        lives, traced.spans[asset] = trace_lives(
            asset,
            [row for row in own if row.reason is None],
            record,
            merge=merge,
            from_new=not by_dates or bool(drawn and drawn.new),
            unlogged=unlogged,
        )
        traced.histories += lives
    if not reading.first_readings:
        first_lives = {life.asset: life for life in reversed(traced.histories) if life.asset in firsts}
        late = list(late_records(list(first_lives.values())[::-1], firsts))
        unsaid = {asset: by_asset[asset] for asset in unproven if asset not in records}
        account.doubts += late if late or by_dates else brief_record(unsaid)
    return traced


def _draw(
    rows: list[Row],
    by_asset: dict[str, list[Row]],
    reading: Reading,
    records: Mapping[str, AssetRecord],
    window: Window,
    period: Period | None,
    account: Account,
) -> tuple[dict[str, Timeline], dict[str, Stops]]:
    until = min(window.last_day, period.last) if period else window.last_day
    account.doubts += close_open_stops(by_asset, window, reading, until)
    lines, stops = {}, {}
    for asset, own in sorted(by_asset.items()):
        lines[asset], stops[asset] = dated.draw_timeline(
            asset, own, records.get(asset, _NOTHING_SAID), window, reading
        )
    starts: dict[str, list[datetime]] = defaultdict(list)
    for row in rows:
        if row.start and row.reason not in NEVER_HAPPENED:
            starts[row.asset].append(row.start)
    silences = Silences({asset: moments_of(own) for asset, own in starts.items()}, window, reading, until)
    silences.find_holes(lines)
    lines = {
        asset: silences.observe(asset, line, stops[asset], records.get(asset, _NOTHING_SAID))
        for asset, line in lines.items()
    }
    account.doubts += silences.doubts()
    return lines, stops


def _not_yet_known(
    by_asset: dict[str, list[Row]],
    records: Mapping[str, AssetRecord],
    reading: Reading,
    window: Window | None,
    period: Period,
) -> set[str]:
    """The assets first named after the period, unless the study or their usual gaps show them there."""
    if window is None or reading.first_day:
        return set()
    found = set()
    for asset, rows in by_asset.items():
        starts = sorted(row.start for row in rows if row.start)
        if asset not in records and starts and starts[0] >= period.closes:
            longest = max((second - first for first, second in pairwise(starts)), default=timedelta(0))
            found |= {asset} if starts[0] - window.days.opens > longest else set()
    return found


def _lists_work_orders(roles: Roles) -> bool:
    return roles.kind == "readings" and (
        "event" not in roles.columns
        or any(role in roles.columns for role in ("cost", "downtime", "description"))
    )
