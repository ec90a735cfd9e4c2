"""A file or DataFrame as a header and numbered rows of text."""

import codecs
import csv
import io
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reliakit.errors import InputError

_SEPARATORS = ",;\t"


@dataclass(frozen=True)
class Sheet:
    """Rows carry the number that a spreadsheet shows beside them. Empty rows are not among them."""

    name: str
    header: list[str]
    rows: list[tuple[int, list[str]]]
    separator: str = ","


def read_sheet(source: str | Path | pd.DataFrame) -> Sheet:
    if isinstance(source, pd.DataFrame):
        cells = source.astype(object).where(source.notna(), "").to_numpy()
        return _sheet("DataFrame", [list(map(str, row)) for row in [source.columns, *cells]])
    path = Path(source)
    text = _decode(path)
    first_line = next((line for line in text.splitlines() if line.strip()), "")
    separator = max(_SEPARATORS, key=first_line.count)
    records: list[list[str]] = []
    try:
        # Strict, because a quote left open would otherwise swallow the rows after it.
        records.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))
    except csv.Error as error:
        raise InputError(
            f"{path.name}, row {len(records) + 1}: this is not valid CSV ({error}).\n"
            "Look for a stray quotation mark, or save the file again from a spreadsheet."
        ) from None
    return _sheet(path.name, records, separator)


def _decode(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: the log cannot be read ({error.strerror}). Check the path.") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f'{path.name} is a workbook. Save its sheet as "CSV UTF-8" and name that file.')
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f'{path.name}, line {line}: the text is not UTF-8. Save it as "CSV UTF-8".'
        ) from None
    if "\0" in text:
        raise InputError(f'{path.name} is not UTF-8 text. Save it as "CSV UTF-8".')
    return text


def _sheet(name: str, records: list[list[str]], separator: str = ",") -> Sheet:
    numbered = [(number, [cell.strip() for cell in cells]) for number, cells in enumerate(records, 1)]
    filled = [(number, cells) for number, cells in numbered if any(cells)]
    if len(filled) < 2:
        raise InputError(f"{name} has no rows under its header. Export the log again.")
    (header_number, header), *rows = filled
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"{name}, row {number}: {len(cells)} cells, but the header in row {header_number} has"
                f" {len(header)}.\nPut quotes round text that holds the separator, and delete any title above"
                " the header."
            )
        cells.extend([""] * (len(header) - len(cells)))
    return Sheet(name, header, rows, separator)
