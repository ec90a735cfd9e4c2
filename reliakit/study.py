"""The study file: which log, which template, and the parameters for the fleet and each asset."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import Field

from reliakit.errors import InputError
from reliakit.records.settings import AssetRecord, BlockSettings, LogSettings, TableSettings
from reliakit.template import Template, load_template
from reliakit.validation import Settings, checked

_RECORD_KEYS = tuple(AssetRecord.model_fields)


class _StudyFile(Settings):
    title: str | None = None
    template: str
    log: LogSettings
    times: LogSettings | None = None
    worksheet: TableSettings | None = None
    models: TableSettings | None = None
    blocks: dict[str, BlockSettings] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    assets: dict[str, dict[str, Any]] = Field(default_factory=dict)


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
    blocks: dict[str, BlockSettings] = field(default_factory=dict)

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
    for name in {*tables, *["blocks"] * bool(file.blocks)} - set(template.tables):
        raise InputError(f"{place}: {template.name} has no use for [{name}]. Remove it.")
    return Study(
        path,
        file.title or template.title,
        template,
        file.log,
        parameters,
        asset_parameters,
        records,
        tables,
        file.blocks,
    )


def study_of_log(path: Path, template: Template) -> Study:
    """The study of a log whose columns are named by role, with no parameters yet."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such log. Check the path.")
    return Study(path, template.title, template, LogSettings(file=path.name), {}, {}, {})
