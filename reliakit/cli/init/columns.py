"""Shows which column plays which role, and takes the user's corrections."""

import re
import tomllib
from collections.abc import Sequence
from typing import Any

from reliakit.cli.check import totals
from reliakit.cli.init.answers import Answers, number_in
from reliakit.cli.init.draft import Decision, Draft
from reliakit.errors import InputError, suggest
from reliakit.records.columns.roles import KINDS, Described
from reliakit.records.doubts import Option, Setting, listed_and
from reliakit.records.settings import Columns, Reading
from reliakit.validation import checked

_MAIN_ROLES = ("asset", "event", "downtime", "cost", "component", "description")
_HOW = (
    "To correct a role, give its column:  asset = 3;  start = 1 + 2;  cost =\n"
    "To choose rows by a column's values:  keep 4 = Stop, Trip;  drop 2 = Test*\n"
    "To give any other key of [log]:  downtime_unit = minutes;  fill_down = 1\n"
    "To read another table:  sheet = Stops;  sheet = May + June;  header_row = 4"
)
_WIDEST_NAME, _WIDEST_SAMPLES = 28, 34


def correct_columns(draft: Draft, answers: Answers) -> bool:
    """Whether the user changed anything."""
    columns, log = draft.columns(), draft.log
    answers.tell("Are the columns right?" if log else "The log cannot be read yet.", heading=True)
    if log:
        answers.tell(f"{', '.join(list(log.account.tables)[:3])} is read as {KINDS[log.kind]}.")
    for line in _listed(columns, log.columns | {"(status)": log.account.statuses} if log else {}):
        answers.tell(line)
    if log is None:
        answers.tell(str(draft.refusal))
    elif lacking := [
        role
        for role in _MAIN_ROLES
        if role not in log.columns and (role != "downtime" or "end" not in log.columns)
    ]:
        answers.tell(f"No column is read as: {', '.join(lacking)}.")
    if log and log.kind in ("dated", "readings"):
        answers.tell(totals(log))
        if "event" not in log.columns:
            answers.tell("So every row is a failure. If a column tells which are, give it as the event.")
        if "end" in log.columns and "downtime" not in log.columns:
            answers.tell("Downtime runs from start to end. If the end is only paperwork, type:  end =")
    answers.tell(_HOW)
    prompt, likely = ("Correction", "all right") if log else ("Correction", "leave it")
    setting = answers.ask(prompt, likely, lambda text: None if text == likely else _parsed(text, columns))
    if setting is None:
        return False
    if setting["log"].keys() & {"sheet", "header_row"}:  # What was said of the other table no longer holds.
        draft.decisions = [
            each for each in draft.decisions if each.setting["log"].keys() & {"sheet", "header_row"}
        ]
    draft.decide(Decision("Are the columns right?", "", setting, agreed=True))
    return True


def ask_column(role: str, draft: Draft, answers: Answers) -> Option:
    """For a doubt that offers the wrong ones."""
    columns = draft.columns()
    answers.tell("\n".join(_listed(columns, draft.log.columns if draft.log else {})))

    def parse(text: str) -> Option:
        if text == "none":
            return Option(f"no column is the {role}", {"log": {"columns": {role: ""}}})
        if not (names := _names(text, columns)):
            raise InputError("Give the number of a column, or none.")
        if role not in ("start", "end") and any(
            each.name in names and each.kind == "dates" for each in columns
        ):
            raise InputError(f"A column of dates cannot be the {role}. Give another, or none.")
        setting = {"columns": {role: names if names[1:] else names[0]}}
        checked(Reading, setting, place="That answer")
        return Option(f"it is {listed_and(names)}", {"log": setting})

    return answers.ask("Its number, or several joined by +", "none", parse)


def _listed(columns: Sequence[Described], roles: dict[str, list[str]]) -> list[str]:
    width = min(max((len(column.name) for column in columns), default=0), _WIDEST_NAME)
    lines = []
    for at, column in enumerate(columns, 1):
        role = ", ".join(role for role, names in roles.items() if column.name in names) or "-"
        samples = _cut(", ".join(column.samples), _WIDEST_SAMPLES)
        lines.append(f"{at:3}  {role:11} {_cut(column.name, width):{width}}  {samples}")
    return lines


def _cut(text: str, width: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= width else f"{text[: width - 1]}…"


def _parsed(text: str, columns: Sequence[Described]) -> Setting | None:
    if text.casefold() in ("y", "yes", "ok"):
        return None
    log: dict[str, Any] = {}
    named: dict[str, object] = {}
    for part in filter(str.strip, text.split(";")):
        key, equals, value = (each.strip(" `") for each in part.partition("="))
        rule, _, column = key.partition(" ")
        key, rule = key.casefold(), rule.casefold()
        if not equals:
            raise InputError(_HOW)
        if key == "sheet":
            names = _parts(value, "+")
            log[key] = names if len(names) > 1 else "".join(names)
        elif rule in ("keep", "drop") and column:
            log.setdefault(rule, {}).update(
                dict.fromkeys(_names(column.strip(), columns), _parts(value, ",") or [""])
            )
        elif key == "fill_down":
            log[key] = _names(value, columns)
        elif key in Columns.model_fields:
            names = _names(value, columns)
            named[key] = names if len(names) > 1 else "".join(names)
        elif key in Reading.model_fields and key != "columns":
            try:
                log[key] = tomllib.loads(f"value = {value}")["value"]
            except ValueError:
                log[key] = value
        else:
            raise InputError(f'"{key}" is not a role. {suggest(key, Columns.model_fields)}')
    log |= {"columns": named} if named else {}
    checked(Reading, log, place="That correction")
    return {"log": log}


def _parts(value: str, mark: str) -> list[str]:
    return [part.strip('" ') for part in re.findall(rf'(?:"[^"]*"|[^{mark}])+', value)]


def _names(value: str, columns: Sequence[Described]) -> list[str]:
    """By number or by heading. A heading may itself hold a plus."""
    known = {column.name.casefold(): column.name for column in columns}
    names = []
    for part in [value] if value.strip('"').casefold() in known else value.split("+"):
        name = part.strip().strip('"')
        if name.isdigit() and part.strip() == name:
            names.append(columns[number_in(name, len(columns))].name)
        elif name.casefold() in known:
            names.append(known[name.casefold()])
        elif name:
            raise InputError(f'There is no column "{name}". {suggest(name, known.values())}')
    return names
