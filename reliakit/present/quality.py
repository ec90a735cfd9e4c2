"""What became of every row, and what the report was given."""

import pandas as pd

from reliakit.present.page import Page, value
from reliakit.present.words import shortened
from reliakit.records.ledger import Fate, Note, Reason
from reliakit.records.log import Log

_MOST_ROWS_NAMED = 8


def data_quality(page: Page) -> None:
    log = page.given.log
    counts = {fate.value: log.count(fate) for fate in Fate}
    page.values(
        {"rows.read": value(len(log.ledger))}
        | {f"rows.{fate}": value(count) for fate, count in counts.items()}
    )
    if not len(log.ledger):
        page.text("The log has no row for {subject}. The study gives the age that it has reached.")
        return
    page.text(
        "The log has {read:#row|rows} for {subject}: {used:count} used, {merged:count} merged into another, "
        "and {set_aside:count} set aside.",
        read=len(log.ledger),
        **counts,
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
    _offsets(page, log)
    _cautions(page, log)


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
    if "asset" not in log.columns:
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
            "{copies:#row is an exact copy|rows are exact copies} of another, so some cost may be counted"
            " twice.",
            copies=copies,
        )


def inputs(page: Page) -> None:
    given, words = page.given, page.words
    rows = [
        (
            parameter.help.split(". ")[0].rstrip(".") or name,
            setting if isinstance(setting, str) else _setting(page, setting),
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
        note="" if words.currency else "No currency was named, so money is in that of the costs given.",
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
    return page.words.exact(setting) if isinstance(setting, int | float) else str(setting)
