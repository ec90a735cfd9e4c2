"""Each asset's operating and standby hours, by day or by month, from a table beside the log."""

import re
from pathlib import Path

import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.records.log import Log
from reliakit.records.roles import Roles, named_column, position_of
from reliakit.records.rules import renamer
from reliakit.records.settings import Reading, TableSettings
from reliakit.records.sheet import text_of
from reliakit.records.sources import open_sheets
from reliakit.records.values import read_values

_COLUMNS = ("asset", "date", "operating", "standby")


def read_hours(path: Path, table: TableSettings, reading: Reading, log: Log) -> pd.DataFrame:
    """With those four columns. `standby` is NaN where it is not given."""
    for role in table.columns.keys() - set(_COLUMNS):
        raise InputError(f'[hours.columns]: "{role}" is not one of its columns. {suggest(role, _COLUMNS)}')
    names = {role: table.columns.get(role, role) for role in _COLUMNS}
    sheet = open_sheets(path, table, lambda text: text.casefold() in map(str.casefold, names.values()), [])[0]
    optional = {"standby"} | ({"asset"} if "asset" not in log.columns else set())
    at = {
        role: named_column(sheet, name, f"[hours] needs, or another named as `{role}` under [hours.columns]")
        for role, name in names.items()
        if role not in optional or role in table.columns or position_of(sheet, name) is not None
    }
    days = sheet.columns[at["date"]]
    days[:] = [
        f"{day}-01" if isinstance(day, str) and re.fullmatch(r"\d{4}-\d\d", day) else day for day in days
    ]
    amounts = {role: at[role] for role in ("operating", "standby") if role in at}
    roles = Roles("dated", {"start": [at["date"]], "downtime": list(amounts.values())}, set(), None, None)
    values = read_values(sheet, roles, reading.model_copy(update={"downtime_unit": "hours"}), [])
    proper, known, rows = renamer(reading.asset_names), {*log.ledger["asset"], *log.assets}, []
    for line, start in enumerate(values.starts):
        if line in sheet.furniture:
            continue
        for position, fault in values.faults.get(line, []):
            cell = text_of(sheet.columns[position][line])
            raise InputError(f'{sheet.place(line, position)}: "{cell}" {fault.words} Correct it.')
        hours = {role: values.numbers[position][line] for role, position in amounts.items()}
        if start is None or hours["operating"] is None:
            raise InputError(
                f"{sheet.place(line)}: a date and its operating hours are both needed. Correct the row."
            )
        name = text_of(sheet.columns[at["asset"]][line]) if "asset" in log.columns else log.assets[0]
        if (asset := proper(name) or name) not in known:
            raise InputError(
                f'{sheet.place(line)}: {log.name} has no asset "{asset}". {suggest(asset, log.assets)}\n'
                "If it has never failed, list it in the [register]."
            )
        rows.append([asset, start, hours["operating"], hours.get("standby")])
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(
        {"date": "datetime64[ms]", "operating": float, "standby": float}
    )
