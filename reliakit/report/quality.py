"""What became of every row, and what the report was given."""

import pandas as pd

from reliakit.present.language import N_, language
from reliakit.present.tables import frame
from reliakit.present.words import shortened, spoken
from reliakit.records.ledger import Fate, Note, Reason
from reliakit.records.log import Log
from reliakit.report.page import Page, value

_FATES = {Fate.USED: N_("Used"), Fate.MERGED: N_("Merged"), Fate.SET_ASIDE: N_("Set aside")}
_STATES = N_("Not observed"), N_("Idle"), N_("Down"), N_("Planned work"), N_("Running"), N_("In all")
_ROLES = (
    N_("asset", "column"),
    N_("age", "column"),
    N_("life", "column"),
    N_("last good", "column"),
    N_("found failed", "column"),
    N_("entry age", "column"),
    N_("mode", "column"),
    N_("quantity", "column"),
    N_("else asset", "column"),
    N_("else start", "column"),
    N_("start", "column"),
    N_("end", "column"),
    N_("event", "column"),
    N_("count", "column"),
    N_("failures", "column"),
    N_("uptime", "column"),
    N_("cost", "column"),
    N_("downtime", "column"),
    N_("component", "column"),
    N_("description", "column"),
)


def data_quality(page: Page) -> None:
    given = page.given
    logs, times = [given.log], given.data.times
    if times is not None and (given.asset is None or "asset" not in times.columns):
        logs.append(times)
    elif times is not None and given.asset in times.assets:
        logs.append(times[str(given.asset)])
    counts = {f"rows.{fate}": sum(log.count(fate) for log in logs) for fate in Fate}
    page.values(
        {"rows.read": value(sum(len(log.ledger) for log in logs))}
        | {name: value(count) for name, count in counts.items()}
    )
    for log in logs:
        _fates(page, log)
    _offsets(page, given.log)
    if not given.log.from_new:
        page.text(
            "Age is counted from the start of the records, not from new: the study gives no in-service date."
        )
    _cautions(page, given.log)
    _assumptions(page, given.log)
    _hours(page, given.log)
    _doubts(page)
    for warning in given.log.account.warnings:
        page.text("{warning}", warning=warning.replace("`", ""))


def _fates(page: Page, log: Log) -> None:
    if not len(log.ledger):
        page.text("The log has no row for {subject}. The study says how long it has run.")
        return
    page.text(
        "{file} has {read:#row|rows} for {subject}: {used:count} used, {merged:count} merged into another,"
        " and {set_aside:count} set aside.",
        file=log.name,
        read=len(log.ledger),
        **{fate.value: log.count(fate) for fate in Fate},
    )
    ledger, say = log.ledger, page.words.say
    lines: list[tuple[str, str, pd.Series]] = [
        (_FATES[reason.fate], reason, ledger["reason"] == reason) for reason in Reason
    ]
    lines += [(N_("Noted"), note, log.noted(note)) for note in Note]
    table = frame(
        "What became of each row.",
        {"fate": ("Fate", ""), "why": ("Why", ""), "rows": ("Rows", "count"), "numbers": ("Row numbers", "")},
        [
            (say(fate), say(str(why)), int(found.sum()), log.row_numbers(ledger[found]))
            for fate, why, found in lines
            if found.any()
        ],
        note=(
            "A noted row is also counted under its fate. Rows are numbered as a spreadsheet shows them."
            if ledger["notes"].any()
            else "Rows are numbered as a spreadsheet shows them."
        ),
    )
    page.tabulate(table)


def _offsets(page: Page, log: Log) -> None:
    records = page.given.study.records
    offsets = {
        asset: offset for asset in log.assets if (offset := records.get(asset, {}).get("meter_offset"))
    }
    if offsets:
        page.text(
            "Age is the meter reading less an offset given in the study, for {assets:names}.",
            assets=[
                page.words.say("{asset} ({offset:reading})", asset=asset, offset=offset)
                for asset, offset in offsets.items()
            ],
        )


def _cautions(page: Page, log: Log) -> None:
    read = len(log.ledger)
    if chosen := sum(map(len, page.given.study.log.leave_out.values())):
        page.caution(
            2,
            "The notebook or the study leaves out {chosen:#chosen row|chosen rows} of the whole log. No"
            " figure here counts {chosen:it|them}, those taken from the fleet included."
            if len(page.given.fleet.assets) > 1
            else "The notebook or the study leaves out {chosen:#chosen row|chosen rows} of the log. No figure"
            " here counts {chosen:it|them}.",
            chosen=chosen,
        )
    if "asset" not in log.columns and log.kind != "lives":
        page.caution(
            0,
            "The log has no asset column, so all its rows are taken to be one asset's. If they are not, the"
            " advice is wrong. If each is the life of a separate part, head the column “life”."
            if log.kind == "readings"
            else "The log has no asset column, so all its rows are taken to be one asset's. If they are not,"
            " the advice is wrong.",
        )
    if unplaced := log.count(Reason.NO_READING) + log.count(Reason.AT_START):
        page.caution(
            2 if unplaced > read / 5 else 7,
            "{unplaced:count} of {read:#row|rows} {unplaced:has|have} no usable meter reading, and so "
            "{unplaced:adds|add} to cost but not to the count of failures.",
            unplaced=unplaced,
            read=read,
        )
    if untimed := log.count(Note.NO_DOWNTIME):
        page.caution(
            7,
            "{untimed:#stop has|stops have} no downtime in the whole record."
            if log.period
            else "{untimed:#stop has|stops have} no downtime, so the total is too low.",
            untimed=untimed,
        )
    if uncosted := log.count(Note.NO_COST):
        page.caution(
            7,
            "{uncosted:#order has|orders have} no cost in the whole record. The mean cost is that of the"
            " rest."
            if log.period
            else "{uncosted:#order has|orders have} no cost. The mean cost is that of the rest.",
            uncosted=uncosted,
        )


