"""Every row counts as a failure, while a column looks as if it told failures from other rows."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from reliakit.present.words import fixed, say
from reliakit.records.columns.roles import Roles, column_names
from reliakit.records.doubts import Doubt, Option, Setting, merged
from reliakit.records.files.sheet import Cell, Sheet, form_of, text_of
from reliakit.records.rows.events import placing, weigh_words
from reliakit.records.rows.rules import matcher, ruled
from reliakit.records.rows.statuses import stage_of
from reliakit.records.settings import Reading
from reliakit.records.words.event_words import (
    event_described,
    event_hinted,
    event_named,
    is_unread,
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
    r"|cent(er|re)|location|line\b|result|after|found|detect|discover|action|remed|phase|mode\b)"
)
_OF_WORK = {"type", "work", "service", "stop", "down", "downtime"}
_OF_STOPS, _MOST_WEIGHED = "stop|down|downtime|delay|loss", 240
_OF_NOTHING = {"id", "code", "type", "other"}
_MAINTENANCE = (
    r"maint(enance)?|mante\w+|mtto|manut\w*|instandhaltung|pemeliharaan|perawatan|^(engineering|teknik)$"
)
_OTHER_DEPARTMENTS = (
    r"(prod|opera|[qck]u?alid?[ta]|logist|materia|planning|ppic|pcp|supply|appro|achat|fertigung)\w*"
)
_MOST_VALUES, _MOST_UNREAD, _VERY_FEW, _FEWEST_ROWS = 40, 12, 5, 20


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
        unread = [position for position, _ in found] or _unread(sheet, roles, free, failures)
        # In a language that is not known, the want of a sign shows nothing.
        blind = is_foreign(sheet.header) and len(failures) >= _FEWEST_ROWS
        unread = unread or (_naming_failures(sheet, roles, free) if always_down or blind else [])
        asked = (_ask_the_words(sheet, roles, position) for position in unread)
        hinted_at = (
            _by_department(sheet, roles, free, failures),
            _by_the_text(sheet, roles, reading, failures),
        )
        yield from islice(chain(asked, *hinted_at), 1)
        return

    def weight(each: tuple[int, Others]) -> tuple[bool, int]:
        named = [event_named(text_of(cell)) == "failure" for cell in sheet.sample(each[0])]
        return sum(named) > len(named) / 10, sum(rows for _, rows in each[1].values())

    position, others = max(found, key=weight)
    (name,) = column_names(sheet, [position])
    hinted = sum(rows for word, (_, rows) in others.items() if event_hinted(word))
    listed = ", ".join(map(shown, list(others)[:3]))
    listed = say("{words} and others", words=listed) if len(others) > 3 else listed
    yield _every_row(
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


def _every_row(sign: str, other: Option, *, other_is_likelier: bool = False) -> Doubt:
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


def _unread(sheet: Sheet, roles: Roles, free: list[int], failures: list[int]) -> list[int]:
    """Columns of a few words that may be kinds of work in a language that is not known, the likeliest first.

    The script, the other headings, or a heading that says no more than "type" must give that sign. Under a
    heading that says nothing, it is enough that a very few words each come up on the same assets.
    """
    found, foreign = [], is_foreign(sheet.header)
    for position in free if len(failures) >= _FEWEST_ROWS else []:
        heading, cells = heading_of(sheet.header[position]), list(map(text_of, sheet.sample(position)))
        words = {word for word, _ in Counter(filter(None, cells)).most_common(_MOST_UNREAD)}
        filled = [cell for cell in cells if cell in words]
        # Typed by hand, the kinds of work have a tail of rare spellings.
        tail = len(cells) - cells.count("") - len(filled)
        tail *= not (heading.has("type") and any(map(_is_a_kind_of_work, words)))
        if not 1 < len(words) <= len(cells) / 4 or len(filled) < len(cells) / 2 or tail:
            continue
        if words <= set("ABCD"):  # Crews, or classes of urgency.
            continue
        unread = {word for word in words if is_unread(word)}
        script = all(re.search(r"[^\W\d_a-zø-ÿđıłß]", plain(word)) for word in unread)
        varies = _varies_by_row(sheet, roles, position)
        least, mixed = 0.8, varies and len(words) <= _VERY_FEW
        if heading.has("type") and heading.senses <= _OF_WORK and not heading.unknown:
            # Under such a heading a code, or a job such as an oil change, needs its meaning too.
            unread = {word for word in words if not tells_of_a_fault(word)}
            least = 0.2 if heading.has("work|service") or any(map(_is_a_kind_of_work, words)) else least
        elif heading.senses <= _OF_NOTHING and _are_initials(words):
            unread = words
        elif heading.senses <= _OF_NOTHING | _OF_WORK and varies and any(map(_is_a_kind_of_work, words)):
            unread, least = {word for word in words if not tells_of_a_fault(word)}, 0.02
        elif heading.senses:
            if not heading.has("type|cause") or not (script or (heading.unknown and mixed)):
                continue
        elif not (script or foreign or mixed):
            continue
        if sum(cell in unread for cell in filled) >= least * len(filled):
            found.append((not heading.senses, len(words), position))
    return [position for *_, position in sorted(found)]


def _is_a_kind_of_work(text: str) -> bool:
    """One word that says so, as "Breakdown" and "Preventief" do, speaks for the others of its column."""
    return (
        " " not in text
        and len(text) > 4
        and (event_named(text) == "failure" or event_described(text) == "preventive")
    )


def _are_initials(words: set[str]) -> bool:
    """As P and U are. The word for planned work begins with a P in most languages, or else with an S."""
    codes = {word.upper() for word in words}
    return len(codes) <= _VERY_FEW and (
        codes == {"S", "U"}
        or (
            all(re.fullmatch("[A-Z]{1,3}", code) for code in codes)
            and 0 < sum(code.startswith("P") or code == "MP" for code in codes) < len(codes)
            and codes not in ({"AM", "PM"}, {"P", "F"})
        )
    )


def _varies_by_row(sheet: Sheet, roles: Roles, position: int) -> bool:
    """A place or a make stays with its asset, and a kind of work does not."""
    assets = [sheet.sample(at) for at in roles.columns.get("asset", [])]
    if not assets or re.search(f"{_OF_NO_TYPE}|{_OF_STATE}", plain(sheet.header[position])):
        return False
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
            yield _every_row(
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


def _by_the_text(sheet: Sheet, roles: Roles, reading: Reading, failures: list[int]) -> Iterator[Doubt]:
    """With no column of types, only the descriptions say which orders were planned."""
    for position in roles.columns.get("description", [])[:1] if len(failures) >= _FEWEST_ROWS else []:
        sample = failures[:: len(failures) // 400 + 1]
        texts = [text_of(sheet.columns[position][at]) for at in sample]
        found = list(map(planned_words, texts))
        share = sum(map(bool, found)) / len(sample)
        if share > 0.05 and position not in ruled(sheet, reading):
            (name,) = column_names(sheet, [position])
            words = [word for word, _ in Counter(own[0] for own in found if own).most_common(6)]
            repairs = [text for text, own in zip(texts, found, strict=True) if not own]
            patterns = [each for word in words for each in _patterns(word, texts, repairs)]
            yield _every_row(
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


def _naming_failures(sheet: Sheet, roles: Roles, free: list[int]) -> list[int]:
    """Columns of recurring words, first those of which most tell of a failure, or that vary on one asset."""
    found = []
    for position in free:
        sample = sheet.sample(position)
        words = {cell for cell in sample if isinstance(cell, str) and form_of(cell) == "word"}
        if 1 < len(words) <= _most_values(sample) and not re.search(
            _OF_NO_TYPE, plain(sheet.header[position])
        ):
            hints = sum(event_hinted(word) == "failure" for word in words)
            coded = all(re.search(r"\d", word) for word in words)
            found.append((-hints, not _varies_by_row(sheet, roles, position), coded, position))
    return [position for *_, position in sorted(found)]


def _most_values(sample: list[Cell]) -> float:
    """That a column may have, if each is to come again and again."""
    return max(_MOST_VALUES, len(sample) / 3)


def _ask_the_words(sheet: Sheet, roles: Roles, position: int) -> Doubt:
    """No guess at them is safe. Once the column is the event, each is asked about."""
    (name,) = column_names(sheet, [position])
    words = [word for word, _ in Counter(map(text_of, sheet.sample(position))).most_common(4) if word]
    return _every_row(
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
