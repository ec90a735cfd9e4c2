"""Which columns say what kind of event a row is, what failed, and which order it belongs to."""

import re

from reliakit.records.cells.durations import UNITS
from reliakit.records.columns.choices import POSSIBLE, SURE, Candidate, Choice, choose
from reliakit.records.columns.profiles import Column
from reliakit.records.files.sheet import text_of
from reliakit.records.words.event_words import event_hinted, event_named
from reliakit.records.words.vocabulary import OWN_NAME

_UNIT_HEADINGS = "maueh unit un satuan durationunit downtimeunit unidad unidade einheit".split()  # noqa: SIM905
_MOST_TYPES, _NEARLY_ALL = 40, 0.98


def find_event(free: list[Column]) -> Choice:
    shares = {column: _share_named(column) for column in free}

    def weight(column: Column) -> float:
        weight = column.weight("event", "text", "numbers", "flags")
        if weight < OWN_NAME and (column.heading.unknown or len(column.distinct) > _MOST_TYPES):
            recur = column.heading.has("type") and len(column.distinct) <= len(column.filled) / 3
            weight = POSSIBLE * (weight >= 9 and recur)
        if weight < 9 and 0 < column.fill < 0.1 and not any(map(event_hinted, column.distinct)):
            weight = 0  # A note on a few rows.
        named = shares[column]
        if 0 < weight < OWN_NAME and 1 in shares.values() and _has_other_words(column):
            weight = min(weight, 4.5)  # Whatever its heading, another column has the kinds of work.
        return max(weight + (named == 1), 5) if named >= _NEARLY_ALL else weight

    return choose("event", [Candidate((column,), weight(column)) for column in free])


def _has_other_words(column: Column) -> bool:
    """No codes, and no word that hints at an event."""
    return all(
        len(word) > 4 and not re.search(r"\d", word) and not event_hinted(word) for word in column.distinct
    )


def _share_named(column: Column) -> float:
    """Whatever its heading, a column of words for failures and for something else must not be ignored."""
    words = column.distinct
    events = {word: event_named(word) for word in words} if len(words) < 10 else {}
    if len(set(events.values())) < 2 or "failure" not in events.values() or any(map(str.isdigit, words)):
        return 0
    return sum(bool(events.get(text_of(cell).casefold())) for cell in column.filled) / len(column.filled)


def find_component(free: list[Column]) -> Choice:
    """A cause or a type serves only if its few values come again and again. Nothing unsure is taken."""

    def weight(column: Column) -> float:
        weight = column.weight("component", "text", "numbers", "durations")
        if weight in (0, OWN_NAME):
            return weight
        if column.holds == "numbers" and not column.heading.has("code|component"):
            return 0
        if "ok" in column.distinct and len(column.distinct) < 3:  # A check on the row.
            return 0
        if weight < 5 and len(column.distinct) > max(len(column.filled) / 2, 3):
            return 0
        return max(weight - 3 * (column.fill < 0.25), SURE) * (weight >= SURE)

    def same(taken: Candidate, rival: Candidate) -> bool:
        one, other = taken.columns[0].labels, rival.columns[0].labels
        return taken.weight < 5 or len(set(zip(one, other, strict=True))) == max(
            len(set(one)), len(set(other))
        )

    return choose("component", [Candidate((column,), weight(column)) for column in free], same, margin=0.1)


def find_description(free: list[Column]) -> Choice:
    weights = {column: column.weight("description", "text", "nothing") for column in free}
    best = max(
        (weight for column, weight in weights.items() if column.filled or weight == OWN_NAME), default=0
    )
    texts = tuple(
        column
        for column, weight in weights.items()
        if weight > best - 1 and (column.filled or weight == OWN_NAME)
    )
    return Choice(texts, best) if best >= SURE else Choice()


def find_unit(columns: list[Column]) -> Column | None:
    """SAP's unit of a duration, whose heading is one that an asset's column could have."""
    headed = (column for column in columns if column.heading.letters in _UNIT_HEADINGS)
    # A lone letter could be the name of a unit of plant.
    return next(
        (each for each in headed if each.distinct - set("dmsj") and each.distinct <= UNITS.keys()), None
    )


def find_family(columns: list[Column]) -> tuple[Column | None, ...]:
    """The flag that marks a row as a task of another order, each row's own number, and its parent's."""
    task = next((column for column in columns if column.heading.letters == "istask"), None)

    def best(role: str) -> Column | None:
        weights = {column: column.weight(role, "text", "numbers") for column in columns}
        return max((each for each in columns if weights[each] >= 8), key=weights.__getitem__, default=None)

    return task, best("order"), best("parent")
