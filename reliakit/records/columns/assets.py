"""Which column names the asset, or which two do."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from reliakit.records.columns.choices import LIKELY, SURE, Candidate, Choice, choose
from reliakit.records.columns.profiles import Column
from reliakit.records.words.vocabulary import OWN_NAME, heading_of, words_of

_MANY_ROWS, _PLACE = 20, 2
_NO_MEMBER = "other|order|reported|text|type|cause|failure|problem|component|system|part|production|material"
_MACHINES = "asset|unit|machine|vehicle|tag|position"
_CODE = re.compile(r"[^\W\d]{1,12}[ _-]?\d+\w{0,3}")
_NUMBERED = re.compile(r"(\D*[ #-])?\d\d?|\D\d\d?")


def find_asset(free: list[Column], *, repeats: bool) -> Choice:
    """`repeats` is false for lives and summaries, where an asset may well have one row."""
    weighed = [Candidate((column,), _weight(column, repeats=repeats)) for column in free]
    weighed = [each for each in weighed if each.weight]
    # Of a number and a name, the one that tells more assets apart comes first.
    weighed.sort(key=lambda each: -len(each.columns[0].distinct))
    choice = choose("asset", _with_tags_raised(weighed) if repeats else weighed, _are_same)
    if len(choice.columns) != 1 or not repeats:
        return choice
    (asset,) = choice.columns
    members = [each for each in free if _is_better_headed(each, asset) or _may_be_members(each, asset)]
    if members:
        choice = _with_rival(choice, members[0])
    # A location is mostly where the asset happened to be, unless it is only "unit 2" of it, or most stay put.
    ordinal = asset.holds == "numbers" and all(len(name) < 3 for name in asset.distinct if name.isdigit())
    least = 0 if ordinal else _PLACE
    groups = [
        each
        for each in free
        if each is not asset and (weight := each.weight("asset group", "text", "numbers"))
        if weight > least or _mostly_within(asset, each)
    ]
    for group in sorted(groups, key=lambda column: -column.heading.weight("asset group")):
        if (
            asset.heading.has("asset|unit|machine")
            and not asset.heading.has("vehicle")
            and _recur(asset, group)
        ):
            joined = choose("asset", _alone_or_joined(asset, group, choice.weight))
            return replace(joined, doubt=joined.doubt or (choice.doubt if len(asset.distinct) > 1 else None))
    # "Pump" is only a kind and "2" only a place in a row, and something else may say where each is.
    kinds = sum(heading_of(name).has("machine|vehicle") and name.isalpha() for name in asset.labels)
    if (ordinal and not asset.is_named("asset")) or (not groups and kinds > len(asset.labels) / 4):
        for site in [*filter(_may_be_site, free), *groups]:
            if site is not asset and _recur(asset, site, 0.8):
                return _with_rival(choice, site, asset)
    return choice


def _with_rival(choice: Choice, *rival: Column) -> Choice:
    """The same choice, in doubt against these columns unless it has a doubt already."""
    both = [Candidate(choice.columns, choice.weight), Candidate(rival, choice.weight - 0.5)]
    return replace(choice, doubt=choice.doubt or choose("asset", both).doubt)


def _is_better_headed(column: Column, place: Column) -> bool:
    """A place may have won only because the assets' own names are all different, or often missing."""
    weight = column.weight("asset", "text", "numbers")
    finer = len(column.distinct) > len(place.distinct) and not place.heading.has(_MACHINES)
    return finer and column.heading.has(_MACHINES) and weight > place.heading.weight("asset")


def _may_be_members(column: Column, group: Column) -> bool:
    """Names that each keep to one line or area may be its machines, and so may the plates of one model."""
    if column.holds != "text" or column.fill < 0.9 * group.fill or group.is_named("asset"):
        return False
    heading, count, groups = column.heading, len(column.distinct), len(group.distinct)
    if group.heading.has(_MACHINES):
        likely = group.heading.has("vehicle") and heading.has("tag") and count > groups
    else:
        named = heading.has("id|code") or (heading.unknown and not heading.senses)
        likely = (
            bool(named) and not heading.has(_NO_MEMBER) and 2 < 2 * groups <= count < len(column.filled) / 2
        )
    return likely and _mostly_within(column, group, 0.8)


def _may_be_site(column: Column) -> bool:
    heading = column.heading
    if not heading.unknown or not heading.senses <= {"id", "code"} or len(column.distinct) < 2:
        return False
    numbered = column.holds == "numbers" and (heading.has("id|code") or heading.letters.endswith("id"))
    return numbered or (column.holds == "text" and all(map(_CODE.fullmatch, column.distinct)))


