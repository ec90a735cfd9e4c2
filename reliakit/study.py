"""The study file: which log, which template, and the parameters for the fleet and each asset."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from reliakit.errors import InputError, suggest
from reliakit.records.components import check_component
from reliakit.records.log import Log
from reliakit.records.reader import read_log
from reliakit.records.roles import KINDS
from reliakit.records.settings import AssetRecord, LogSettings, TableSettings
from reliakit.records.tables import WorksheetRow, read_table
from reliakit.template import Template, load_template
from reliakit.validation import Settings, checked

_RECORD_KEYS = tuple(AssetRecord.model_fields)


class _StudyFile(Settings):
    title: str | None = None
    template: str
    log: LogSettings
    times: LogSettings | None = None
    worksheet: TableSettings | None = None
    parameters: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies defaults)
    assets: dict[str, dict[str, Any]] = {}  # noqa: RUF012


@dataclass(frozen=True)
class Data:
    """All that a study's files hold."""

    log: Log
    times: Log | None = None
    worksheet: tuple[WorksheetRow, ...] = ()

    @property
    def logs(self) -> list[Log]:
        return [log for log in (self.log, self.times) if log is not None]


@dataclass(frozen=True)
class Study:
    path: Path
    title: str
    template: Template
    log: LogSettings
    parameters: dict[str, Any]
    asset_parameters: dict[str, dict[str, Any]]
    records: dict[str, dict[str, Any]]
    tables: dict[str, LogSettings | TableSettings] = field(default_factory=dict)

    @property
    def files(self) -> dict[str, Path]:
        """The path of each input file, by the study's table that names it."""
        return {
            name: self.path.parent / table.file for name, table in ({"log": self.log} | self.tables).items()
        }

    def parameters_for(self, asset: str | None) -> dict[str, Any]:
        """The parameters of an asset's report, or with None of the fleet's."""
        return self.parameters | ({} if asset is None else self.asset_parameters.get(asset, {}))

    def overridden(self, values: Mapping[str, object], place: str) -> "Study":
        """The study with these parameters set for the fleet and for every asset."""
        typed = self.template.check(values, place)
        own = {
            asset: {name: value for name, value in parameters.items() if name not in typed}
            for asset, parameters in self.asset_parameters.items()
        }
        return replace(self, parameters=self.parameters | typed, asset_parameters=own)

    def read(self) -> Data:
        for name, path in self.files.items():
            if not path.is_file():
                raise InputError(
                    f"{self.path.name}, [{name}]: there is no file {path}.\n"
                    "Give `file` as a path counted from the study file's folder."
                )
        data = Data(self._read_log("log", self.log, self.records))
        if self.template.logs and data.log.kind not in self.template.logs:
            raise InputError(
                f"{data.log.name} is {KINDS[data.log.kind]}, which {self.template.name} cannot use.\nGive it"
                f" {' or '.join(words for kind, words in KINDS.items() if kind in self.template.logs)}."
            )
        if isinstance(times := self.tables.get("times"), LogSettings):
            data = replace(data, times=_checked_times(self._read_log("times", times, {}), data.log))
        if isinstance(table := self.tables.get("worksheet"), TableSettings):
            data = replace(
                data, worksheet=read_table(self.files["worksheet"], WorksheetRow, table.columns, "worksheet")
            )
        return data

    def _read_log(self, name: str, settings: LogSettings, records: dict[str, dict[str, Any]]) -> Log:
        try:
            return read_log(
                self.files[name], assets=records, **settings.model_dump(exclude={"file"}, exclude_unset=True)
            )
        except InputError as error:
            raise InputError(str(error).replace("[log", f"[{name}")) from None

    def check_complete(self, log: Log) -> None:
        """Refuse a study that leaves out something its template needs. No default ever stands in."""
        place = self.path.name
        for name, parameter in self.template.settable.items():
            if name in self.parameters:
                continue
            role = self.template.unless_column.get(name)
            if parameter.required:
                raise InputError(
                    f"{place}: the parameter `{name}` is missing. {parameter.help}\n"
                    f"Give it under [parameters], or with -p {name} VALUE."
                )
            if role and not _records(log, role):
                raise InputError(
                    f"{place}: {log.name} gives no {role} for its failures, and `{name}` is missing.\n"
                    f"Name the column as `{role}` under [log.columns], or give `{name}` under [parameters]."
                )
        for asset in [None, *self.asset_parameters]:
            self._check_sense(self.parameters_for(asset), log)
        given = set(self.parameters).union(*self.asset_parameters.values())
        for name, role in self.template.needs_column.items():
            if name in given and not _records(log, role):
                raise InputError(
                    f"{place}: `{name}` is given, but {log.name} gives no {role} for its failures.\n"
                    f"Name the column as `{role}` under [log.columns], or remove `{name}`."
                )

    def _check_sense(self, parameters: dict[str, Any], log: Log) -> None:
        place = self.path.name
        for names in self.template.together:
            given, missing = (
                [name for name in names if (name in parameters) is there] for there in (True, False)
            )
            if given and missing:
                raise InputError(
                    f"{place}: `{given[0]}` is given without `{missing[0]}`. Give both, or neither."
                )
        if "component" in parameters and self.template.logs:
            check_component(log, parameters["component"], f"{place}, `component`")
        if log.kind == "dated" and parameters.get("age_unit", "h") not in ("h", "hours"):
            raise InputError(
                f'{place}: `age_unit` is "{parameters["age_unit"]}", but the ages of a dated log are hours.'
                " Remove it."
            )


