"""What the columns that were not used, and the headings of those that were, say against a reading."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from reliakit.present.words import say
from reliakit.records.cells.numbers import currency_named
from reliakit.records.columns.roles import Roles, column_names
from reliakit.records.doubts import Doubt, Option, listed_and
from reliakit.records.files.sheet import Sheet, text_of
from reliakit.records.ledger import Row
from reliakit.records.rows.gaps import placeholder_doubts
from reliakit.records.rows.overlaps import Downtimes
from reliakit.records.rows.rules import ruled
from reliakit.records.rows.statuses import is_ticked
from reliakit.records.rows.unused_types import every_row, type_doubts
from reliakit.records.settings import Reading
from reliakit.records.shape.furniture import amount_of
from reliakit.records.values.agreement import about
from reliakit.records.words.event_words import NO, event_hinted, plain
from reliakit.records.words.vocabulary import heading_of, is_cost_part

_MULTIPLE = re.compile(r"\b(juta|jt|ribu|millions?|thousands?|mio|k)\b|['’]000|\b000s?\b", re.IGNORECASE)
_OF_FLAG = {
    "failure",
    "down",
    "stop",
    "downtime",
    "asset",
    "machine",
    "line",
    "count",
    "total",
    "id",
    "other",
}
_OF_PLANNED_WORK, _MOST_FLAGS = {"planned", "work", "stop", "down", "downtime"}, 60
_UNTICKED = {"", "0", *NO}


def _unused(sheet: Sheet, roles: Roles, pattern: str) -> Iterator[int]:
    used = {position for positions in roles.columns.values() for position in positions}
    for position, heading in enumerate(sheet.header):
        if position not in used and re.fullmatch(pattern, plain(heading).replace(" ", "")):
            yield position


def _cells(sheet: Sheet, position: int, skipped: Collection[int]) -> Counter[str]:
    return Counter(text_of(cell) for at, cell in enumerate(sheet.columns[position]) if at not in skipped)


def currencies(sheet: Sheet, roles: Roles, skipped: Collection[int]) -> dict[str, str]:
    """Each that the cost headings or a currency column name, with where."""
    found = {}
    for position in roles.columns.get("cost", []):
        for word in re.findall(
            r"[^\W\d_]+|[€£₹]", f"{sheet.header[position]} {sheet.units[position] if sheet.units else ''}"
        ):
            if currency := currency_named(word):
                found[currency] = f'{sheet.name}, heading "{sheet.header[position]}"'
    for position in (
        _unused(sheet, roles, "currency(code)?|crcy|curr|waers|matauang") if "cost" in roles.columns else []
    ):
        for name in filter(None, _cells(sheet, position, skipped)):
            found[currency_named(name) or name.upper()] = f'{sheet.name}, column "{sheet.header[position]}"'
    return found


def doubts(sheet: Sheet, roles: Roles, reading: Reading, rows: list[Row], unit: str) -> Iterator[Doubt]:
    """`rows` are the sheet's own, and only those that are still to be counted give a sign."""
    if roles.kind in ("dated", "readings"):
        failures = [at for at, row in enumerate(rows) if row.reason is None and row.event == "failure"]
        stops, failed = Downtimes(sheet, roles, rows, failures), [rows[at] for at in failures]
        yield from _not_breakdowns(sheet, roles, reading, failures)
        yield from type_doubts(sheet, roles, reading, failures, always_down=stops.fill_the_time)
        yield from _every_day(sheet, roles, reading, failed)
        yield from _shared_orders(sheet, roles, reading, rows, failures)
        yield from placeholder_doubts(sheet, roles, reading, failed)
        yield from stops.doubts(reading, unit)
    yield from _costs(sheet, roles, rows)


def _not_breakdowns(sheet: Sheet, roles: Roles, reading: Reading, failures: list[int]) -> Iterator[Doubt]:
    """A column that marks the breakdowns, or counts them."""
    for position in _unused(sheet, roles, ".+"):
        heading = heading_of(sheet.header[position])
        marks = event_hinted(re.sub(r"^is | (flag|y n)$", "", plain(sheet.header[position])))
        if heading.has("failure|down|stop|downtime") and heading.senses <= _OF_FLAG and not heading.unknown:
            marks = "failure"
        if marks not in ("failure", "preventive") or (marks == "preventive" and "event" in roles.columns):
            continue
        (name,), column = column_names(sheet, [position]), sheet.columns[position]
        flags = Counter(map(column.__getitem__, failures))
        if marks == "preventive" and {"planned"} < heading.senses <= _OF_PLANNED_WORK:
            flags = Counter("x" if amount_of(column[at], ".") > 0 else column[at] for at in failures)
        if len(flags) > _MOST_FLAGS or position in ruled(sheet, reading):
            continue
        words = {cell: plain(text_of(cell)) for cell in flags}
        denied = {cell for cell, word in words.items() if word.startswith("no ")}  # As in "No failure".
        if "downtime" in heading.senses and not denied:
            continue  # A repair that Maximo marks as needing no downtime is a failure all the same.
        ticks = sorted(
            text_of(cell) for cell in flags if is_ticked(cell) or f"no {words[cell]}" in words.values()
        )
        unticked = sum(count for cell, count in flags.items() if words[cell] in _UNTICKED or cell in denied)
        if marks == "preventive":  # Then it is the rows with no tick that are breakdowns.
            planned = sum(count for cell, count in flags.items() if is_ticked(cell))
            others = sorted(text_of(cell) for cell in flags if words[cell] in _UNTICKED)
            ticks, unticked = others, planned * (planned + unticked == len(failures))
        counts = [
            int(word or 0) * flags[cell] for cell, word in words.items() if word.isdecimal() or not word
        ]
        plural = marks == "failure" and (heading.has("count|total") or re.search(r"(s|en)\b", plain(name)))
        if plural and len(counts) == len(flags) and any(int(word or 0) > 1 for word in words.values()):
            yield Doubt(
                "failure_counts",
                say("Is each row one failure?"),
                say(
                    '{table}, column "{column}" adds up to {total:count}, in {rows:count} rows.',
                    table=sheet.name,
                    column=name,
                    total=sum(counts),
                    rows=len(failures),
                ),
                Option(say("each row is one failure")),
                Option(say("a row stands for several, which each need their own")),
            )
        elif ticks and unticked and (denied or len(flags) < 8) and not {"2", "3"} & {*words.values()}:
            yield Doubt(
                "breakdown_flag",
                say("Do only the rows marked as breakdowns count?"),
                say(
                    '{table}, column "{column}" speaks against {count:count} of {failures:count} failures.',
                    table=sheet.name,
                    column=name,
                    count=unticked,
                    failures=len(failures),
                ),
                Option(say("the others are failures too")),
                Option(say("only those marked count"), {"log": {"keep": {name: ticks}}}),
            )