def _with_tags_raised(weighed: list[Candidate]) -> list[Candidate]:
    """If each name has several plates, or several parts under a like heading, it may name only a group."""
    best = max(weighed, key=lambda each: each.weight, default=None)
    if best is None or best.weight == OWN_NAME:
        return weighed
    (named,) = best.columns
    words = sum(not re.search(r"\d", name) for name in named.distinct) > len(named.distinct) / 2

    def splits(tag: Candidate) -> bool:
        (column,) = tag.columns
        finer = len(column.distinct) > 2 * len(named.distinct) > 2
        alike = best.weight < SURE + 1 and column.heading.senses == named.heading.senses != set()
        tagged = column.heading.has("tag") and tag.weight > 5
        return finer and (alike or (tagged and _mostly_within(column, named)))

    return [
        replace(each, weight=best.weight + (0.5 if words and each.weight > 5 else -0.5))
        if splits(each)
        else each
        for each in weighed
    ]


def _mostly_within(column: Column, group: Column, share: float = 0.5) -> bool:
    """Whether most of the names that come again keep to one group."""
    groups = defaultdict[str, list[str]](list)
    for name, own in _pairs(column, group):
        groups[name].append(own)
    kept = [len(set(own)) == 1 for own in groups.values() if len(own) > 1]
    return sum(kept) > share * len(kept)


def _weight(column: Column, *, repeats: bool) -> float:
    """One value, a new one in each row, or many gaps, all speak against a heading."""
    weight, heading = column.weight("asset", "text", "numbers", "durations"), column.heading
    count, kinds = len(column.filled), len(column.distinct)
    if weight == OWN_NAME:
        return weight - 2.5 * (kinds == 1 < count and _has_one_value(column))
    if not weight:
        unknown = heading.senses <= {"id", "code"} and (heading.unknown or heading.has("id"))
        sort = heading.senses in ({"asset", "type"}, {"vehicle", "type"}, {"machine", "type"})
        named = heading.has(f"{_MACHINES} id|code") and not heading.has("type|text|other")
        numbers = heading.has("id") and unknown and heading.unknown and column.holds in ("text", "numbers")
        if numbers and repeats and count / 2 < kinds < count and column.fill > 0.9:
            return 1.5  # In a large fleet few come again.
        if not ((unknown or sort or named) and repeats and column.holds == "text" and 1 < kinds <= count / 2):
            return 0
        return (
            SURE - 1
            if named
            else 1.8
            if all(map(_CODE.fullmatch, column.distinct))
            else 1.2 * (column.fill > 0.9)
        )
    if column.holds == "numbers" and sum(column.numbers % 1 > 0) > count / 2 and heading.unknown:
        return 0
    if heading.unknown and not heading.has("id|code"):  # Perhaps it is something about the asset.
        weight = min(weight, 3.9) if _ends_strangely(column) else weight
    if kinds == 1 and count > 1 and _has_one_value(column):
        placeholder = re.fullmatch(r"\d", min(column.distinct))
        return SURE if placeholder else max(weight - 3, min(weight, SURE))
    if repeats and kinds > 0.95 * count and count >= _MANY_ROWS:
        return max(weight - 6, 0)
    return max(weight - 3 * (column.fill < 0.9), min(weight, LIKELY))


def _has_one_value(column: Column) -> bool:
    cells = column.sheet.columns[column.position]
    return len(column.rows) == len(cells) - len(column.sheet.furniture) or len(set(cells) - {""}) == 1


def _ends_strangely(column: Column) -> bool:
    last = words_of(column.sheet.header[column.position])[-1]
    return bool(heading_of(last).unknown)


def _pairs(one: Column, other: Column) -> list[tuple[str, str]]:
    return [pair for pair in zip(one.labels, other.labels, strict=True) if all(pair)]


def _are_same(taken: Candidate, rival: Candidate) -> bool:
    """Whether the rival is another name for the same assets, or only a name for what the taken numbers."""
    one, other = taken.columns[0], rival.columns[0]
    if len(other.distinct) == 1 < len(one.distinct) and not other.heading.has("asset|unit|machine|vehicle"):
        return True  # It is where they all are.
    pairs = set(_pairs(one, other))
    own, theirs = len({label for label, _ in pairs}), len({label for _, label in pairs})
    return len(pairs) == own and (own == theirs or (theirs > 1 and one.heading.has("id|code")))


def _recur(asset: Column, group: Column, most: float = 0.5) -> bool:
    """Whether the same names are found on several lines, and not just by a slip."""
    lines = defaultdict[str, Counter[str]](Counter)
    for name, line in _pairs(asset, group):
        lines[name][line] += 1
    total = sum(counts.total() for counts in lines.values())
    elsewhere = total - sum(max(counts.values()) for counts in lines.values())
    return group.fill > 0.9 * asset.fill and len(group.distinct) <= most * total and elsewhere > 0.15 * total


def _alone_or_joined(asset: Column, group: Column, weight: float) -> list[Candidate]:
    """Each line has its own "Oven", and most likely its own "Pump 1". There is likely only one "DT-4071"."""
    names = [name for name in asset.labels if name]
    words = sum(not re.search(r"\d", name) for name in names) > len(names) / 2
    numbered = sum(bool(_NUMBERED.fullmatch(name)) for name in names) > len(names) / 2
    gain = 1 if words and group.heading.has("line") else 0.5 if words or numbered else -0.5
    return [Candidate((asset,), weight), Candidate((group, asset), weight + gain)]
