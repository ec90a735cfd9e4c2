"""What a study says to do with a log's codes and words: filters, components and other names."""

import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from fnmatch import translate
from functools import cache

from reliakit.present.words import say
from reliakit.records.columns.roles import named_column, position_of
from reliakit.records.doubts import Doubt, Option
from reliakit.records.files.sheet import Cell, Sheet, text_of
from reliakit.records.settings import Reading


def matcher(patterns: Iterable[str | int]) -> Callable[[Cell], bool]:
    """Whether a cell is one of these, in any letter case. `*` stands for any letters and `?` for one."""
    pattern = re.compile(
        "|".join(translate(str(each).strip().replace("[", "[[]")) for each in patterns) or "(?!)",
        re.IGNORECASE,
    )
    return cache(lambda cell: bool(pattern.match(text_of(cell))))


def filtered(sheet: Sheet, reading: Reading, unmatched: dict[str, Doubt | None]) -> set[int]:
    """The rows that `keep` or `drop` leave out.

    `unmatched` gathers a doubt for each value that has yet to match a row.
    """
    out: set[int] = set()
    for table, rules, wanted in (("keep", reading.keep, True), ("drop", reading.drop, False)):
        for name, patterns in rules.items():
            column = sheet.columns[named_column(sheet, name, f"[log.{table}] names")]
            matches, cells = matcher(patterns), set(column)
            out.update(at for at, cell in enumerate(column) if matches(cell) != wanted)
            for pattern in patterns:
                key = f"{table} {name} {pattern}"
                if any(map(matcher([pattern]), cells)):
                    unmatched[key] = None
                elif key not in unmatched or ((doubt := unmatched[key]) and not doubt.other.setting):
                    unmatched[key] = _misspelt(table, name, patterns, pattern, cells)
    return out


def ruled(sheet: Sheet, reading: Reading) -> set[int | None]:
    """The columns on which the study has had its say."""
    return {position_of(sheet, name) for name in (*reading.keep, *reading.drop)}


def _misspelt(
    table: str, name: str, patterns: list[str | int], pattern: str | int, cells: set[Cell]
) -> Doubt:
    """With no cell like it, nothing is at stake: this export may only happen to have none."""
    matches = matcher(patterns)
    spellings = {
        text_of(cell).casefold(): text_of(cell) for cell in cells if cell != "" and not matches(cell)
    }
    word = str(pattern).casefold()
    close = (
        get_close_matches(word, spellings, 1, 0.7) or sorted(each for each in spellings if word in each)[:1]
    )
    other = Option(say("it is misspelt"))
    if close:
        meant = spellings[close[0]]
        corrected = [meant if each == pattern else each for each in patterns]
        other = Option(say('"{word}" was meant', word=meant), {"log": {table: {name: corrected}}})
    return Doubt(
        "unmatched_values",
        say('Is "{word}" spelt as the log spells it?', word=pattern),
        say(
            'The study is to keep the rows with "{word}" in "{column}", but no row has that.'
            if table == "keep"
            else 'The study is to drop the rows with "{word}" in "{column}", but no row has that.',
            word=pattern,
            column=name,
        ),
        Option(say("the log has no such rows")),
        other,
        other_is_likelier=bool(close),
    )


def renamer(groups: Mapping[str, list[str | int]]) -> Callable[[Cell], str | None]:
    """The first group that a cell belongs to."""
    matchers = [(name, matcher(patterns)) for name, patterns in groups.items()]
    return cache(lambda cell: next((name for name, matches in matchers if matches(cell)), None))


def keyword_finder(keywords: Mapping[str, list[str]]) -> Callable[[str], list[str]]:
    """The components, in the study's order, one of whose keywords begins a word of the text."""
    patterns = {
        name: re.compile(
            "|".join(
                r"(?<![^\W_])" + r"\s+".join(map(re.escape, word.split())) for word in words if word.strip()
            )
            or "(?!)",
            re.IGNORECASE,
        )
        for name, words in keywords.items()
    }
    return cache(lambda text: [name for name, pattern in patterns.items() if pattern.search(text)])
