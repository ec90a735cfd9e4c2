"""Each row's event, from the study's own words or the known ones, and what to propose for any other."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from reliakit.errors import suggest
from reliakit.present.words import fixed, say
from reliakit.records.columns.roles import Roles
from reliakit.records.doubts import Doubt, Option, Setting, Unsure
from reliakit.records.files.sheet import ERROR, Cell, Sheet, text_of
from reliakit.records.lives.rows import life_events
from reliakit.records.rows.rules import matcher
from reliakit.records.settings import Reading
from reliakit.records.words.event_words import (
    event_described,
    event_hinted,
    event_named,
    names_an_overhaul,
    names_both,
)
from reliakit.validation import shown

UNTOLD = "untold"
_ASKED = {"failure": "failures", "preventive": "planned work", "ignore": "neither failures nor maintenance"}
IN_WORDS = _ASKED | {"renewal": "renewals, which restart the asset's age"}

_EVENTS = ("failure", "preventive", "renewal", "end")
_ENDS_OF_LIFE = ("failure", "suspension")
_MOST_LISTED, _MOST_TEXTS, _MOST_RARE, _RARE = 30, 300, 3, 0.02


@dataclass(frozen=True)
class Word:
    """An unknown word, and the text of a few rows. Its `event` is a guess, unless `why` gives evidence.

    Where its descriptions are that evidence, `share` of them agree.
    """

    text: str
    rows: int
    samples: tuple[str, ...]
    event: str
    why: str = ""
    share: float = 0.0

    @property
    def is_repair(self) -> bool:
        return self.event == "failure" and bool(self.why)

    def __str__(self) -> str:
        return say(
            "{word} ({rows:#row|rows}, such as {samples})" if self.samples else "{word} ({rows:#row|rows})",
            word=shown(self.text),
            rows=self.rows,
            samples=", ".join(map(shown, self.samples)),
        )


class UnknownWords(Unsure):
    """Its `words` come commonest first. A word with no evidence is in no proposal: it is asked alone.

    `failures` are the column's other words that are known to be failures. The `rest` are too rare to list,
    and have no evidence.
    """

    def __init__(
        self, problem: str, place: str, words: Sequence[Word], reading: Reading, failures: Sequence[str] = ()
    ) -> None:
        self.rest = [word for word in words[_MOST_LISTED:] if not word.why]
        words = words[:_MOST_LISTED]
        self.place, self.words, self.failures = place, tuple(words), tuple(failures)
        likely = {word.text: word.event for word in words if word.why}
        if likely:
            evidence = [f"{word}: {IN_WORDS[word.event]}, as {word.why}." for word in words if word.why]
            left = [str(word) for word in words if not word.why]
            evidence += [f"Nothing tells what these are: {'; '.join(left)}."] * bool(left)
            options = [Option("they are as proposed above", placing(likely, reading))]
            super().__init__("\n".join([problem, *evidence]), "Is that right?", options)
        else:
            word = words[0]
            others = [f"Also unknown: {', '.join(shown(other.text) for other in words[1:])}."] * bool(
                words[1:]
            )
            options = [
                Option(f"the rows of {shown(word.text)} are {meaning}", placing({word.text: event}, reading))
                for event, meaning in sorted(_ASKED.items(), key=lambda each: each[0] != word.event)
            ]
            super().__init__(
                "\n".join([problem, *others]), f"Nothing tells what {word} is. Which is it?", options
            )


def placing(events: Mapping[str, str], reading: Reading) -> Setting:
    """The study's [log.events], with each of these words added to its event."""
    placed: dict[str, list[str | int]] = {event: list(words) for event, words in reading.events.items()}
    for word, event in events.items():
        placed.setdefault(event, []).append(word)
    return {"log": {"events": placed}}


