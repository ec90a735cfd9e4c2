"""Which column plays which role: as the study says, or else as its heading and its values suggest."""

import json
from dataclasses import dataclass
from typing import Literal

from reliakit.errors import InputError, suggest
from reliakit.records.columns.casting import Casting
from reliakit.records.columns.labels import find_family
from reliakit.records.columns.profiles import Column, profile
from reliakit.records.files.sheet import Sheet
from reliakit.records.lives.layouts import life_columns, mode_column
from reliakit.records.settings import Columns, Reading
from reliakit.records.words.vocabulary import words_of

Kind = Literal["readings", "lives", "dated", "summary"]

KINDS: dict[Kind, str] = {
    "readings": "a log of meter readings",
    "dated": "a log of dated stops",
    "lives": "a list of separate lives",
    "summary": "a summary of failures and hours",
}

_KIND_BY_CLOCK: dict[str, Kind] = {"age": "readings", "life": "lives", "start": "dated", "uptime": "summary"}
# The roles that values of each kind can play, whatever their heading.
_ROLES_BY_VALUES = {
    "dates": ("start", "end"),
    "times": ("start", "end", "downtime"),
    "durations": ("downtime",),
    "numbers": ("downtime", "cost", "age", "life", "asset"),
    "text": ("asset", "component", "event", "description"),
}


@dataclass(frozen=True)
class Roles:
    """The positions of each role's columns, and which roles were guessed.

    `unit` is a column with the unit of each downtime, and `task` one that marks the parts of a parent order.
    `order` has each row's own number, and `parent` the number of the order that it is part of.
    """

    kind: Kind
    columns: dict[str, list[int]]
    guessed: set[str]
    unit: int | None
    task: int | None
    order: int | None = None
    parent: int | None = None


@dataclass(frozen=True)
class Described:
    """A column as a study names it, the kind of its values in words, a few of them, and the roles that it
    could play, the likeliest first.
    """

    name: str
    kind: str
    samples: tuple[str, ...]
    roles: tuple[str, ...]


def describe_columns(sheet: Sheet) -> list[Described]:
    def roles(column: Column) -> tuple[str, ...]:
        possible = _ROLES_BY_VALUES.get(column.holds, ())
        ending = column.heading.has("end|up|closed")

        def weight(role: str) -> float:
            return (
                float(ending == (role == "end")) if role in ("start", "end") else column.heading.weight(role)
            )

        return tuple(sorted(possible, key=weight, reverse=True))

    return [
        Described(each.name, each.holds, each.samples, roles(each)) for each in profiles(sheet) if each.name
    ]


def find_roles(sheet: Sheet, reading: Reading) -> Roles:
    """What is unsure about them goes to the sheet's doubts."""
    columns = profiles(sheet)
    named = {
        role: [columns[at] for at in positions] for role, positions in _named(sheet, reading.columns).items()
    }
    casting = Casting(columns, named | life_columns(columns, named), reading.asset_per_table)
    clock = casting.cast()
    sheet.doubts += [choice.doubt for choice in casting.choices.values() if choice.doubt]
    found = {
        role: [column.position for column in casting.choices[role].columns]
        for role in Columns.model_fields
        if casting.has(role)
    }
    if "mode" not in {*named, *found} and (mode := mode_column(columns, found.get("component", []))):
        found["mode"] = mode
    guessed = {
        role
        for role in found.keys() - named.keys()
        if [words_of(sheet.header[position]) for position in found[role]] != [[role]]
    }
    unit, task, order, parent = (
        each.position if each else None for each in (casting.unit, *find_family(columns))
    )
    return Roles(_KIND_BY_CLOCK[clock], found, guessed, unit, task, order, parent)


def profiles(sheet: Sheet) -> list[Column]:
    names = column_names(sheet, list(range(len(sheet.header))))
    return profile(
        sheet, [name if heading else "" for name, heading in zip(names, sheet.header, strict=True)]
    )


def _named(sheet: Sheet, columns: Columns) -> dict[str, list[int]]:
    named: dict[str, list[int]] = {}
    for role, names in columns:
        if names is not None:
            named[role] = [
                named_column(sheet, name, f"[log.columns] names as `{role}`")
                for name in ([names] if isinstance(names, str) else names)
                if name
            ]
            if len(set(named[role])) < len(named[role]):
                raise InputError(f"[log.columns]: `{role}` names the same column twice. Name each once.")
    return named


def column_names(sheet: Sheet, positions: list[int]) -> list[str]:
    """As a study names them: the second of two columns with one heading is "Description (2)"."""
    names = []
    for position in positions:
        twins = _positions(sheet, sheet.header[position])
        names.append(sheet.header[position] + f" ({twins.index(position) + 1})" * (len(twins) > 1))
    return names


def as_toml(names: list[str]) -> str:
    return json.dumps(names if len(names) > 1 else names[0], ensure_ascii=False)


def named_column(sheet: Sheet, name: str, by: str) -> int:
    position = position_of(sheet, name)
    if position is None:
        raise InputError(
            f'{sheet.name} has no column "{name}", which {by}.\n{suggest(name, filter(None, sheet.header))}'
        )
    return position


def _positions(sheet: Sheet, name: str) -> list[int]:
    """Letter case does not matter, nor whether words are joined by spaces or underscores."""

    def plain(text: str) -> list[str]:
        return text.replace("_", " ").casefold().split()

    return [at for at, header in enumerate(sheet.header) if plain(header) == plain(name)]


def position_of(sheet: Sheet, name: str) -> int | None:
    found = _positions(sheet, name)
    if not found and name[-4:-2] == " (" and name[-2].isdigit():
        return next(iter(_positions(sheet, name[:-4])[int(name[-2]) - 1 :]), None)
    if len(found) > 1:
        raise InputError(
            f'{sheet.name} has {len(found)} columns named "{name}". Name one as "{name} (1)" or "{name} (2)".'
        )
    return found[0] if found else None
