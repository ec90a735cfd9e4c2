"""The rows of a table that are no records: totals, comments and units."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import time, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from reliakit.records.files.sheet import ERROR, Cell, Sheet, form_of, key_column, text_of, usual_form
from reliakit.records.ledger import Reason

_TOTAL = (
    r"(grand|gran|sub|sous|overall)?[ -]?(totals?|totales|totais|totaux|sum|suma|soma|somme|result|jumlah)"
    r"( (general|geral|général|keseluruhan))?|(zwischen|gesamt|end|teil)?(summe|ergebnis)|(ins)?gesamt"
    r"|average|mean|promedio|média|moyenne|mittelwert|durchschnitt|rata-rata|итого|всего|[合总小][计計]"
)
_WHOLLY_TOTAL = re.compile(rf"(\*+|[* ]*({_TOTAL}))\s*:?", re.IGNORECASE)
_PARTLY_TOTAL = re.compile(rf"\*.*|({_TOTAL})\b.*|.*\b({_TOTAL})\s*:?", re.IGNORECASE)


def mark_furniture(sheet: Sheet) -> None:
    if not sheet.numbers:
        return
    samples = [sheet.sample(position) for position in range(len(sheet.header))]
    usual = [position for position, cells in enumerate(samples) if cells.count("") <= len(cells) / 2]
    # What a record has and a total lacks: its date, its time and its names.
    telling = [
        position
        for position in usual
        if usual_form(samples[position]) != "number"
        or usual_form(map(_as_clock, samples[position])) == "word"
    ]
    key = key_column(samples)
    dated = key is not None and usual_form(samples[key]) == "date"
    # With no date to tell a record by, it is told by having all its numbers, one of which is its reading.
    keys = [key] if key is not None and dated else [position for position in usual if position not in telling]
    gaps: dict[tuple[int, ...], list[int]] = defaultdict(list)
    labelled: list[int] = []
    for at in _unusual(sheet, keys, telling):
        row = [column[at] for column in sheet.columns]
        lacking = tuple(position for position in telling if row[position] == "")
        missing = tuple(position for position in keys if row[position] == "")
        keyless = not keys or any(form_of(row[position]) not in ("date", "number") for position in keys)
        thin = bool(lacking) and len(lacking) >= len(telling) / 2
        short = len(row) - row.count("") < len(usual)
        if reason := _by_words(row, len(usual), keyless=keyless, dated=dated, thin=thin, short=short):
            sheet.furniture[at] = reason
        if reason is not Reason.TOTAL and (thin or missing) and "number" in map(form_of, row):
            gaps[tuple(sorted({*lacking, *missing}))].append(at)
        elif not reason and any(isinstance(cell, str) and _is_label(cell) for cell in row):
            labelled.append(at)
        elif not reason and short and at == len(sheet.numbers) - 1:
            gaps[lacking].append(at)

    numbers = [position for position, cells in enumerate(samples) if usual_form(cells) == "number"]
    if labelled:  # As full as a record, so the word alone is not enough.
        amounts = [at for at in numbers if not {*map(text_of, samples[at])} <= {"", "0", "1"}]  # No flags.
        sheet.furniture |= dict.fromkeys(_by_sums(sheet, labelled, amounts, bare=True), Reason.TOTAL)
    # The commonest are the innermost subtotals, which the others must not add in.
    for lacking, rows in sorted(gaps.items(), key=lambda gap: -len(gap[1]))[:8]:
        bare = (dated and len(lacking) > 1 and key in lacking) or set(lacking) >= set(telling) != set()
        sheet.furniture |= dict.fromkeys(_by_sums(sheet, rows, numbers, bare=bare), Reason.TOTAL)
    if key is not None and dated:
        words = [position for position in telling if usual_form(samples[position]) == "word"]
        sheet.furniture = dict.fromkeys(_footer(sheet, key, words), Reason.COMMENT) | sheet.furniture
    cells = [text_of(column[0]) for column in sheet.columns]
    if len(sheet.numbers) > 1 and _are_units(cells):
        sheet.furniture[0], sheet.units = Reason.UNITS, cells


def _is_label(text: str) -> bool:
    return len(text) < 40 and not text[-1:].isdigit() and bool(_PARTLY_TOTAL.fullmatch(text))


def _footer(sheet: Sheet, key: int, words: list[int]) -> range:
    """Notes and figures set apart under the log: a word where the date is, and none where the names are."""
    end = start = len(sheet.numbers)
    for at in range(end - 1, 0, -1):
        named = any(form_of(sheet.columns[position][at]) == "word" for position in words[1:])
        figure = (
            not words
            or form_of(sheet.columns[words[0]][at]) != "word"
            or str(sheet.columns[key][at]).endswith((":", " by"))
        )
        if at not in sheet.furniture and (form_of(sheet.columns[key][at]) != "word" or named or not figure):
            break
        if sheet.numbers[at] > sheet.numbers[at - 1] + 1 or sheet.furniture.get(at) is Reason.TOTAL:
            start = at
    return range(start, end)


def _as_clock(cell: Cell) -> Cell:
    return "clock" if isinstance(cell, time) or (isinstance(cell, str) and ":" in cell) else cell


def _unusual(sheet: Sheet, keys: list[int], telling: list[int]) -> list[int]:
    """The few rows that are worth a closer look, found column by column."""
    count = len(sheet.numbers)
    if not keys or count < 2000:
        return [at for at in range(count) if at not in sheet.furniture]
    lacking = np.zeros(count, dtype=np.int32)
    for position in telling:
        if "" in (column := sheet.columns[position]):
            lacking += np.array([cell == "" for cell in column])
    found = set(np.flatnonzero(lacking >= max(len(telling) / 2, 1)).tolist())
    for column in (sheet.columns[position] for position in keys):
        found.update(
            at
            for at, cell in enumerate(column)
            if isinstance(cell, str) and not cell[:1].isdigit() and form_of(cell) not in ("date", "number")
        )
    for column in (sheet.columns[position] for position in {0, *telling[:3]} - set(keys)):
        texts = (cell for cell in set(column) if isinstance(cell, str) and not cell[-1:].isdigit())
        words = {text for text in texts if _is_label(text)}
        found.update(at for at, cell in enumerate(column if words else ()) if cell in words)
    return sorted({*found, count - 1} - sheet.furniture.keys())


def _by_words(
    row: list[Cell], usual: int, *, keyless: bool, dated: bool, thin: bool, short: bool
) -> Reason | None:
    """A total's word may also begin a name or a description, so the row must be unlike a record as well."""
    cells = [cell for cell in row if cell != ""]
    texts = [cell for cell in cells if isinstance(cell, str)]
    first = cells[0] if cells and isinstance(cells[0], str) else ""
    if _WHOLLY_TOTAL.fullmatch(first) and (keyless or not dated or thin or (short and first[0] != "*")):
        return Reason.TOTAL
    if short and (keyless or thin) and any(map(_WHOLLY_TOTAL.fullmatch, texts)):
        return Reason.TOTAL
    # A total's label may stand where the date does, and then the row is no shorter.
    label = keyless and (short or dated) and _PARTLY_TOTAL.fullmatch(first)
    if label or (keyless and thin and any(map(_PARTLY_TOTAL.fullmatch, texts))):
        return Reason.TOTAL
    if (
        len(cells) == 1
        and first
        and (usual > 2 or (first.startswith(("#", "```")) and not ERROR.fullmatch(first)))
    ):
        return Reason.COMMENT
    if (
        usual > 1
        and keyless
        and all(cell == 0 or (isinstance(cell, str) and ERROR.fullmatch(cell)) for cell in cells)
    ):
        return Reason.COMMENT  # Formulas filled down below the last record.
    return None


