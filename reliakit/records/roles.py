"""Which column plays which role."""

from reliakit.errors import InputError, suggest
from reliakit.records.settings import Columns
from reliakit.records.sheet import Sheet

Roles = dict[str, list[int]]


def find_roles(sheet: Sheet, columns: Columns) -> Roles:
    """The positions of each role's columns. Letter case does not matter; only `age` must be there."""
    roles: Roles = {}
    for role, named in columns:
        if named is not None:
            roles[role] = [
                _named(sheet, role, name) for name in ([named] if isinstance(named, str) else named)
            ]
            if len(set(roles[role])) < len(roles[role]):
                raise InputError(f"[log.columns]: `{role}` names the same column twice. Name each once.")
    taken = {position for positions in roles.values() for position in positions}
    for role in Columns.model_fields.keys() - roles.keys():
        position = _position(sheet, role)
        if position is not None and position not in taken:
            roles[role] = [position]
    if "age" not in roles:
        raise InputError(
            f'{sheet.name} has no column "age". Its columns are: {", ".join(sheet.header)}.\n'
            'Name the one with the meter reading under [log.columns], as in: age = "HM"'
        )
    return {role: roles[role] for role in Columns.model_fields if roles.get(role)}


def _named(sheet: Sheet, role: str, name: str) -> int:
    position = _position(sheet, name)
    if position is None:
        raise InputError(
            f'{sheet.name} has no column "{name}", which [log.columns] names as `{role}`.\n'
            f"{suggest(name, sheet.header)}"
        )
    return position


def _position(sheet: Sheet, name: str) -> int | None:
    found = [at for at, header in enumerate(sheet.header) if header.casefold() == name.strip().casefold()]
    if len(found) > 1:
        raise InputError(f'{sheet.name} has {len(found)} columns named "{name}". Rename all but one.')
    return found[0] if found else None
