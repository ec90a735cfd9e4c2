"""Opens what a study names, be it text, a workbook or a DataFrame, and finds the table in it."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.records.limits import check_size
from reliakit.records.settings import Source
from reliakit.records.sheet import Sheet, find_table
from reliakit.records.text_files import decode, split
from reliakit.records.workbooks import Workbook, is_workbook

Known = Callable[[str], bool]


def open_sheets(
    source: str | Path | pd.DataFrame, settings: Source, known: Known, warnings: list[str]
) -> list[Sheet]:
    """One table, or one for each sheet that the settings name. `known` is as for `find_table`."""
    if isinstance(source, pd.DataFrame):
        check_size("The DataFrame", rows=len(source), cells=source.size)
        return [find_table("DataFrame", _frame_rows(source), known, header_row=1)]
    path = Path(source)
    try:
        check_size(path.name, size=path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). Check the path.") from None
    if is_workbook(data):
        return _workbook_sheets(path.name, Workbook(path.name, data), settings, known, warnings)
    text, encoding, guessed = decode(path.name, data, settings.encoding)
    if text.lstrip()[:20].lower().startswith(("<html", "<!doctype", "<?xml", "<table", "mime-version")):
        raise InputError(
            f"{path.name} is a web page or XML, whatever its name. Open it in a spreadsheet, and save it as"
            " xlsx."
        )
    if guessed:
        warnings.append(
            f"{path.name} is not clean UTF-8, and was read as {encoding}. If names look wrong, give its"
            " `encoding` under [log]."
        )
    rows, separator = split(path.name, text, settings.separator)
    del data, text
    sheet = find_table(path.name, rows, known, settings.header_row)
    sheet.how, sheet.title = f"{encoding} text, {separator}", path.stem
    return [sheet]


def _frame_rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    yield [str(name) for name in frame.columns]
    for row in frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None):
        yield [_plain(cell) for cell in row]


def _plain(cell: Any) -> Any:
    if isinstance(cell, pd.Timestamp):
        return cell.to_pydatetime(warn=False)
    if isinstance(cell, pd.Timedelta):
        return cell.to_pytimedelta()
    return (
        cell.item()
        if isinstance(cell, np.generic)
        else str(cell)
        if isinstance(cell, list | dict | set)
        else cell
    )


def _workbook_sheets(
    file: str, book: Workbook, settings: Source, known: Known, warnings: list[str]
) -> list[Sheet]:
    def table(name: str) -> Sheet:
        sheet = find_table(
            f"{file} [{name}]" if len(book.names) > 1 else file, book.rows(name), known, settings.header_row
        )
        sheet.how, sheet.title = f'workbook, sheet "{name}"', name
        return sheet

    if settings.sheet is not None:
        spellings = {name.strip().casefold(): name for name in book.names}
        wanted = [settings.sheet] if isinstance(settings.sheet, str) else settings.sheet
        for name in wanted:
            if name.strip().casefold() not in spellings:
                raise InputError(f'{file} has no sheet "{name}". {suggest(name, book.names)}')
        return [table(spellings[name.strip().casefold()]) for name in wanted]
    scored, refusal = [], InputError(f"{file} has no sheet with a table in it. Export the log again.")
    for name in book.visible or book.names:
        try:
            sheet = table(name)
            scored.append((sum(map(known, sheet.header)), name, sheet))
        except InputError as error:
            refusal = error if "at most" in str(error) else refusal
    if not scored:
        raise refusal
    most = max(score for score, _, _ in scored)
    best = [(name, sheet) for score, name, sheet in scored if score == most]
    if len(best) > 1:
        lines = [f'sheet = "{name}"' for name, _ in best[:6]] + [
            "sheet = [" + ", ".join(f'"{name}"' for name, _ in best) + "]  # as one log"
        ]
        raise InputError(
            f"{file} has {len(best)} sheets that could be the one. Put one of these under [log]:\n"
            + "\n".join(lines)
        )
    chosen, sheet = best[0]
    headings = {heading.casefold() for heading in sheet.header if heading}
    alike = [
        name
        for _, name, other in scored
        if len(headings.intersection(map(str.casefold, other.header))) > len(headings) / 2
    ]
    if len(alike) > 1:
        warnings.append(
            f'Only the sheet "{chosen}" of {file} is read, though others have much the same headings. To read'
            f" them as one log, put under [log]: sheet = {json.dumps(alike, ensure_ascii=False)}"
        )
    return [sheet]
