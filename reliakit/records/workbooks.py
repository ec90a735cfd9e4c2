"""The sheets of an xlsx, xls or ods workbook, after checking that it is of a size to open."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import reduce
from typing import IO, Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reliakit.errors import InputError
from reliakit.records.limits import check_size

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FAR_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{2,3})\d+"[^>/]*>')
_ROW = re.compile(rb'<(?:\w+:)?row [^>]*?\br="(\d+)"[^>/]*>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^>]*)?>")
_REPEATED = re.compile(rb'-repeated="(\d{1,18})"')
_CHUNK = 4_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, name: str, data: bytes) -> None:
        self._name = name
        try:
            if data.startswith(_ZIP):
                _check_unpacked(name, data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
            raise self._unreadable(error) from None
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def rows(self, name: str) -> Iterator[list[Any]]:
        """From the sheet's first row, so that each keeps the number that a spreadsheet shows."""
        try:
            sheet = self._book.get_sheet_by_name(name)
            return iter(sheet.to_python(skip_empty_area=False))
        except CalamineError as error:
            raise self._unreadable(error) from None

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(
            f"{self._name} cannot be opened as a workbook ({error}). Save it again as xlsx, with no password."
        )


def _check_unpacked(name: str, data: bytes) -> None:
    """Reading each part through holds it to its stated size.

    A sheet is opened as a full rectangle of cells.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(f"{name}, unpacked,", size=sum(part.file_size for part in archive.infolist()))
        for part in archive.infolist():
            with archive.open(part) as stream:
                extent = _ods_extent if part.filename == "content.xml" else _xlsx_extent
                for height, width in extent(_chunks(stream)):
                    check_size(name, rows=height, cells=height * width)


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """Cut between tags."""
    tail = b""
    while chunk := stream.read(_CHUNK):
        whole, _, rest = (tail + chunk).rpartition(b"<")
        tail = b"<" + rest[:_CHUNK]
        yield whole
    yield tail


def _xlsx_extent(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    height, width = 0, 26
    for chunk in chunks:
        height = max([height, *map(int, _ROW.findall(chunk))])
        width = max([width, *map(_column_number, set(_FAR_CELL.findall(chunk)))])
        yield height, width


def _ods_extent(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    """Each time that a filled cell makes its sheet larger. Runs of empty cells after the last do not."""
    row = column = height = width = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            times = int(found[1]) if (found := _REPEATED.search(attributes)) else 1
            if tag == b"table":
                row = height = width = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value-type" in attributes and (row > height or column > width):
                    height, width = row, max(width, column)
                    yield height, width


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