def read_events(sheet: Sheet, roles: Roles, reading: Reading, skipped: set[int]) -> list[str]:
    """Each row's event, "ignore" or UNTOLD. A word that is not known is refused: no guess at it is safe."""
    position, lives = roles.columns["event"][0], roles.kind == "lives"
    allowed = _ENDS_OF_LIFE if lives else _EVENTS
    column = sheet.columns[position]
    words = {cell: text_of(cell) for cell in set(column)}
    placed = _placed(words, reading)
    flags = life_events(sheet, position) if lives else {}
    events = {}
    for cell, word in words.items():
        named = placed.get(cell) or flags.get(word.casefold()) or (event_named(word) if word else "failure")
        if cell not in placed and ERROR.fullmatch(word):
            events[cell] = UNTOLD
        else:
            events[cell] = named if named and named in (*allowed, "ignore") else ""

    def rows_of(cells: Collection[Cell]) -> list[int]:
        return [at for at, cell in enumerate(column) if cell in cells and at not in skipped] if cells else []

    if unknown := rows_of({cell for cell, event in events.items() if not event}):
        if lives:
            raise _unknown_ends(sheet, roles, unknown, reading)
        found = weigh_words(sheet, roles, position, unknown, has_failures="failure" in events.values())
        count = len(column) - len(skipped)
        lone = len(unknown) == count and not found[1:] and found[0].is_repair
        # An overhaul is as rare, but it may restart an age, so what hints at planned work is not guessed at.
        rare = len(unknown) <= _RARE * count and roles.kind == "dated" and len(found) <= _MOST_RARE
        if not lone and not (rare and all(word.is_repair or not word.why for word in found)):
            place = f'{sheet.name}, column "{sheet.header[position]}"'
            problem = _problem(sheet, position, unknown[0], _EVENTS)
            failures = sorted(words[cell] for cell, event in events.items() if event == "failure")
            raise UnknownWords(problem, place, found, reading, failures)
        guesses = {word.text: word.event for word in found}
        events |= {column[at]: guesses[words[column[at]]] for at in unknown}
        sheet.doubts += [_word_doubt(sheet, word, reading, lone=lone) for word in found]
    if errors := rows_of({cell for cell, event in events.items() if event == UNTOLD}):
        sheet.doubts.append(_error_doubt(sheet, position, errors, reading))
    # Where only the other events are written out, an empty cell is the log's word for a failure.
    spelt_out = any(event == "failure" and words[cell] for cell, event in events.items())
    if spelt_out and "" in words and "" not in placed and not lives and (empty := rows_of({""})):
        sheet.doubts.append(_empty_doubt(sheet, position, empty, reading))
    return list(map(events.__getitem__, column))


def _placed(words: Mapping[Cell, str], reading: Reading) -> dict[Cell, str]:
    """By the first event that lists it. A word that the log itself has is no pattern, though it be "?"."""
    spelt = {word.casefold() for word in words.values()}
    placed: dict[Cell, str] = {}
    for event, listed in reading.events.items():
        own = {str(word).strip().casefold() for word in listed}
        matches = matcher(own - spelt)
        placed = {
            cell: event for cell, word in words.items() if word.casefold() in own or matches(cell)
        } | placed
    return placed


def _error_doubt(sheet: Sheet, position: int, rows: list[int], reading: Reading) -> Doubt:
    errors = dict.fromkeys((text_of(sheet.columns[position][at]) for at in rows), "failure")
    return Doubt(
        "event_errors",
        say("Are the rows whose type is a spreadsheet error failures?"),
        say(
            "{place} holds {error}. Such rows: {rows:count}.",
            place=sheet.place(rows[0], position),
            error=next(iter(errors)),
            rows=len(rows),
        ),
        Option(say("they are not failures"), placing(dict.fromkeys(errors, "ignore"), reading)),
        Option(say("they are failures"), placing(errors, reading)),
    )


def _empty_doubt(sheet: Sheet, position: int, rows: list[int], reading: Reading) -> Doubt:
    return Doubt(
        "empty_events",
        say("Are the rows with no type failures?"),
        say(
            "{place} is empty, though other failures are named. Such rows: {rows:count}.",
            place=sheet.place(rows[0], position),
            rows=len(rows),
        ),
        Option(say("they are failures"), placing({"": "failure"}, reading)),
        Option(say("they are not failures"), placing({"": "ignore"}, reading)),
    )


def _problem(sheet: Sheet, position: int, at: int, allowed: Iterable[str]) -> str:
    word = text_of(sheet.columns[position][at])
    return f"{sheet.place(at, position)}: {shown(word)} is not a known event. {suggest(word, allowed)}"


