"""Opens what a study names, be it text, a workbook or a DataFrame, and finds the table in it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.present.words import say
from reliakit.records.files.encodings import decode
from reliakit.records.files.grid import Grid
from reliakit.records.files.sheet import Known, Sheet
from reliakit.records.files.sizes import check_sources
from reliakit.records.files.text_files import split
from reliakit.records.files.web_pages import archive_pages, page_grid
from reliakit.records.files.workbooks import is_workbook, workbook_grids
from reliakit.records.files.xml_sheets import spreadsheet_ml_grids
from reliakit.records.settings import Reading, Source
from reliakit.records.shape.choice import choose_log, choose_table, without_repeats
from reliakit.records.shape.headers import NoTable
from reliakit.records.shape.likeness import Found
from reliakit.records.shape.remembered import remembered
from reliakit.records.shape.stacks import tables_in

Opened = list[tuple[Path, Source, list[Sheet]]]
_watched: ContextVar[Opened | None] = ContextVar("watched", default=None)


@contextmanager
def watching() -> Iterator[Opened]:
    """Lists each file that is opened meanwhile, with the settings for it and the tables that were taken."""
    token = _watched.set(opened := Opened())
    try:
        yield opened
    finally:
        _watched.reset(token)


def open_sheets(
    source: str | Path | pd.DataFrame, settings: Source, known: Known, warnings: list[str]
) -> list[Sheet]:
    """A log's tables, if the settings are a log's; the caller has then checked the size of all its files.

    For any other table there is one, or one for each sheet that the settings name.
    """
    find = partial(_sheets, source, settings, known)
    if isinstance(settings, Reading) and not isinstance(source, pd.DataFrame):
        sheets = remembered(Path(source), settings, warnings, find)
    else:
        sheets = find(warnings)
    if (opened := _watched.get()) is not None and not isinstance(source, pd.DataFrame):
        opened.append((Path(source), settings, sheets))
    return sheets


def _sheets(
    source: str | Path | pd.DataFrame, settings: Source, known: Known, warnings: list[str]
) -> list[Sheet]:
    name = "DataFrame" if isinstance(source, pd.DataFrame) else Path(source).name
    log = isinstance(settings, Reading)
    if not log:
        check_sources(name, [source])
    if isinstance(source, pd.DataFrame):
        grid = Grid("", enumerate(_frame_rows(source), 1))
        return tables_in(name, grid, settings.model_copy(update={"header_row": 1}), known, log=log)
    grids, book = grids_of(Path(source), settings, warnings)

    def tables(grid: Grid) -> list[Sheet]:
        if book:
            grid.how = f'workbook, {"hidden " * grid.hidden}sheet "{grid.title}"'
        return tables_in(f"{name} [{grid.title}]" if len(grids) > 1 else name, grid, settings, known, log=log)

    if book and settings.sheet is not None:
        named = [Found(sheet) for grid in _named(name, grids, settings.sheet) for sheet in tables(grid)]
        if isinstance(settings, Reading) and not settings.keep_duplicates and not settings.asset_per_table:
            named = without_repeats(named)
        return [each.sheet for each in named]
    if len(grids) == 1:
        return tables(grids[0])
    found: dict[Found, list[Sheet]] = {}
    for grid in grids:
        try:
            sheets = tables(grid)
        except NoTable:
            continue
        if (each := Found(sheets[0], grid.hidden)).size:
            found[each] = sheets
    if not found:
        raise InputError(f"{name} has no sheet with a table in it. Export the log again.")
    if headed := {each: sheets for each, sheets in found.items() if each.sheet.header_row}:
        bare = [each.sheet.name for each in found if each not in headed]
        warnings += [say("{table} has no header, and is not read.", table=table) for table in bare]
        found = headed
    if not isinstance(settings, Reading):
        return found[choose_table(name, list(found), known)]
    chosen = choose_log(name, list(found), known, per_asset=settings.asset_per_table)
    return [sheet for each in chosen for sheet in found[each]]


def grids_of(path: Path, settings: Source, warnings: list[str]) -> tuple[list[Grid], bool]:
    """By what the file holds, whatever its name; and whether they are sheets with names of their own."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). Check the path.") from None
    if is_workbook(data):
        return workbook_grids(path.name, data), True
    if re.search(rb"(?im)^content-type:\s*multipart/related", data[:2000]):
        return _web_grids(path, archive_pages(path.name, data, settings.encoding))
    text, encoding, guessed = decode(path.name, data, settings.encoding)
    del data
    if guessed:
        warnings.append(
            say(
                "{file} is not clean UTF-8, and was read as {encoding}. If names look wrong, give its"
                " `encoding` under [log].",
                file=path.name,
                encoding=encoding,
            )
        )
    if re.match(r"\s*(<\?[^>]*>\s*|<!--.*?-->\s*)*<(\w+:)?Workbook\b", text[:5000], re.DOTALL):
        return spreadsheet_ml_grids(path.name, text), True
    if re.match(r"(?i)\s*<(html|!doctype|\?xml)", text[:5000]) or re.match(
        r"(?is)(\s*<|[^\n,;\t]*<).*<t(able|r)[\s>]", text[:200_000]
    ):
        return _web_grids(path, [text])
    rows, separator = split(path.name, text, settings.separator)
    return [Grid(path.stem, enumerate(rows, 1), f"{encoding} text, {separator}", delimited=True)], False


def _web_grids(path: Path, pages: list[str]) -> tuple[list[Grid], bool]:
    grids = [grid for page in pages if (grid := page_grid(path.name, path.stem, page))]
    if not grids:
        raise InputError(
            f"{path.name} is a web page or XML with no table in it. Open it in a spreadsheet, and save it"
            " as xlsx."
        )
    for number, grid in enumerate(grids, 1):
        grid.how, grid.title = "web page", f"Sheet{number}" if len(grids) > 1 else path.stem
    return grids, len(grids) > 1


def _named(file: str, grids: list[Grid], wanted: str | list[str]) -> list[Grid]:
    spellings = {grid.title.strip().casefold(): grid for grid in grids}
    names = [wanted] if isinstance(wanted, str) else wanted
    for name in names:
        if name.strip().casefold() not in spellings:
            raise InputError(f'{file} has no sheet "{name}". {suggest(name, [grid.title for grid in grids])}')
    return [spellings[name] for name in dict.fromkeys(name.strip().casefold() for name in names)]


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