def _checked_times(times: Log, log: Log) -> Log:
    if times.kind != "lives":
        raise InputError(
            f"[times]: {times.name} is not a list of lives. Name its times to failure as `life` under"
            " [times.columns]."
        )
    for asset in times.assets if "asset" in times.columns else []:
        if asset not in log.assets:
            raise InputError(
                f'[times]: {times.name} has the asset "{asset}", but {log.name} does not.'
                f" {suggest(asset, log.assets)}"
            )
    if "asset" not in times.columns and len(log.assets) > 1:
        raise InputError(
            f"[times]: {times.name} does not say whose times these are. Name a column as `asset` under"
            " [times.columns]."
        )
    return times


def _records(log: Log, role: str) -> bool:
    return log.mean(role) is not None or (role in log.columns and not log.failures)


def load_study(path: Path) -> Study:
    """Read a study file and check it against its template."""
    place = path.name
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(
            f"{path}: the study file cannot be read ({error.strerror}). Check the path."
        ) from None
    except UnicodeDecodeError:
        raise InputError(f"{place} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{place} is not valid TOML: {error}.\n"
            "Put text in quotes, write numbers without thousands marks, and use / in paths."
        ) from None
    file = checked(_StudyFile, data, place=place)
    template = load_template(file.template, folder=path.parent, place=place)
    records, asset_parameters = {}, {}
    for asset, values in file.assets.items():
        table = f"{place}, [assets.{asset}]"
        records[asset] = {key: value for key, value in values.items() if key in _RECORD_KEYS}
        checked(AssetRecord, records[asset], place=table)
        others = {key: value for key, value in values.items() if key not in _RECORD_KEYS}
        asset_parameters[asset] = template.check(others, table, also=_RECORD_KEYS)
    parameters = template.check(file.parameters, f"{place}, [parameters]")
    tables = {
        name: table
        for name, table in file
        if name != "log" and isinstance(table, LogSettings | TableSettings)
    }
    for name in tables.keys() - set(template.tables):
        raise InputError(f"{place}: {template.name} has no use for [{name}]. Remove it.")
    return Study(
        path, file.title or template.title, template, file.log, parameters, asset_parameters, records, tables
    )


def study_of_log(path: Path, template: Template) -> Study:
    """The study of a log whose columns are named by role, with no parameters yet."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such log. Check the path.")
    return Study(path, template.title, template, LogSettings(file=path.name), {}, {}, {})