def _unknown_ends(sheet: Sheet, roles: Roles, rows: list[int], reading: Reading) -> Unsure:
    position = roles.columns["event"][0]
    words = [word for word, _ in Counter(text_of(sheet.columns[position][at]) for at in rows).most_common()]
    if set(words) == {"0", "1"}:
        return Unsure(
            f'{sheet.place(rows[0], position)}: 0 and 1 could be either way round. Head the column "failed"'
            ' if 1 is a failure, or "censored" if 1 is a suspension.',
            "Or say which marks a failure.",
            [
                Option(f"{failed} is a failure", placing({failed: "failure", other: "suspension"}, reading))
                for failed, other in ("10", "01")
            ],
        )
    return Unsure(
        _problem(sheet, position, rows[0], _ENDS_OF_LIFE),
        f"How did the lives marked {shown(words[0])} end?",
        [
            Option("they failed", placing({words[0]: "failure"}, reading)),
            Option("they had not failed", placing({words[0]: "suspension"}, reading)),
        ],
    )


def _word_doubt(sheet: Sheet, word: Word, reading: Reading, *, lone: bool) -> Doubt:
    """An export of one order type, whose rows read as repairs, or a type that very few rows have."""
    failures = Option(say("they are failures"), placing({word.text: "failure"}, reading))
    planned = Option(say("they are planned work"), placing({word.text: "preventive"}, reading))
    return Doubt(
        "lone_type" if lone else "rare_type",
        say("Are the orders of type {word} failures?", word=shown(word.text)),
        say(
            "{table} has only {word}. They are taken for failures, as {share}% of the descriptions read that"
            " way."
            if word.share
            else "{table} has only {word}. They are taken for failures, as the word suggests.",
            table=sheet.name,
            word=word,
            share=fixed(100 * word.share, 0),
        )
        if lone
        else say(
            "{table} has {rows:#row|rows} of that type, which is not known.", table=sheet.name, rows=word.rows
        ),
        *((failures, planned) if word.event == "failure" else (planned, failures)),
    )


def weigh_words(
    sheet: Sheet, roles: Roles, position: int, rows: list[int], *, has_failures: bool = False
) -> list[Word]:
    """The words of these rows, commonest first. A log has some failures, so one word is taken for them."""
    by_word: dict[str, list[int]] = {}
    for at in rows:
        by_word.setdefault(text_of(sheet.columns[position][at]), []).append(at)
    columns = [sheet.columns[position] for position in roles.columns.get("description", [])]
    words = [
        _weigh(word, own, columns) for word, own in sorted(by_word.items(), key=lambda each: -len(each[1]))
    ]
    if not has_failures and all(word.event != "failure" for word in words):
        for at in [at for at, word in enumerate(words) if not word.why][:1]:
            words[at] = replace(words[at], event="failure")
    return words


def _weigh(word: str, rows: list[int], descriptions: list[list[Cell]]) -> Word:
    """By what it means, or else by how its rows are described. Never by the letters of a code."""
    texts = [
        " ".join(part for column in descriptions for part in text_of(column[at]).split())
        for at in rows[:: len(rows) // _MOST_TEXTS + 1]
    ]
    samples = tuple(text[:40] for text, _ in Counter(filter(None, texts)).most_common(2))
    if names_both(word):
        return Word(word, len(rows), samples, "preventive")
    if hinted := event_hinted(word):
        event = "renewal" if hinted == "preventive" and names_an_overhaul(word) else hinted
        return Word(word, len(rows), samples, event, "the word suggests")
    votes = Counter(filter(None, map(event_described, texts)))
    event, count = max(votes.items(), key=lambda vote: vote[1], default=("preventive", 0))
    if count < max(0.75 * votes.total(), 0.15 * len(texts), min(2, len(texts))):
        leans = count >= max(0.6 * votes.total(), 0.08 * len(texts))
        return Word(word, len(rows), samples, event if leans else "preventive")
    share = count / len(texts)
    return Word(word, len(rows), samples, event, f"{share:.0%} of the descriptions read that way", share)