def _assumptions(page: Page, log: Log) -> None:
    """What the log gives no sign against."""
    settings, records = page.given.study.log, page.given.study.records
    told = settings.calendar or settings.running or page.given.data.hours is not None
    said = []
    if (
        log.kind in ("dated", "readings")
        and "event" not in log.columns
        and not (settings.keep or settings.drop)
    ):
        said.append(N_("With no column for the kind of job, every row is taken for a failure."))
    if log.window and not told and not any("hours_per_day" in own for own in records.values()):
        said.append(
            N_("Running is taken to be all day every day. If it is less, so is every age and MTBF in hours.")
        )
    period, days, last = log.period, log.days, page.given.fleet.dated["start"].max()
    taken = period and days and days.last == period.last and not settings.last_day
    if (
        period
        and taken
        and not page.given.fleet.count(Reason.AFTER_PERIOD)
        and period.closes - last > (period.closes - period.opens) / 4
    ):
        said.append(
            N_("The log's last row is on {last:day}. It is taken to be complete to the period's end.")
        )
    if said:
        page.caution(3, "{text}", text=page.words.sentences(said, {"last": last}))
    if log.kind == "readings" and not all(life.entry for life in log.histories):
        page.text("A record with no entry age is taken to be complete from new.")
    if {"holes", "silent_assets", "late_assets"} & settings.model_fields_set and log.timelines:
        page.text("The study says how to read a long silence, so none is questioned.")


def _hours(page: Page, log: Log) -> None:
    if log.window is None:
        return
    hours = log.hours().sum()
    page.values({f"hours.{state}": value(float(own), "h") for state, own in hours.items()})
    table = frame(
        "Where the hours of {period:period} went. Each hour is in the first state that applies."
        if log.period
        else "Where the hours of the record went. Each hour is in the first state that applies.",
        {name: (name, "exact") for name in _STATES},
        [[*hours.round(1), round(hours.sum(), 1)]],
        note="Idle is outside the working calendar. Hours that several stops share are counted once.",
        period=log.period,
    )
    page.tabulate(table)


def _doubts(page: Page) -> None:
    for whole, holds in sorted(page.doubts.items(), key=lambda pair: not pair[1]):
        doubt = whole.put_to(page.given.asset)
        said = [
            N_("This report assumes that {taken}."),
            *[N_("The answer depends on it.")] * holds,
            N_(
                "If {other}, put in the study, {lines}" if doubt.other.setting else "If not, correct the log."
            ),
        ]
        fields = {"taken": doubt.taken.words, "other": doubt.other.words, "lines": doubt.other.in_prose}
        page.text("{text} {said}", text=doubt.text, said=page.words.sentences(said, fields))


def inputs(page: Page) -> None:
    given, words = page.given, page.words
    rows = [
        (
            language().translate(parameter.meaning) or name,
            _setting(page, setting),
        )
        for name, parameter in given.study.template.settable.items()
        if (setting := given.parameters[name]) is not None
    ]
    for label, guessed in ((words.say("Columns read"), False), (words.say("Columns guessed"), True)):
        columns = [
            f"{language().translate(spoken(role), 'column')}: "
            + " + ".join(f"“{shortened(name, 40).replace('_', ' ')}”" for name in names)
            for role, names in given.log.columns.items()
            if names and (role in given.log.account.guessed) == guessed
        ]
        rows += [(label, "; ".join(columns))] * bool(columns)
    table = frame(
        "What this report was given.",
        {"input": ("Input", ""), "value": ("Value", "")},
        rows,
        note=(
            ""
            if words.currency
            or not any("cost" in name for name in [*given.log.columns, *given.study.parameters])
            else "No currency was named, so money is in that of the costs given."
        ),
    )
    page.tabulate(table)


def _setting(page: Page, setting: object) -> str:
    if isinstance(setting, dict):
        return "; ".join(
            f"{name.replace('_', ' ')}: {_setting(page, part)}" for name, part in setting.items()
        )
    if isinstance(setting, list):
        parts = [_setting(page, part) for part in setting]
        return ("; " if "," in "".join(parts) else ", ").join(parts)
    if isinstance(setting, bool):
        return page.words.say("Yes" if setting else "No")
    return page.words.exact(setting) if isinstance(setting, int | float) else spoken(str(setting))
