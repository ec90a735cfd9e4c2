"""Every row counts as a failure, while a column looks as if it told failures from other rows."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import chain, islice

from reliakit.present.words import fixed, say
from reliakit.records.columns.roles import Roles, column_names
from reliakit.records.doubts import Doubt, Option, Setting, merged
from reliakit.records.files.sheet import Cell, Sheet, text_of, usual_form
from reliakit.records.rows.events import placing, weigh_words
from reliakit.records.rows.rules import matcher, ruled
from reliakit.records.rows.statuses import stage_of
from reliakit.records.settings import Reading
from reliakit.records.words.event_words import (
    NO,
    YES,
    event_described,
    event_hinted,
    event_named,
    names_other_work,
    plain,
    planned_words,
    tells_of_a_fault,
)
from reliakit.records.words.vocabulary import heading_of, is_foreign
from reliakit.validation import shown

Others = dict[str, tuple[str, int]]
_OF_STATE = r"\b(status|state|estado|statut|etat|nature|severity|level)\b"
_OF_NO_TYPE = (
    r"\b(prio|urgen|day\b|shift|turno|schicht|depart|dept|crew|team|trade|craft|by\b|respons|owner|area|sec[ct]|setor"
    r"|cent(er|re)|location|line\b|result|after|found|detect|discover|phase|mode\b|impact"
    r"|action|remed|solu[ct]|tindakan|accion|acao)"
)
_OTHER_LETTERS = r"[^\W\d_a-zà-ÿœß]"  # Than those of the known languages.
_OF_WORK = {"type", "work", "service", "stop", "down", "downtime"}
_OF_STOPS, _MOST_WEIGHED = "stop|down|downtime|delay|loss", 240
_MAINTENANCE = (
    r"maint(enance)?|mante\w+|mtto|manut\w*|instandhaltung|pemeliharaan|perawatan|^(engineering|teknik)$"
)
_OTHER_DEPARTMENTS = (
    r"(prod|opera|[qck]u?alid?[ta]|logist|materia|planning|ppic|pcp|supply|appro|achat|fertigung)\w*"
)
_MOST_VALUES, _MOST_UNREAD, _FEWEST_ROWS = 40, 12, 20


def type_doubts(
    sheet: Sheet, roles: Roles, reading: Reading, failures: list[int], *, always_down: bool
) -> Iterator[Doubt]:
    """One at most: of a column that names failures, or else takes out most rows. `event = ""` ends it."""
    if "event" in roles.columns or reading.columns.event is not None:
        return
    taken = {
        position
        for role, positions in roles.columns.items()
        if role not in ("component", "description")
        for position in positions
    }
    free = [at for at in range(len(sheet.header)) if at not in taken | ruled(sheet, reading)]
    found = [(position, others) for position in free if (others := _others(sheet, roles, position, failures))]
    if all(_is_mostly_unread(sheet, position, others, failures) for position, others in found):
        blind = always_down or is_foreign(sheet.header)
        unread = [position for position, _ in found]
        rules = [sheet.header[at] for at in ruled(sheet, reading) - taken if at is not None]
        # A rule on anything but a place or a crew has already said which rows are failures.
        if not unread and all(re.search(_OF_NO_TYPE, plain(heading)) for heading in rules):
            unread = _unread(sheet, roles, free, failures, any_=blind)
        asked = (_ask_the_words(sheet, roles, position) for position in unread)
        hinted_at = (
            _by_department(sheet, roles, free, failures),
            _by_the_text(sheet, roles, free, failures),
        )
        yield from islice(chain(*hinted_at, asked), 1)
        return

    def weight(each: tuple[int, Others]) -> tuple[bool, int]:
        named = [event_named(text_of(cell)) == "failure" for cell in sheet.sample(each[0])]
        return sum(named) > len(named) / 10, sum(rows for _, rows in each[1].values())

    position, others = max(found, key=weight)
    (name,) = column_names(sheet, [position])
    hinted = sum(rows for word, (_, rows) in others.items() if event_hinted(word))
    listed = ", ".join(map(shown, list(others)[:3]))
    listed = say("{words} and others", words=listed) if len(others) > 3 else listed
    yield every_row(
        say(
            'Every row of {table} counts as a failure, but in column "{column}" {count:count} of them read'
            " {words}.",
            table=sheet.name,
            column=name,
            count=sum((rows for _, rows in others.values())),
            words=listed,
        ),
        Option(
            say("the rows of {words} are not failures", words=listed),
            _setting(sheet, roles, reading, position, others),
        ),
        other_is_likelier=any(map(event_named, others)) or hinted > len(failures) / 20,
    )


def every_row(sign: str, other: Option, *, other_is_likelier: bool = False) -> Doubt:
    taken = Option(say("every row is a failure"), {"log": {"columns": {"event": ""}}})
    return Doubt(
        "every_row", say("Is every row a failure?"), sign, taken, other, other_is_likelier=other_is_likelier
    )


def _others(sheet: Sheet, roles: Roles, position: int, failures: list[int]) -> Others:
    """The values that seem to be no failures, the commonest first, each with its event and its rows."""
    heading = plain(sheet.header[position])
    senses = heading_of(sheet.header[position])
    of_reasons = senses.has("cause") or (senses.has(_OF_STOPS) and senses.has("type|code|text"))
    sample = sheet.sample(position)
    if len(set(sample)) > _most_values(sample) or re.search(_OF_NO_TYPE, heading):
        return {}
    counts = _counted(sheet, position, failures)
    words = [word for word, _ in counts.most_common(_MOST_WEIGHED) if word]
    if len(words) > 10 and max(map(len, words)) < 3:
        return {}  # Among many codes of two letters, "OK" is no word.
    # How far an order has got is no type, unless the column names failures too.
    events = {word: event_hinted(word) for word in words}
    names_failures = "failure" in events.values()
    if not (names_failures or of_reasons) and any(stage_of(word) and not events[word] for word in words):
        return {}
    of_orders = "activ" in heading or (senses.has("order|work|task|reported|event") and not senses.unknown)
    if senses.has("type") and of_orders and not any(events.values()):
        events = {
            word.text: word.event for word in weigh_words(sheet, roles, position, failures) if word.text
        }
    elif not (
        of_reasons
        or senses.has("type")
        or re.search(_OF_STATE, heading)
        or (names_failures and sum(counts[word] for word in words if events[word]) > len(failures) / 2)
        or (len(failures) > 4 * len(words) and any(map(names_other_work, words)))
    ):
        return {}
    others = {word: (event, counts[word]) for word, event in events.items() if event and event != "failure"}
    # A long list is bound to have a few such words.
    least = len(failures) / 100 * (len(words) > _MOST_VALUES)
    return others if least <= sum(rows for _, rows in others.values()) < len(failures) else {}


def _counted(sheet: Sheet, position: int, failures: list[int]) -> Counter[str]:
    """The rows of each text. Cells repeat, so each is made text once."""
    counts = Counter[str]()
    for cell, rows in Counter(map(sheet.columns[position].__getitem__, failures)).items():
        counts[text_of(cell)] += rows
    return counts


def _is_mostly_unread(sheet: Sheet, position: int, others: Others, failures: list[int]) -> bool:
    """Where a few values name failures and a few planned work, the many others need not be failures."""
    counts = _counted(sheet, position, failures)
    named = sum(rows for word, rows in counts.items() if event_hinted(word) == "failure")
    known = named + sum(rows for _, rows in others.values())
    return bool(named) and known < len(failures) / 5 and not heading_of(sheet.header[position]).has("cause")


def _unread(sheet: Sheet, roles: Roles, free: list[int], failures: list[int], *, any_: bool) -> list[int]:
    """Columns of recurring words that may be kinds of work, the likeliest first.

    Most real logs with no event column hold other rows than failures. So a column is asked about unless it is
    known as something else, or its words stay with their asset, or nearly all tell of faults. Where there is
    other cause for doubt, `any_` column will do.
    """
    found = []
    for position in free if len(failures) >= _FEWEST_ROWS else []:
        heading, sample = heading_of(sheet.header[position]), sheet.sample(position)
        counts = Counter(text_of(cell) for cell in sample if cell != "")
        words = {word: rows for word, rows in counts.most_common(_MOST_UNREAD) if rows > 1}
        typed = heading.has("type") and heading.senses <= _OF_WORK and not heading.unknown
        if not 1 < len(words) <= len(sample) / 4 or len(counts) > _most_values(sample):
            continue
        if _is_something_else(sheet.header[position], words) or not (typed or usual_form(words) == "word"):
            continue
        foreign = any(re.search(_OTHER_LETTERS, word.casefold()) for word in words)
        unsaid = heading.senses <= {"code", *_OF_WORK} or (heading.has("type|cause") and heading.unknown)
        # "Breakdown" as one of a column's words says that the others are not, under any heading.
        unsaid = unsaid or any(event_named(word) == "failure" for word in words if len(word) > 4)
        varies, kinded = _varies_by_row(sheet, roles, position), any(map(_is_a_kind_of_work, words))
        unread = sum(rows for word, rows in words.items() if not tells_of_a_fault(word)) / len(sample)
        likely = (typed or (varies and unsaid) or foreign) and unread >= (0.02 if kinded else 0.3)
        if likely or any_:
            found.append((not likely, not kinded, not typed, not varies, len(counts), position))
    return [position for *_, position in sorted(found)]


def _is_something_else(heading: str, words: Collection[str]) -> bool:
    """By its heading; or as crews, ticks, halves of the day and the stages of an order are, by its words."""
    codes = {word.casefold() for word in words}
    plainly = any(codes <= each for each in (set("abcd"), {"am", "pm"}, YES | NO))
    return plainly or all(map(stage_of, words)) or bool(re.search(f"{_OF_NO_TYPE}|level", plain(heading)))


def _most_values(sample: list[Cell]) -> float:
    """That a column may have, if each is to come again and again."""
    return max(_MOST_VALUES, len(sample) / 3)


def _is_a_kind_of_work(text: str) -> bool:
    """One word that says so, as "Breakdown" and "Preventief" do, speaks for the others of its column."""
    return (
        " " not in text
        and len(text) > 4
        and (event_named(text) == "failure" or event_described(text) == "preventive")
    )


def _varies_by_row(sheet: Sheet, roles: Roles, position: int) -> bool:
    """A place or a make stays with its asset, and a kind of work does not."""
    assets = [sheet.sample(at) for at in roles.columns.get("asset", [])]
    if not assets:
        return True
    pairs = {row for row in zip(sheet.sample(position), *assets, strict=False) if row[0] != ""}
    return len(pairs) > 1.2 * len({row[1:] for row in pairs})


def _by_department(sheet: Sheet, roles: Roles, free: list[int], failures: list[int]) -> Iterator[Doubt]:
    """A production log charges each stop to a department, of which maintenance is only one."""
    for position in free if roles.columns.keys() & {"downtime", "end"} else []:
        if len(set(sheet.sample(position))) > _MOST_VALUES:
            continue
        counts = _counted(sheet, position, failures)
        own = [word for word in counts if re.search(rf"\b({_MAINTENANCE})\b", plain(word))]
        others = [word for word in counts if word not in own and re.match(_OTHER_DEPARTMENTS, plain(word))]
        if others and 0.02 < sum(counts[word] for word in own) / max(len(failures), 1) < 0.95:
            (name,), listed = column_names(sheet, [position]), ", ".join(map(shown, own[:3]))
            yield every_row(
                say(
                    'Every row of {table} counts as a failure, but in column "{column}" only {count:count}'
                    " of them read {words}.",
                    table=sheet.name,
                    column=name,
                    count=sum(counts[word] for word in own),
                    words=listed,
                ),
                Option(
                    say("only the rows of {words} are failures", words=listed), {"log": {"keep": {name: own}}}
                ),
            )


def _by_the_text(sheet: Sheet, roles: Roles, free: list[int], failures: list[int]) -> Iterator[Doubt]:
    """With no column of types, only the descriptions say which orders were planned."""
    described = roles.columns.get("description", [])
    for position in sorted(free, key=lambda at: at not in described) if len(failures) >= _FEWEST_ROWS else []:
        sample = failures[:: len(failures) // 400 + 1]
        texts = [text_of(sheet.columns[position][at]) for at in sample]
        if position not in described and sum(" " in text for text in set(texts)) < len(texts) / 4:
            continue  # Whatever its heading, free text has many different phrases.
        found = list(map(planned_words, texts))
        share = sum(map(bool, found)) / len(sample)
        if share > 0.05:
            (name,) = column_names(sheet, [position])
            words = [word for word, _ in Counter(own[0] for own in found if own).most_common(6)]
            repairs = [text for text, own in zip(texts, found, strict=True) if not own]
            patterns = [each for word in words for each in _patterns(word, texts, repairs)]
            yield every_row(
                say(
                    'Every row of {table} counts as a failure, but in column "{column}" {share}% of them'
                    " tell of planned work: {words}.",
                    table=sheet.name,
                    column=name,
                    share=fixed(100 * share, 0),
                    words=", ".join(map(shown, words)),
                ),
                Option(say("the rows with those words are not"), {"log": {"drop": {name: patterns}}}),
            )


def _patterns(word: str, texts: list[str], repairs: list[str]) -> list[str]:
    """That find the word. If repairs have it too, they take in the word before it."""
    found = [f"*{word}*"]
    if any(map(matcher(found), repairs)):
        pairs = Counter(pair for text in texts for pair in re.findall(rf"\w+ {word}\b", text.casefold()))
        found = [word, f"{word} *", f"{word}:*", *(f"*{pair}*" for pair, _ in pairs.most_common(8))]
    return [pattern for pattern in found if not any(map(matcher([pattern]), repairs))]


def _ask_the_words(sheet: Sheet, roles: Roles, position: int) -> Doubt:
    """No guess at them is safe. Once the column is the event, each is asked about."""
    (name,) = column_names(sheet, [position])
    words = [word for word, _ in Counter(map(text_of, sheet.sample(position))).most_common(4) if word]
    return every_row(
        say(
            'Every row of {table} counts as a failure, but column "{column}" may tell kinds of work apart,'
            " in words that are not known: {words}.",
            table=sheet.name,
            column=name,
            words=", ".join(map(shown, words)),
        ),
        Option(
            say("{column} tells failures from other work", column=f'"{name}"'),
            _as_event(roles, position, name),
        ),
    )


def _as_event(roles: Roles, position: int, name: str) -> Setting:
    shared = {"component": name} if roles.columns.get("component") == [position] else {}
    return {"log": {"columns": {"event": name} | shared}}


def _setting(sheet: Sheet, roles: Roles, reading: Reading, position: int, others: Others) -> Setting:
    """Planned work still stops the asset, so it is kept, unless the column is free text."""
    (name,) = column_names(sheet, [position])
    events = {word: event for word, (event, _) in others.items()}
    if set(events.values()) == {"ignore"} or position in roles.columns.get("description", []):
        return {"log": {"drop": {name: list(others)}}}
    cells = {cell for at, cell in enumerate(sheet.columns[position]) if at not in sheet.furniture}
    rest = dict.fromkeys(sorted(set(map(text_of, cells)) - others.keys()), "failure")
    events = rest | events if len(rest) <= _MOST_VALUES else events | {"*": "failure"}
    return merged(_as_event(roles, position, name), placing(events, reading))