def _every_day(sheet: Sheet, roles: Roles, reading: Reading, failures: list[Row]) -> Iterator[Doubt]:
    """A table of days or shifts has a row whether or not anything happened."""
    if "asset" not in roles.columns or "event" in roles.columns or reading.columns.event is not None:
        return
    bare = [row for row in failures if not (row.downtime or row.cost or row.component or row.description)]
    if 2 * len(bare) <= len(failures):
        return
    days = defaultdict[str, set[int]](set)
    for row in bare:
        if row.start and row.length is None:
            days[row.asset].add(row.start.toordinal())
    spans = sum(max(own) - min(own) + 1 for own in days.values())
    if sum(map(len, days.values())) > max(0.6 * spans, 30 * len(days)):
        doubt = every_row(
            say("In {table}, the assets have a row on most days, with no sign of a stop.", table=sheet.name),
            Option(say("only some of them are")),
        )
        yield replace(doubt, name="every_day", rows=frozenset((row.file, row.number) for row in bare))


def _shared_orders(
    sheet: Sheet, roles: Roles, reading: Reading, rows: list[Row], failures: list[int]
) -> Iterator[Doubt]:
    """An export may have a row for each part or worker of an order, and repeat the order's total on each.

    Where no column is known as the order's number, the same time of day and the same downtime stand for it.
    """
    if roles.order is not None:
        named, numbers = roles.order, sheet.columns[roles.order]
    elif timed := roles.columns.get("downtime") or roles.columns.get("end"):
        named, numbers = timed[0], [(row.start and row.start.minute and row.downtime) or "" for row in rows]
    else:
        return
    firsts, again = dict[object, Row](), list[tuple[Row, Row]]()
    for at, row in ((at, rows[at]) for at in failures if numbers[at] != ""):
        if (first := firsts.setdefault((numbers[at], row.asset, row.start, row.reading), row)) is not row:
            again.append((first, row))
    if len(again) <= max(len(failures) / 100, 2):
        return
    sign = say(
        'Rows that repeat an earlier one\'s "{column}", asset and time: {count:count}. The first is {place}.',
        column=sheet.header[named],
        count=len(again),
        place=again[0][1].place,
    )
    if sum(bool(row.cost) and row.cost == first.cost for first, row in again) > 0.8 * len(again):
        question = say("Does each row of an order have a cost of its own?")
        copies = [row for _, row in again]
        yield about(
            copies, "repeated_costs", question, sign, say("it does"), say("each repeats the order's total")
        )
    if roles.kind == "dated" and reading.merge_same_age is None and reading.merge_within is None:
        yield Doubt(
            "shared_orders",
            say("Are the rows of one order separate failures?"),
            sign,
            Option(say("each is a failure"), {"log": {"merge_same_age": False}}),
            Option(say("they are one failure"), {"log": {"merge_same_age": True}}),
        )


def _costs(sheet: Sheet, roles: Roles, rows: list[Row]) -> Iterator[Doubt]:
    positions = roles.columns.get("cost", [])
    for heading in (sheet.header[position] for position in positions):
        if _MULTIPLE.search(heading):
            yield Doubt(
                "cost_multiple",
                say("Are all costs meant in that same multiple?"),
                say(
                    '{table}, column "{column}" is in thousands or millions, and is read as it stands.',
                    table=sheet.name,
                    column=heading,
                ),
                Option(say("the study's costs and the report's are in that same multiple")),
                Option(say("they are to be in whole units")),
                rows=frozenset((row.file, row.number) for row in rows if row.cost and row.reason is None),
            )
    if "cost" not in roles.guessed or not is_cost_part(sheet.header[positions[0]]):
        return
    others = [
        position
        for position in _unused(sheet, roles, r"(?!.*(plan|plnn|est|budget|unit|total))(\w+costs?|biaya\w+)")
        if any(re.search("[1-9]", text_of(cell)) for cell in sheet.sample(position))
    ]
    if others:
        names = listed_and(column_names(sheet, others))
        yield Doubt(
            "other_costs",
            say("Does the cost include {columns}?", columns=names),
            say(
                "In {table}, {columns} is not in the cost, which is a sum of other parts.",
                table=sheet.name,
                columns=names,
            ),
            Option(say("it does not"), {"log": {"columns": {"cost": column_names(sheet, positions)}}}),
            Option(
                say("it does"), {"log": {"columns": {"cost": column_names(sheet, [*positions, *others])}}}
            ),
        )
