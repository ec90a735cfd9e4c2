"""What became of every row, and what the report was given."""

import pandas as pd

from reliakit.present.page import Page, value
from reliakit.present.words import shortened, spoken
from reliakit.records.ledger import Fate, Note, Reason
from reliakit.records.log import Log

_MOST_ROWS_NAMED = 8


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
    _cautions(page, given.log)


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
    ledger = log.ledger
    lines: list[tuple[str, str, pd.Series]] = [
        (reason.fate.replace("_", " ").capitalize(), reason, ledger["reason"] == reason) for reason in Reason
    ]
    lines += [("Noted", note, ledger["notes"].str.contains(note, regex=False)) for note in Note]
    page.table(
        "What became of each row.",
        {"Fate": "", "Why": "", "Rows": "count", "Row numbers": ""},
        [
            (fate, str(why), int(found.sum()), _row_numbers(ledger["row"][found]))
            for fate, why, found in lines
            if found.any()
        ],
        note=(
            "A noted row is also counted under its fate. Rows are numbered as a spreadsheet shows them."
            if ledger["notes"].any()
            else "Rows are numbered as a spreadsheet shows them."
        ),
    )


def _row_numbers(rows: pd.Series) -> str:
    runs = [(run.iloc[0], run.iloc[-1]) for _, run in rows.groupby((rows.diff() != 1).cumsum())]
    named = [str(first) if first == last else f"{first}–{last}" for first, last in runs[:_MOST_ROWS_NAMED]]
    return ", ".join(named + ["…"] * (len(runs) > _MOST_ROWS_NAMED))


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
    if "asset" not in log.columns and log.kind != "lives":
        page.caution(
            0,
            "The log has no asset column, so all its rows are taken to be one asset's. If they are not, the"
            " advice is wrong.",
        )
    if unplaced := log.count(Reason.NO_READING) + log.count(Reason.AT_START):
        page.caution(
            2 if unplaced > read / 5 else 7,
            "{unplaced:count} of {read:#row|rows} {unplaced:has|have} no usable meter reading, and so "
            "{unplaced:adds|add} to cost but not to the count of failures.",
            unplaced=unplaced,
            read=read,
        )
    if undated := log.count(Reason.NO_DATE):
        page.caution(
            2 if undated > read / 5 else 7,
            "{undated:#row has|rows have} no date, and {undated:is|are} not counted.",
            undated=undated,
        )
    if untimed := log.count(Note.NO_DOWNTIME):
        page.caution(
            7, "{untimed:#stop has|stops have} no downtime, so the total is too low.", untimed=untimed
        )
    if unnamed := log.count(Reason.NO_ASSET):
        page.caution(
            7, "{unnamed:#row names|rows name} no asset and {unnamed:is|are} not counted.", unnamed=unnamed
        )
    if uncosted := log.count(Note.NO_COST):
        page.caution(
            7,
            "{uncosted:#order has|orders have} no cost. The mean cost is that of the rest.",
            uncosted=uncosted,
        )
    if copies := log.count(Note.DUPLICATE):
        page.caution(
            7,
            "{copies:#row is an exact copy|rows are exact copies} of another, so something may be counted"
            " twice.",
            copies=copies,
        )


def inputs(page: Page) -> None:
    given, words = page.given, page.words
    rows = [
        (
            parameter.help.split(". ")[0].rstrip(".") or name,
            _setting(page, setting),
        )
        for name, parameter in given.study.template.settable.items()
        if (setting := given.parameters[name]) is not None
    ]
    rows += [
        (
            words.say("Column read as {role}", role=role),
            " + ".join(f"“{shortened(name, 40).replace('_', ' ')}”" for name in names),
        )
        for role, names in given.log.columns.items()
    ]
    page.table(
        "What this report was given.",
        {"Input": "", "Value": ""},
        rows,
        note=(
            ""
            if words.currency
            or not any("cost" in name for name in [*given.log.columns, *given.study.parameters])
            else "No currency was named, so money is in that of the costs given."
        ),
    )


def _setting(page: Page, setting: object) -> str:
    if isinstance(setting, dict):
        return "; ".join(
            f"{name.replace('_', ' ')}: {_setting(page, part)}" for name, part in setting.items()
        )
    if isinstance(setting, list):
        return ", ".join(_setting(page, part) for part in setting)
    if isinstance(setting, bool):
        return "Yes" if setting else "No"
    return page.words.exact(setting) if isinstance(setting, int | float) else spoken(str(setting))
