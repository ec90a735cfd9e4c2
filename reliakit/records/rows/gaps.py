"""Rows that name no asset or have no date: those that the study fills, and how it could keep the rest."""

import re
from collections import Counter
from collections.abc import Iterator

from reliakit.errors import InputError
from reliakit.present.language import N_
from reliakit.present.words import say
from reliakit.records.cells.moments import kind_of
from reliakit.records.cells.numbers import EMPTY
from reliakit.records.columns.choices import LIKELY, Candidate
from reliakit.records.columns.profiles import Column
from reliakit.records.columns.roles import Roles, column_names, named_column, profiles
from reliakit.records.columns.stamps import Stamp
from reliakit.records.doubts import Doubt, Option
from reliakit.records.files.sheet import Cell, Sheet, text_of
from reliakit.records.ledger import BAD, Row
from reliakit.records.rows.rules import matcher, ruled
from reliakit.records.settings import Reading
from reliakit.records.words.event_words import plain
from reliakit.validation import shown

_UNNAMED = "Unnamed"
_PLACEHOLDER = re.compile(
    "0*|xxx+|n[ad]|none|null|tb[acd]|unknown|(un|not)assigned|various|misc(ellaneous)?|general|others?|all"
    "|lain(lain|nya)|umum|vari[oa]s|o(tr|utr)[oa]s?|geral|divers(os|e)?|autres?|sonstiges?|unbekannt"
)
_STAND_INS = {
    "asset": N_("the rows with no asset take theirs from {column}"),
    "start": N_("the rows with no date take theirs from {column}"),
}


def fill_down(sheet: Sheet, names: list[str]) -> None:
    for name in names:
        column = sheet.columns[named_column(sheet, name, "`fill_down` names")]
        for at in range(1, len(column)):
            if column[at] == "":
                column[at] = column[at - 1]


def stand_in(sheet: Sheet, roles: Roles) -> bool:
    """Fills the gaps for which the study names another column, and says whether it names any."""
    asked = [role for role in _STAND_INS if f"else_{role}" in roles.columns]
    for role in asked:
        if (own := _own(sheet, roles, role)) is None:
            raise InputError(
                f"[log.columns]: `else_{role}` stands in for one column, and {sheet.name} has its `{role}` in"
                " none, or in parts. Remove it."
            )
        for at, cell in enumerate(sheet.columns[roles.columns[f"else_{role}"][0]]):
            if _lacks(role, own[at]) and not _lacks(role, cell):
                own[at] = cell
    return bool(asked)


def _own(sheet: Sheet, roles: Roles, role: str) -> list[Cell] | None:
    """The role's column, unless there is none or it is only a year."""
    if not (positions := roles.columns.get(role)):
        return None
    if role == "asset":
        return sheet.columns[positions[-1]]
    return (
        None
        if all(_lacks(role, cell) for cell in sheet.sample(positions[0]))
        else sheet.columns[positions[0]]
    )


def remedies(sheet: Sheet, roles: Roles, rows: list[Row]) -> Iterator[Option]:
    """The settings that would keep the failures which name no asset or have no date."""
    used = {position for positions in roles.columns.values() for position in positions}
    bad = [at for at, row in enumerate(rows) if row.reason in BAD and row.event == "failure"]
    undated = [at for at in bad if roles.kind == "dated" and not rows[at].start]
    for role, words in _STAND_INS.items():
        lost = undated if role == "start" else [at for at in bad if not rows[at].asset]
        if not lost or (own := _own(sheet, roles, role)) is None:
            continue
        lost = [at for at in lost if _lacks(role, own[at])]
        able = [
            each
            for each in profiles(sheet)
            if each.position not in used and _weight(each, role) > LIKELY
            if 2 * sum(_lacks(role, sheet.columns[each.position][at]) for at in lost) < len(lost)
        ]
        if able and f"else_{role}" not in roles.columns:
            best = max(able, key=lambda each: _weight(each, role))
            setting = {"log": {"columns": {f"else_{role}": best.name}}}
            yield Option(say(words, column=Candidate((best,), 0).shown), setting)
            if role == "asset":  # Or else one machine may go by two names.
                yield Candidate((best,), 0).option(role)
        if role == "asset":
            unnamed = say('the rows with no asset count under "{asset}"', asset=_UNNAMED)
            yield Option(unnamed, {"log": {"asset_names": {_UNNAMED: [""]}}})


def names_nothing(asset: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(plain(asset).replace(" ", "")))


def placeholder_doubts(sheet: Sheet, roles: Roles, reading: Reading, failures: list[Row]) -> Iterator[Doubt]:
    """Under "#" or "Various" the failures of many assets look like those of one bad one."""
    counts = Counter(row.asset for row in failures)
    names = [name for name in counts if names_nothing(name) and counts[name] > 1]
    positions = roles.columns.get("asset", [])
    if not 0 < len(names) < len(counts) or len(positions) != 1 or positions[0] in ruled(sheet, reading):
        return
    (column,) = column_names(sheet, positions)
    dropped = set(filter(matcher(names), counts)) == set(names)  # As a rule, "?" would take "A" too.
    yield Doubt(
        "placeholder_assets",
        say("Is {name} the name of an asset?", name=shown(names[0])),
        say(
            "In {table}, {rows:#failure|failures} with such a name may be those of many assets.",
            table=sheet.name,
            rows=sum(counts[name] for name in names),
        ),
        Option(say("it counts as one asset")),
        Option(say("its rows are to be left out"), {"log": {"drop": {column: names}}} if dropped else None),
        rows=frozenset((row.file, row.number) for row in failures if row.asset in names),
    )


def _weight(column: Column, role: str) -> float:
    if role == "asset":
        return column.weight("asset", "text", "numbers") * (len(column.distinct) > 1 > column.heading.unknown)
    return Stamp((column,)).weight if column.holds == "dates" else 0


def _lacks(role: str, cell: Cell) -> bool:
    return text_of(cell).casefold() in EMPTY if role == "asset" else kind_of(cell) not in ("day", "moment")
