"""A text file's encoding and separator, and its rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from charset_normalizer import from_bytes

from reliakit.errors import InputError
from reliakit.records.limits import check_size

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_CODE_PAGES = ["cp1252", "cp1251", "gbk", "cp932", "cp949", "big5", "cp1250", "cp1256", "cp874"]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD = 65_536


def decode(name: str, data: bytes, encoding: str | None) -> tuple[str, str, bool]:
    """The text, its encoding, and whether that is only a guess."""
    check_size(name, rows=max(data.count(b"\n"), data.count(b"\r")) - 1)
    head = data[:_HEAD]
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if not marked and head.count(b"\0") > len(head) / 3:
        marked = "utf-16-le" if head[1::2].count(b"\0") > head[::2].count(b"\0") else "utf-16-be"
    if codec := encoding or marked:
        try:
            return data.decode(codec).removeprefix("\ufeff"), codec, False
        except LookupError:
            raise InputError(
                f'[log]: `encoding` is "{codec}", which is not known. Give one like "utf-8" or "cp1252".'
            ) from None
        except UnicodeError:
            raise InputError(
                f'{name} is not {codec} text. Give the right `encoding` under [log], or save it as "CSV'
                ' UTF-8".'
            ) from None
    if data.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x08\x0e-\x1a]", head)) > len(head) / 50:
        raise InputError(f"{name} is neither text nor a workbook. Export the log as CSV or xlsx.")
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig"), "utf-8", False
    codec = _guess(data)
    return data.decode(codec, errors="replace").removeprefix("\ufeff"), codec, True


def _guess(data: bytes) -> str:
    lines = re.findall(rb"[^\n,;\t]{0,20}[\x80-\xff][^\n,;\t]{0,200}", data[:20_000_000])[:500]
    sample = b"\n".join(lines)
    as_utf8 = sample.decode("utf-8", errors="replace")
    stray = as_utf8.count("\ufffd")
    if sum(letter > "\x7f" for letter in as_utf8) > 3 * stray:
        return "utf-8"
    # Accents come singly among plain letters, which is too little for a statistical guess to go on.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def split(name: str, text: str, separator: str | None) -> tuple[Iterator[list[str]], str]:
    """The rows, and the name of the separator: the one that splits most lines into the same number of
    cells.
    """
    if told := re.match(r'"?sep=(.)"?\s*[\r\n]', text):
        separator = separator or told[1]
    if separator is None:
        head = [line for line in text[:_HEAD].splitlines()[:200] if line.strip()]
        separator = max(_SEPARATORS, key=lambda mark: _regularity(head, mark))
        if _regularity(head, separator)[0] < 1 or (separator == "," and _is_one_column(head)):
            return _rows(name, text, "\x1f"), "one column"
    return _rows(name, text, separator), _SEPARATORS.get(separator, repr(separator))


def _regularity(lines: list[str], separator: str) -> tuple[int, int]:
    widths = Counter(
        len(next(csv.reader([line[:50_000]], delimiter=separator, skipinitialspace=True))) for line in lines
    )
    return max(((count, width) for width, count in widths.items() if width > 1), default=(0, 0))


def _is_one_column(lines: list[str]) -> bool:
    """A heading, and under it numbers whose commas are their own."""
    return "," not in lines[0] and all(re.fullmatch(r"[\d., ]+", line) for line in lines[1:])


def _rows(name: str, text: str, separator: str) -> Iterator[list[str]]:
    count = 0
    lines = io.TextIOWrapper(io.BytesIO(text.replace("\0", "").encode()), encoding="utf-8", newline="")
    del text  # StringIO would hold four bytes for each letter.
    try:
        # Strict, because a quote left open would otherwise swallow the rows after it.
        for row in csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True):
            count += 1
            yield row
    except csv.Error as error:
        raise InputError(
            f"{name}, row {count + 1}: this is not valid CSV ({error}).\n"
            "Look for a stray quotation mark, or save the file again from a spreadsheet."
        ) from None
