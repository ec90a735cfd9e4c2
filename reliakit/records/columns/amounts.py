"""Which columns are the meter, the downtime and the cost."""

import re
from collections import defaultdict
from itertools import pairwise

import numpy as np

from reliakit.records.columns.choices import LIKELY, SURE, Candidate, Choice, choose
from reliakit.records.columns.profiles import Column, Floats, known, median
from reliakit.records.columns.times import Times, measures
from reliakit.records.words.vocabulary import OWN_NAME, is_foreign

_FEW = 8  # Fewer rows than this show no pattern.
_PLAINLY, _MAYBE = 7, 1.5
_TIME = {"duration", "hours", "minutes", "time"}
_WORTH = ("value", "nilai", "wert")  # Of all the items, and not the price of one.
_OF_A_STOP = "failure|down|downtime|stop"
_NOT_DOWN = "labour|planned|running|uptime|meter|life|age|last|cumulative|cost|date|start|end"


def find_meter(free: list[Column], times: Times, assets: tuple[Column, ...]) -> Choice:
    """Dates serve well enough that, beside them, a meter must be plainly headed, full, and rising."""

    def weight(column: Column) -> float:
        weight = column.weight("age", "numbers")
        if weight in (0, OWN_NAME):
            return weight
        if column.fill <= 0.5 or column.heading.unknown or (times.hours is not None and weight < 8):
            return 0
        if times.hours is None:
            return 0 if _are_short_spells(column) else weight
        gappy = np.sum(column.numbers > 0) < 0.8 * len(known(times.hours))
        return _rises(column, times.hours, assets) * (_MAYBE if gappy else weight)

    return choose("age", [Candidate((column,), weight(column)) for column in free])


def _are_short_spells(column: Column) -> bool:
    """HM may be hours in maintenance. A meter's readings are not mostly under 24, with a few far more."""
    return _has_tail(column) and 2 * median(column.numbers) < min(known(column.numbers).mean(), 48)


def _rises(column: Column, hours: Floats, assets: tuple[Column, ...]) -> bool:
    own = defaultdict[tuple[str, ...], list[tuple[float, float]]](list)
    for at, pair in enumerate(zip(hours, column.numbers, strict=True)):
        if pair[1] > 0 and not np.isnan(pair[0]):
            own[tuple(asset.labels[at] for asset in assets)].append(pair)
    steps = [
        after[1] > before[1]
        for pairs in own.values()
        for before, after in pairwise(sorted(pairs))
        if after[0] > before[0]
    ]
    return len(steps) < _FEW or sum(steps) > 0.65 * len(steps)


def find_downtime(free: list[Column], times: Times) -> Choice:
    clocked = times.timed and times.end.weight >= SURE
    found = [Candidate((column,), _as_downtime(column, times, clocked=clocked)) for column in free]
    found = [each for each in found if each.weight]
    if clocked:  # Beside the clock, an unsure column is asked about only if it often gives the same.
        found = [each for each in found if each.weight >= SURE] or [
            Candidate((column,), _MAYBE)
            for column in free
            if not column.heading.has(_NOT_DOWN) and measures(column, times.lengths, 0.4)
        ]
    for hours in found[:]:
        for minutes in found[:]:
            if _are_hours_and_minutes(hours.columns[0], minutes.columns[0]):
                weight = max(hours.weight, minutes.weight) + 1
                found.append(Candidate((*hours.columns, *minutes.columns), weight))
    if best := max(found, key=lambda each: each.weight, default=None):
        found += [Candidate((each,), best.weight - 0.5) for each in free if _includes(each, best.columns[0])]
    return choose("downtime", found, _are_proportional)


def _includes(stop: Column, repair: Column) -> bool:
    """A breakdown's time includes that of its repair, and the wait before it."""
    if repair.heading.has(_OF_A_STOP) or not (
        stop.heading.has(_OF_A_STOP) and stop.heading.weight("downtime")
    ):
        return False
    if "text" in (stop.holds, repair.holds) or (stop.holds == "numbers") != (repair.holds == "numbers"):
        return False
    whole, part = (_amounts(Candidate((each,), 0)) for each in (stop, repair))
    return len(whole) >= _FEW and bool(np.mean(whole >= part) > 0.9)


