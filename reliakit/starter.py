"""A first study: for a bare log, or as `reliakit init` writes one."""

import os
import shutil
import textwrap
from pathlib import Path

from reliakit import bundled
from reliakit.errors import InputError
from reliakit.records.log import Log
from reliakit.records.reader import read_sources, refuse_many_bad_rows
from reliakit.records.roles import KINDS, as_toml
from reliakit.records.settings import Reading
from reliakit.study import Study, study_of_log
from reliakit.template import Template, load_template

_FOR_KIND = {
    "readings": "engine_overhaul",
    "summary": "excavator_fleet",
    "lives": "filler_preventive_maintenance",
}
_OTHERWISE = "periodic_review"
_OPTIONS = """
# merge_within = 24              # Make one failure of a component's repeats within this many hours.

# [log.drop]                     # Leave out rows, or with [log.keep] all others. * stands for any letters.
# Status = ["Cancelled"]

# [log.events]                   # Your order types, as failure, preventive, renewal or ignore.
# preventive = ["PM02", "PM03"]

# [log.components]               # Group codes into components; [log.keywords] does the same from free text.
# Doors = ["EUDO", "ERDO"]
"""
_CALENDAR = """
# [log.calendar]                 # When the assets run. Without it, all day every day.
# hours_per_day = 16
# weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri"]
"""


def study_for_log(path: Path) -> Study:
    """The periodic review, which needs no costs. Lives and summaries get the template that takes them."""
    study = study_of_log(path, load_template(_OTHERWISE))
    try:
        log = read_sources([path], Reading(), {})
        refuse_many_bad_rows(log, Reading())
    except InputError as error:
        raise InputError(
            f'{error}\nSettings go in a study file. To make one: reliakit init my-study --log "{path}"'
        ) from None
    return (
        study if log.kind in study.template.logs else study_of_log(path, load_template(_FOR_KIND[log.kind]))
    )


def write_study(folder: Path, template_name: str | None, logs: list[Path]) -> tuple[Path, list[str]]:
    """The study's path, and what is left for the user to settle."""
    path = folder / "study.toml"
    if path.exists():
        raise InputError(f"{path} is already there. Name another folder, or remove it.")
    if not logs:
        return path, _copy_example(
            folder, load_template(template_name or "engine_overhaul", place="--template")
        )
    found = [[given] if given.is_file() else sorted(given.parent.glob(given.name or "?")) for given in logs]
    if [] in found:
        raise InputError(f"--log: there is no file {logs[found.index([])]}. Check the path.")
    files = [file for matches in found for file in matches]
    log, to_do = None, []
    try:
        log = read_sources(files, Reading(), {})
    except InputError as doubt:
        to_do.append(str(doubt))
    template = load_template(
        template_name or _FOR_KIND.get(log.kind if log else "", _OTHERWISE), place="--template"
    )
    if log and template.logs and log.kind not in template.logs:
        raise InputError(
            f"{log.name} is {KINDS[log.kind]}, which {template.name} cannot use. Leave out --template to get"
            " one that can."
        )
    needed = [
        name
        for name, parameter in template.settable.items()
        if parameter.required
        or (log and name in template.unless_column and template.unless_column[name] not in log.columns)
    ]
    named = template.name if template.path.parent == bundled.TEMPLATES else _relative(template.path, folder)
    lines = [
        f"title = {as_toml([files[0].stem.replace('_', ' ')])}",
        f"template = {as_toml([named])}  # `reliakit templates` lists the others.",
        *(f"\n{_comment(f'To settle first: {doubt}')}" for doubt in to_do),
        *_log_lines([_relative(given, folder) for given in logs], log),
        "[parameters]",
        *(
            _comment(f"{'REQUIRED. ' * (name in needed)}{parameter.help}") + f"\n# {name} ="
            for name, parameter in template.settable.items()
        ),
        "\n# [assets.NAME]  # Parameters for one asset, and its "
        + ("in_service and retired days." if log and log.window else "meter_offset, entry_age and end_age."),
    ]
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path, to_do + [f"Give `{name}` under [parameters]." for name in needed]


def _log_lines(files: list[str], log: Log | None) -> list[str]:
    options, *tables = _OPTIONS.split("\n\n", 1)
    lines = [
        "\n[log]",
        f"file = {as_toml(files)}",
        options.strip(),
        '\n[log.columns]  # Role = column. Check each guess; "" turns one off.',
    ]
    if log:
        lines += [
            f"{role} = {as_toml(names)}"
            + f"  # {log.account.formats.get(role)}" * bool(log.account.formats.get(role))
            for role, names in log.columns.items()
            if names
        ]
        lines += [_comment(f"Not used: {', '.join(log.account.unused)}")] * bool(log.account.unused)
    return [*lines, "", tables[0] + _CALENDAR * bool(log and log.window)]


def _copy_example(folder: Path, template: Template) -> list[str]:
    example = bundled.EXAMPLES / template.name
    if not example.is_dir():
        raise InputError(f"{template.name} has no example. Name your log with --log.")
    if clash := next((file for file in example.iterdir() if (folder / file.name).exists()), None):
        raise InputError(f"{folder / clash.name} is already there. Name another folder.")
    shutil.copytree(example, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return [
        "With no --log, this is the example, with the example's data and costs. Replace both before you rely"
        " on it."
    ]


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return path.resolve().as_posix()


def _comment(text: str) -> str:
    return "\n".join(
        textwrap.fill(line, 110, initial_indent="# ", subsequent_indent="# ") for line in text.splitlines()
    )
