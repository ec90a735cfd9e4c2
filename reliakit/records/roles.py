"""Which column plays which role."""

from typing import Literal

from reliakit.errors import InputError, suggest
from reliakit.records.settings import Columns
from reliakit.records.sheet import Sheet

Roles = dict[str, list[int]]
Kind = Literal["readings", "lives", "dated", "summary"]

KINDS: dict[Kind, str] = {
    "readings": "a log of meter readings",
    "dated": "a log of dated stops",
    "lives": "a list of separate lives",
    "summary": "a summary of failures and hours",
}

# The role that says when each row happened. The first that is named, or else found, decides the log's kind.
_CLOCKS: dict[str, Kind] = {"age": "readings", "life": "lives", "start": "dated", "uptime": "summary"}
_OWN_ROLES = {
    "age": {"age"},
    "life": {"life", "count"},
    "start": {"start", "end"},
    "uptime": {"uptime", "failures"},
}


def find_roles(sheet: Sheet, columns: Columns) -> tuple[Kind, Roles]:
    """The kind of log, and the positions of each role's columns."""
    named: Roles = {}
    for role, names in columns:
        if names:
            named[role] = [
                _named(sheet, role, name) for name in ([names] if isinstance(names, str) else names)
            ]
            if len(set(named[role])) < len(named[role]):
                raise InputError(f"[log.columns]: `{role}` names the same column twice. Name each once.")
    taken = {position for positions in named.values() for position in positions}
    roles = dict(named)
    for role, names in columns:
        if names is None and (position := position_of(sheet, role)) is not None and position not in taken:
            roles[role] = [position]
    clock = next((role for among in (named, roles) for role in _CLOCKS if role in among), None)
    if clock is None:
        raise InputError(
            f'{sheet.name} has no column "age" or "start". Its columns are: {", ".join(sheet.header)}.\n'
            'Name the one with the meter reading, or with the date, under [log.columns], as in: age = "HM"'
        )
    if (
        clock == "age"
        and "event" in roles
        and any(cells[roles["event"][0]].casefold() == "suspension" for _, cells in sheet.rows)
    ):
        clock, roles["life"] = "life", roles["age"]
    # A column that merely has a role's name is left alone where that role means nothing.
    idle = {"age", "life", "count", "start", "end", "failures", "uptime"} - _OWN_ROLES[clock]
    if clock == "uptime" and "failures" not in roles:
        raise InputError(
            f"{sheet.name} has uptime but no count of failures. Name that column as `failures` under"
            " [log.columns]."
        )
    if "count" in named and "count" in idle:
        raise InputError(
            "[log.columns]: `count` is for a list of lives. Name the times as `life`, or remove `count`."
        )
    idle -= named.keys() & {"start", "end"}
    return _CLOCKS[clock], {
        role: roles[role] for role in Columns.model_fields if role in roles and role not in idle
    }


def _named(sheet: Sheet, role: str, name: str) -> int:
    position = position_of(sheet, name)
    if position is None:
        raise InputError(
            f'{sheet.name} has no column "{name}", which [log.columns] names as `{role}`.\n'
            f"{suggest(name, sheet.header)}"
        )
    return position


def position_of(sheet: Sheet, name: str) -> int | None:
    """Letter case does not matter, nor whether words are joined by spaces or underscores."""

    def plain(text: str) -> list[str]:
        return text.replace("_", " ").casefold().split()

    found = [at for at, header in enumerate(sheet.header) if plain(header) == plain(name)]
    if len(found) > 1:
        raise InputError(f'{sheet.name} has {len(found)} columns named "{name}". Rename all but one.')
    return found[0] if found else None