def _as_downtime(column: Column, times: Times, *, clocked: bool) -> float:
    weight, heading = column.weight("downtime", "numbers", "times", "durations"), column.heading
    if column.holds in ("flags", "percentages") or _is_maximos_flag(column):
        return 0
    if weight < _PLAINLY and (column.distinct == {"0", "1"} or (not column.unit and _is_serial(column))):
        return 0
    if column.holds == "text":
        return heading.weight("downtime") * (column.garbled and heading.weight("downtime") >= _PLAINLY)
    agrees = measures(column, times.lengths) if times.timed else None
    if agrees:
        return max(weight + 0.5, 8)
    if not weight and column.holds in ("times", "durations") and heading.senses <= {"total"}:
        return 3 if heading.has("total") else _MAYBE
    of_time = bool(heading.senses & _TIME) and not heading.has(_NOT_DOWN)
    of_time = of_time and len(heading.senses - _TIME) + heading.unknown <= 1
    if not weight and (of_time or not heading.senses or heading.letters == "mttr") and _has_tail(column):
        return _MAYBE + 0.1 * bool(heading.senses) - _size(column)
    if not weight and column.holds == "numbers" and heading.has("downtime"):
        return _MAYBE * (not heading.has("cost|currency|amount|id|code|type|cause|count|planned"))
    if clocked and agrees is False and not heading.has("downtime|down|stop|failure|delay|loss|repair"):
        planned = any(end.heading.has("actual") for end in times.end.columns)  # As Maximo's "Duration" is.
        weight *= weight >= _PLAINLY and not planned
    if column.fill < 0.1 and not heading.has(_OF_A_STOP):
        weight = min(weight, _MAYBE)
    return weight and _unless_all_zero(column, weight + 0.25 * heading.has("total|unplanned"))


def _is_serial(column: Column) -> bool:
    """Whole numbers that are all different and all of one size are the rows' own, and measure nothing."""
    numbers = known(column.numbers)
    whole = len(set(numbers)) > max(0.9 * len(numbers), 2 * _FEW) and not np.any(numbers % 1)
    return whole and column.holds == "numbers" and bool(np.ptp(numbers) < numbers.min() / 2)


def _is_maximos_flag(column: Column) -> bool:
    """On a work order, its DOWNTIME says only whether there was any."""
    if not column.distinct <= {"0", "1"}:
        return False
    orders = any(heading.casefold() in ("wonum", "work order") for heading in column.sheet.header)
    return column.name == "DOWNTIME" or (orders and column.name == "Downtime")


def _unless_all_zero(column: Column, weight: float) -> float:
    zero = column.holds == "numbers" and weight < OWN_NAME and not np.any(known(column.numbers))
    return min(weight, SURE) if zero else weight


def _are_hours_and_minutes(hours: Column, minutes: Column) -> bool:
    return (
        (hours.unit, minutes.unit) == ("hours", "minutes")
        and hours.heading.senses - {"hours", "hour"} == minutes.heading.senses - {"minutes"}
        and bool(np.all(known(hours.numbers) % 1 == 0) and np.all(known(minutes.numbers) < 60))
    )


def _amounts(candidate: Candidate) -> Floats:
    parts = [column.numbers if column.holds == "numbers" else column.clock for column in candidate.columns]
    return np.asarray(np.nansum(parts, axis=0))


def _are_proportional(taken: Candidate, rival: Candidate) -> bool:
    """As one duration is in two units."""
    one, other = _amounts(taken), _amounts(rival)
    return any(
        _are_close(one, other * scale) for unit in (1, 24, 60, 1440, 3600) for scale in (unit, 1 / unit)
    )


def _are_close(one: Floats, other: Floats) -> bool:
    return bool(np.abs(one - other).sum() <= 0.02 * np.abs(one).sum())