def _by_sums(sheet: Sheet, rows: list[int], amounts: list[int], *, bare: bool) -> list[int]:
    """Of rows that lack the same cells, those that add up others, if most do and chance cannot explain it.

    One sum of two or three rows is proof only in a row that is `bare` of what a record has.
    """
    count = len(sheet.numbers)
    for position in amounts:
        if sum(sheet.columns[position][at] != "" for at in rows) < 0.8 * len(rows):
            continue
        for values in _readings(sheet.columns[position]):
            records = np.ones(count, dtype=bool)
            records[[*rows, *sheet.furniture]] = False
            for order in (1, -1):  # A total stands below its rows, or above them.
                places = rows if order == 1 else [count - 1 - at for at in reversed(rows)]
                runs = _runs(values[::order], records[::order], places)[::order]
                sums = [at for at, run in zip(rows, runs, strict=True) if run]
                several = sum(run > 1 for run in runs)
                if len(sums) >= 0.8 * len(rows) and (several > 1 or max(runs) > 3 or (several and bare)):
                    return sums
    return []


def _runs(values: NDArray[np.float64], records: NDArray[np.bool_], rows: list[int]) -> list[int]:
    """For each of the rows, how many records just above it add up to its value; 0 if none do."""
    sums, counts = np.cumsum(np.where(records, values, 0)), np.cumsum(records)
    starts, runs = [(0.0, 0)], []
    for before, at in pairwise([-1, *rows]):
        if before >= 0:
            starts.append((sums[before], counts[before]))
        # A total of totals follows one of them, and may reach further back.
        tried = starts[-200:] + starts[:1] if counts[at] == starts[-1][1] else [starts[-1]]
        tried += starts[:1] * (at == rows[-1])
        fits = (
            counts[at] - above
            for total, above in tried
            if values[at]
            and abs(sums[at] - total - values[at])
            <= max(1e-9 * abs(values[at]), 0.011 * (values[at] % 1 > 0))
        )
        runs.append(int(next(fits, 0)))
    return runs


def _readings(column: list[Cell]) -> Iterator[NDArray[np.float64]]:
    """The column's amounts, under each decimal mark that its text could have."""
    distinct = set(column)
    for mark in (
        ".," if any(isinstance(cell, str) and not cell.isdigit() for cell in distinct - {""}) else "."
    ):
        amounts = {cell: amount_of(cell, mark) for cell in distinct}
        yield np.fromiter(map(amounts.__getitem__, column), float, len(column))


def amount_of(cell: Cell, mark: str) -> float:
    """A time is in seconds, and what is no amount is 0."""
    if isinstance(cell, float):
        return cell if abs(cell) < 1e15 else 0.0
    if isinstance(cell, timedelta):
        return round(cell.total_seconds())
    if clock := re.fullmatch(r"(\d{1,6}):(\d\d)(?::(\d\d))?(\.\d+)?", str(cell)):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)
    digits = re.sub(f"[^0-9{mark}]", "", cell).strip(mark).replace(",", ".") if isinstance(cell, str) else ""
    return (
        float(digits) * (-1 if "-" in str(cell).removesuffix(",-") else 1)
        if re.fullmatch(r"\d{1,15}(\.\d*)?", digits)
        else 0.0
    )


def _are_units(cells: list[str]) -> bool:
    names = "h|hrs?|hours?|jam|mins?|minutes?|menit|s|secs?|days?|hari|km|kg|units?|horas|heures|minutos|Std"
    unit = rf"[(\[]?({names}|[A-Z]{{3}}|Rp|[$€£%])[)\]]?"
    return (
        not any(re.search(r"\d", cell) for cell in cells)
        and any(re.fullmatch(unit, cell) for cell in cells)
        and all(len(cell) <= 12 for cell in cells)
    )
