"""The study file: which log, which template, and the parameters for the fleet and each asset."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reliakit.errors import InputError
from reliakit.records.log import Log
from reliakit.records.reader import read_log
from reliakit.records.settings import AssetRecord, LogSettings
from reliakit.template import Template, load_template
from reliakit.validation import Settings, checked

_RECORD_KEYS = tuple(AssetRecord.model_fields)


class _StudyFile(Settings):
    title: str | None = None
    template: str
    log: LogSettings
    parameters: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies defaults)
    assets: dict[str, dict[str, Any]] = {}  # noqa: RUF012


@dataclass(frozen=True)
class Study:
    path: Path
    title: str
    template: Template
    log: LogSettings
    parameters: dict[str, Any]
    asset_parameters: dict[str, dict[str, Any]]
    records: dict[str, dict[str, float]]

    @property
    def log_path(self) -> Path:
        return self.path.parent / self.log.file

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

    def read_log(self) -> Log:
        if not self.log_path.is_file():
            raise InputError(
                f'{self.path.name}, [log]: `file` is "{self.log.file}", but there is no file'
                f" {self.log_path}.\nGive the log's path, counted from the study file's folder."
            )
        return read_log(
            self.log_path,
            columns=self.log.columns.model_dump(exclude_none=True),
            assets=self.records,
            merge_same_age=self.log.merge_same_age,
        )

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
        given = set(self.parameters).union(*self.asset_parameters.values())
        for name, role in self.template.needs_column.items():
            if name in given and not _records(log, role):
                raise InputError(
                    f"{place}: `{name}` is given, but {log.name} gives no {role} for its failures.\n"
                    f"Name the column as `{role}` under [log.columns], or remove `{name}`."
                )


def _records(log: Log, role: str) -> bool:
    return role in log.columns and (not log.failures or log.mean(role) is not None)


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
    return Study(
        path, file.title or template.title, template, file.log, parameters, asset_parameters, records
    )


def study_of_log(path: Path, template: Template) -> Study:
    """The study of a log whose columns are named by role, with no parameters yet."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such log. Check the path.")
    return Study(path, template.title, template, LogSettings(file=path.name), {}, {}, {})