def find_cost(free: list[Column]) -> Choice:
    """A total, or else the sum of its parts."""
    found = [Candidate((column,), _unless_all_zero(column, _as_cost(column))) for column in free]
    parts = {
        column: weight
        for column in free
        if (weight := column.weight("cost part", "numbers")) and column.distinct != {"0", "1"}
    }
    parts = {column: weight for column, weight in parts.items() if weight > max(parts.values()) - 1}
    kinds = {column: column.heading.senses - {"actual", "total"} for column in parts}
    # "Cost of external labour" is within "Labour cost".
    whole = tuple(column for column in parts if not any(kinds[column] > other for other in kinds.values()))
    if whole:
        summed = Candidate(whole, max(parts.values()))
        found += [summed] + [
            Candidate((column,), 9.5)
            for column in free
            if len(whole) > 1 and column not in parts and column.holds == "numbers"
            if not column.heading.has("planned") and _is_sum(column, summed)
        ]
    found += [Candidate((each,), _MAYBE) for each in free if _is_a_price(each) and not _as_cost(each)]
    for price, quantity in _priced(free):
        product = np.nan_to_num(price.numbers * quantity.numbers)
        totals = [each for each in free if each.holds == "numbers" and each not in (price, quantity)]
        totals = [each for each in totals if _are_close(np.nan_to_num(each.numbers), product)]
        found += [Candidate((each,), max(_as_cost(each), SURE + 2)) for each in totals]
        found += [Candidate((price,), LIKELY + 1)] * (not totals and not _as_cost(price) > LIKELY)
    return choose("cost", found, lambda one, other: _are_close(_amounts(one), _amounts(other)), margin=0.5)


def _is_a_price(column: Column) -> bool:
    return bool(column.weight("unit price", "numbers")) and column.heading.letters not in _WORTH


def _priced(columns: list[Column]) -> list[tuple[Column, Column]]:
    """Each price of one item, with a column that may say how many there were."""
    counts = [
        each for each in columns if each.heading.senses == {"count"} or each.heading.letters == "jumlah"
    ]
    counts = [each for each in counts if each.holds == "numbers" and np.any(known(each.numbers) > 1)]
    return [(price, count) for price in filter(_is_a_price, columns) for count in counts]


def find_quantity(free: list[Column], cost: tuple[Column, ...], *, stated: bool) -> Choice:
    """What the cost is multiplied by, if that is the price of one item. It is only offered for a cost that
    the study has `stated`, or under a heading such as "Stock qty".
    """

    def weight(price: Column, count: Column) -> float:
        plain = count.heading.has("count") and not (stated or count.heading.unknown)
        return price.weight("unit price", "numbers") if plain else _MAYBE

    pairs = [pair for pair in _priced([*cost, *free]) if pair[:1] == cost]
    return choose("quantity", [Candidate((count,), weight(price, count)) for price, count in pairs])


def _as_cost(column: Column) -> float:
    weight = column.weight("cost", "numbers") or column.garbled * column.heading.weight("cost")
    if weight or column.holds != "numbers":
        return weight
    if re.fullmatch("(total|amount)?(invoiced?|paid|bill(ed)?)(total|amount|cost)?", column.heading.letters):
        return 3 * (_has_tail(column) or column.heading.has("total|amount|cost"))
    if column.heading.senses - {"total"}:  # Such as the cost of downtime, which may be the only one.
        of_money = column.heading.has("cost|amount|price|currency") or "cost" in column.heading.letters
        ruled_out = column.heading.has("planned|aside|id|code|type|cumulative")
        return _MAYBE * (of_money and not ruled_out and _has_tail(column))
    signed = sum(any(sign in str(cell) for sign in ("$", "€", "£", "Rp")) for cell in column.filled)
    if signed > len(column.filled) / 2:
        return 6 if column.heading.has("total") else 3
    cents = np.round(known(column.numbers) * 100, 4)
    in_cents = np.any(cents % 100) and not np.any(cents % 1)
    if (in_cents or is_foreign(column.sheet.header)) and _has_tail(column):
        return _MAYBE + _size(column)
    return _MAYBE * (column.heading.letters == "total")


def _size(column: Column) -> float:
    """Only enough to break a tie: costs are mostly the larger numbers."""
    return float(np.log10(1 + abs(median(column.numbers)))) / 100


def _has_tail(column: Column) -> bool:
    """Whatever the heading, costs and lengths of time are mostly small and now and then large."""
    if column.holds != "numbers" or column.heading.letters.endswith("id"):
        return False
    sizes = known(column.numbers)
    sizes = sizes[sizes != 0]
    varied = len(set(sizes)) >= _FEW and np.mean(sizes > 0) > 0.9
    return bool(varied and 0 < 1.2 * median(sizes) < sizes.mean())


def _is_sum(column: Column, parts: Candidate) -> bool:
    total = np.nan_to_num(column.numbers)
    return bool(np.ptp(total)) and _are_close(total, _amounts(parts))
