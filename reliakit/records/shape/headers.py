"""Finds each header in a grid, and cuts the grid into the tables that they head."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise, zip_longest
from typing import Any

from reliakit.errors import InputError
from reliakit.records.files.grid import Grid, Line
from reliakit.records.files.limits import check_size
from reliakit.records.files.sheet import Cell, Known, Sheet, clean, form_of, headings_of, key_column, text_of
from reliakit.records.ledger import Reason

_MOST_ABOVE_HEADER, _CHUNK = 60, 20_000
_TYPED = ("date", "number")
_DIGIT = re.compile(r"\d").search
_Title = tuple[str | None, ...]


class NoTable(InputError):
    """Refuses a file, but only passes over one sheet among several."""


class _Cleaned(dict[Any, Cell]):
    """Equal cells share one object, which is most of what keeps a large log small."""

    def __missing__(self, cell: Any) -> Cell:
        cleaned = self[cell] = clean(cell)
        return cleaned


@dataclass
class _Table:
    """A table as it is filled."""

    sheet: Sheet
    delimited: bool
    waiting: list[Line] = field(default_factory=list)
    seen: list[_Cleaned] = field(default_factory=list)
    key: int | None = None

    def set_aside(self, line: Line, reason: Reason) -> None:
        self.sheet.furniture[len(self.sheet.numbers) + len(self.waiting)] = reason
        self.waiting.append(line)

    def store(self) -> None:
        sheet, chunk, width = self.sheet, self.waiting, len(self.sheet.header)
        if not chunk:
            return
        needed = max(at for at, name in enumerate(sheet.header, 1) if name)
        rows = [row for _, row in chunk]
        for at, row in enumerate(rows):
            if len(row) != width:
                if self.delimited and (len(row) < needed or any(clean(cell) != "" for cell in row[width:])):
                    sheet.widths[len(sheet.numbers) + at] = len(row)
                rows[at] = (row + [""] * width)[:width]
        sheet.numbers += [number for number, _ in chunk]
        self.seen = self.seen or [_Cleaned() for _ in sheet.header]
        for column, cleaned, cells in zip(sheet.columns, self.seen, zip(*rows, strict=True), strict=True):
            if len(cleaned) > 10 * _CHUNK:
                cleaned.clear()
            column += map(cleaned.__getitem__, cells)
        check_size(sheet.name, rows=len(sheet.numbers), cells=len(sheet.numbers) * width)
        chunk.clear()


def cut_tables(name: str, grid: Grid, known: Known, header_row: int | None, *, strange: bool) -> list[Sheet]:
    """A table for each header that differs from the one before. Only if `strange` may it differ wholly."""
    filled: Iterator[Line] = (
        line for line in grid.lines if any(cell != "" and clean(cell) != "" for cell in line[1])
    )
    head = _cleaned(filled, _MOST_ABOVE_HEADER + (header_row or 0))
    if header_row == 0 or (header_row is None and _has_no_header(head, known)):
        width = max((len(row) for _, row in head), default=0)
        head, at = [(0, [f"Column {number + 1}" for number in range(width)]), *head], 0
    elif header_row is None:
        at = _first_header(head, known)
    else:
        at = next((at for at, (number, _) in enumerate(head) if number >= header_row), len(head))
    if at + 1 >= len(head):
        raise NoTable(
            f"{name} has no rows under its header. Export the log again; or for a list of times to failure,"
            " put each on a line of its own, under the heading `life`."
        )
    if at and header_row is None and _joined(head[at - 1 : at + 2], known):
        at -= 1
    headed = {position for position, _ in _outline(head[at][1])}
    outlines = [
        outline
        for outline in (_outline(row) for _, row in head[at + 1 :])
        if len(outline) > len(headed) / 2 and headed.issuperset(position for position, _ in outline)
    ]
    above = [line for line in head[:at] if len(_outline(line[1])) > 1 and _outline(line[1]) in outlines]
    titles = {
        _wording(line[1]) for line in head[:at] if line not in above and "word" in map(form_of, line[1])
    }
    # Sorting a log can put its header among the records.
    early = [
        line
        for line in above
        if header_row is None and "date" in map(form_of, line[1]) and len(_outline(line[1])) > 2
    ]
    lines, ahead = filled, head[at:]
    tables: list[_Table] = []
    while ahead:
        ahead += _cleaned(lines, _MOST_ABOVE_HEADER - len(ahead))
        header = _joined(ahead[:3], known)
        depth = 2 if header else 1
        top, body, early = ahead[:depth], early + ahead[depth:], []
        header = header or top[0][1]
        if not grid.delimited:
            header = header + [""] * (max(len(row) for _, row in ahead) - len(header))
        names = [" ".join(text_of(cell).split()) for cell in header]
        tables.append(_Table(Sheet(name, names, top[0][0], [[] for _ in names]), grid.delimited))
        tables[-1].key = key_column(list(zip_longest(*(row for _, row in body[:12]), fillvalue="")))
        ahead = _fill(tables[-1], top, body, lines, titles, known if strange else None)
        tables[-1].store()
        tables[-1].seen.clear()
    if at and len(caption := [cell for cell in head[at - 1][1] if cell != ""]) == 1:
        tables[0].sheet.caption = text_of(caption[0])
    return [table.sheet for table in tables]


def _fill(
    table: _Table,
    top: list[Line],
    body: list[Line],
    lines: Iterator[Line],
    titles: set[_Title],
    known: Known | None,
) -> list[Line]:
    """Up to the next header that is another. Gives the lines from there on that were already taken."""
    repeats = {_trimmed(headings_of(row)) for _, row in top}
    names = {name for _, row in top for name in headings_of(row) if name}
    key, waiting, first = table.key, table.waiting, iter(body)
    rest = chain(first, lines)
    line, before, sizes = next(rest, None), top[-1], {len(title) - title.count(None) for title in titles}
    while line:
        row, after = line[1], next(rest, None)
        cell = row[key] if key is not None and key < len(row) else ""
        # Most records are told at a glance by their date. A page's title may have one too.
        record = not isinstance(cell, str) or (_DIGIT(cell) and cell not in table.sheet.header)
        if record and not (sizes and len(row) - row.count("") in sizes):
            waiting.append(line)
        else:
            cells = [clean(cell) for cell in row]
            said = headings_of(cells)
            if _trimmed(said) in repeats or (not after and _shares(said, names)):
                table.set_aside(line, Reason.REPEATED_HEADER)
            elif titles and _wording(cells) in titles:
                table.set_aside(line, Reason.COMMENT)
            elif after and (
                _shares(said, names)
                or (known and _heads_another(table, before, (line[0], cells), after, known))
            ):
                return _cleaned(chain([line, after], first), len(body) + 2)
            else:
                waiting.append(line)
        if len(waiting) >= _CHUNK:
            table.store()
        before, line = line, after
    return []


def _cleaned(lines: Iterator[Line], count: int) -> list[Line]:
    return [(number, [clean(cell) for cell in row]) for number, row in islice(lines, max(count, 0))]


def _trimmed(headings: list[str]) -> str:
    return "\t".join(headings).rstrip()


def _wording(row: list[Cell]) -> _Title:
    """A title, without its date and page number."""
    cells = [None if cell == "" else re.sub(r"\d+", "", text_of(cell)) for cell in row]
    while cells and cells[-1] is None:
        cells.pop()
    return tuple(cells)


def _outline(row: list[Cell]) -> list[tuple[int, str]]:
    return [(at, form) for at, form in enumerate(map(form_of, row)) if form]


def _shares(said: list[str], names: set[str]) -> bool:
    return len(names.intersection(said)) > max(min(len(names), len(set(said) - {""})) / 2, 1)


def _heads_another(table: _Table, before: Line, line: Line, after: Line, known: Known) -> bool:
    """Whether a row of words, none of which the table has had, stands over dates or numbers."""
    number, cells = line
    words = [text_of(cell) for cell in cells if cell != ""]
    if len(set(words)) < 2 or table.key is None or any(form_of(cell) in _TYPED for cell in cells):
        return False
    below = [clean(cell) for cell in after[1]]
    if not (over := _contrast(cells, below)):
        return False
    table.store()
    if not table.sheet.numbers or any(
        cell != "" and cell in seen for cell, seen in zip(cells, table.seen, strict=False)
    ):
        return False
    apart = number > before[0] + 1 or sum(cell != "" for cell in before[1]) == 1
    named = sum(map(known, words)) > max(1, len(words) / 2)
    if table.key < len(below) and form_of(below[table.key]) in _TYPED:  # The rows may be going on as before.
        return (named or over > 1) and over == sum(form_of(cell) in _TYPED for cell in below)
    return named or apart or over > 1


def _contrast(row: list[Cell], below: list[Cell]) -> int:
    """The number of columns in which a word stands over a date or number."""
    return sum(
        form_of(upper) == "word" and form_of(lower) in _TYPED
        for upper, lower in zip(row, below, strict=False)
    )


def _has_no_header(head: list[Line], known: Known) -> bool:
    """Whether the first row has a date where nearly all have one, and no word where the next has a number."""
    words = (row for _, row in head if {*map(form_of, row)} <= {"word", ""})
    headed = any(sum(known(text_of(cell)) for cell in row) > 1 for row in words)
    if len(head) < 3 or headed or _contrast(head[0][1], head[1][1]):
        return False
    columns = ([*map(form_of, cells)] for cells in zip_longest(*(row for _, row in head), fillvalue=""))
    return any(forms[0] == "date" and forms.count("date") > 0.8 * len(forms) for forms in columns)


def _first_header(head: list[Line], known: Known) -> int:
    """The row with most known names and words over values, or one above it that heads dated rows as well."""
    rows = [row for _, row in head]
    counts = [sum(cell != "" for cell in row) for row in rows]
    usual = sorted(counts)[len(counts) // 2] if counts else 0
    forms = [[form for form in map(form_of, row) if form] for row in rows]
    names = [
        sum(known(cell) for cell in row if isinstance(cell, str) and form_of(cell) == "word")
        if own.count("word") > 0.6 * len(own)
        else 0
        for row, own in zip(rows, forms, strict=True)
    ]

    def score(at: int) -> tuple[bool, float, bool]:
        below = [*rows[at + 1 : at + 3], [], []]
        over = max(_contrast(rows[at], below[0]), _contrast(rows[at], below[1]) * 0.9)
        alike = sum(
            form_of(upper) in _TYPED and form_of(upper) == form_of(lower)
            for upper, lower in zip(rows[at], below[0], strict=False)
        )
        only_words = forms[at].count("word") == counts[at]
        possible = counts[at] > usual / 2 and (only_words or names[at] + over > alike)
        return possible, names[at] + over - alike, only_words and counts[at] >= usual

    def heads_records(at: int) -> bool:
        if counts[at] < 2 or forms[at].count("word") < counts[at] or not _contrast(rows[at], rows[at + 1]):
            return False
        dated = [own for own in forms[at + 1 : best][:3] if "date" in own and len(own) > 2]
        return len(dated) > 1 or (
            at + 1 < best and _shares(headings_of(rows[at]), set(headings_of(rows[best])) - {""})
        )

    best = max(range(len(head)), key=score, default=0)
    return next(filter(heads_records, range(best)), best)


def _joined(lines: list[Line], known: Known) -> list[Cell] | None:
    """A header in the first two of the lines, where a merged heading stands over several lesser ones."""
    if len(lines) < 3:
        return None
    upper, lower, first_row = (row for _, row in lines)
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    words = not any(re.search(r"\d", text_of(cell)) for cell in lower) and all(
        form_of(cell) not in _TYPED for cell in upper
    )
    spans = sum(
        above != "" != below and next_above == "" != next_below
        for (above, below), (next_above, next_below) in pairwise(pairs)
    )
    alone = any(above != "" == below for above, below in pairs)
    lesser = [cell for cell in lower if cell != ""]
    repeated = spans > 1 and len(set(lesser)) < len(lesser)
    if not (
        words and spans and (alone or repeated) and any(re.search(r"\d", text_of(cell)) for cell in first_row)
    ):
        return None
    joined: list[Cell] = []
    group = ""
    for above, below in pairs:
        group = text_of(above) or (group if below != "" else "")
        joined.append(f"{group} {below}".strip())
    # A title in several cells has the same outline, but only spoils the headings.
    before, after = (sum(known(name) for name in map(text_of, row) if name) for row in (lower, joined))
    return joined if repeated or after >= before else None
