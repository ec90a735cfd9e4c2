"""Which of a row's points in time are the start and the end of its stop."""

from dataclasses import dataclass, replace

import numpy as np

from reliakit.present.words import say
from reliakit.records.columns.choices import SURE, Candidate, Choice, choose
from reliakit.records.columns.profiles import Column, Floats, known, median
from reliakit.records.columns.stamps import ENDING, Stamp, find_stamps, stamp_of
from reliakit.records.doubts import Doubt, Option
from reliakit.records.words.vocabulary import UNKNOWN_WORD

_ENDS = {
    "end|up failure|down|downtime": 9,
    "end actual": 7.5,
    "end|up|uptime": 8.5,
    "closed": 6.5,
    "stop|edge": 6,
}
_ANY_DATE = 10  # Added to the weight of every start, since the least likely date is better than none.
_MOST_STARTS, _WEEK, _MONTH = 6, 7 * 24, 31 * 24


@dataclass(frozen=True)
class Times:
    """`hours` says when each sampled row began, and `lengths` how long it took by the clock, if both ends are
    known.
    """

    start: Choice
    end: Choice
    hours: Floats | None = None
    lengths: Floats | None = None
    timed: bool = False
    rivals: tuple[
        tuple[Candidate, Floats], ...
    ] = ()  # Other starts that nothing rules out, with their hours.


def find_times(free: list[Column], start: list[Column] | None, end: list[Column] | None) -> Times:
    """`start` and `end` are what the study names, if it does. Either may share its date with the other."""
    named = [*(start or []), *(end or [])]
    stamps = find_stamps(sorted({*free, *named}, key=lambda column: column.position))
    stamps = [each for each in stamps if each.day[0] in named or not _is_a_month(each, stamps)]
    fullest = max(
        (stamp.day[-1].fill * (0.9 if stamp.heading.has(ENDING) else 1) for stamp in stamps), default=0
    )
    periods = [(one, other) for other in stamps for one in stamps if _is_a_period(one, other)]
    openings, closings = {one for one, _ in periods}, {other for _, other in periods}

    def ends_for(first: Stamp) -> list[tuple[Stamp, float]]:
        if end is not None:
            given = Stamp(first.day, end[0]) if len(end) == 1 and end[0].holds == "times" else None
            return [(given or stamp_of(end), 10)] if end else []
        weights = [
            (last, min(_end_weight(first, last, free, len(stamps)), 1.5 if last in closings else np.inf))
            for last in stamps
        ]
        return sorted((pair for pair in weights if pair[1]), key=lambda pair: -pair[1])

    def weigh(first: Stamp) -> float:
        """A start gains by a time of day and by an end, and most if some column is the time between them."""
        weight = first.weight + 0.6 * first.timed - 4 * (first.day[-1].fill < 0.95 * fullest)
        weight -= 2 * _is_only_a_plan(first, stamps)
        weight -= 4 * (first.heading.has("start") and first in openings)
        for last, sure in ends_for(first)[:1]:
            if sure >= SURE and not first.heading.has(f"{ENDING}|aside|last"):
                weight += 1 + 1.5 * min(first.timed, last.timed) + 3 * _is_measured(first, last, free)
        return weight + _ANY_DATE

    others: list[Stamp] = []
    if start is None:
        open_ = [stamp for stamp in stamps if not end or stamp.columns[-1] is not end[-1]]
        starts = {stamp.columns: stamp for stamp in sorted(open_, key=lambda s: -s.weight)[:_MOST_STARTS]}
        weighed = [Candidate(columns, weigh(stamp)) for columns, stamp in starts.items()]
        began = choose(
            "start", weighed, lambda taken, other: _are_same(starts[taken.columns], starts[other.columns])
        )
        first = starts.get(began.columns)
        others = [each for each in starts.values() if not each.heading.has(f"{ENDING}|planned|aside|last")]
        if first and first.day[-1].fill < fullest / 2 and all(sure < SURE for _, sure in ends_for(first)):
            full = [each for each in others if each.day[-1].fill >= 0.95 * fullest]
            for stamp in [each for each in full if not each.heading.has("basic")][:1]:
                began = choose("start", [Candidate(each.columns, _ANY_DATE) for each in (stamp, first)])
                first = stamp
        doubt = began.doubt or (_only_planned(first) if first else None)
        began = replace(began, weight=first.weight if first else 0, doubt=doubt)
    else:
        began, first = Choice(tuple(start), 10), stamp_of(start) if start else None
    if first is None:
        return Times(began, Choice())
    ends = {
        last.columns[-1:] if last.day == first.day and not last.minute else last.columns: (last, weight)
        for last, weight in ends_for(first)
    }
    ended = choose(
        "end",
        [Candidate(columns, weight) for columns, (_, weight) in ends.items()],
        lambda taken, other: _are_same(ends[taken.columns][0], ends[other.columns][0]),
    )
    lengths = _lengths(first, ends[ended.columns][0]) if ended.columns else None
    told = first.heading.has("failure|down|downtime|stop") and not first.heading.has("basic|created|reported")
    rivals = tuple(
        (Candidate(each.columns, each.weight), each.hours)
        for each in others
        if not told and each is not first and each.columns[-1] not in ended.columns
        if each.day[-1].fill >= fullest / 3 and not each.heading.has("basic") and each.weight >= 3
        if each.timed >= first.timed / 2 or first.weight < 7
        if 3 * len(set(known(each.hours // 24))) > len(set(known(first.hours // 24)))  # Not its month.
        if first.weight < 8 or each.heading.has("reported|failure|down|actual")
    )
    return Times(began, ended, first.hours, lengths, bool(first.timed), rivals)


def doubt_start(times: Times, *, by_clock: bool) -> Doubt | None:
    """Where no heading says when the failure came, any other date is a rival if it moves the figures."""
    if times.hours is None or any(column.is_named("start") for column in times.start.columns):
        return None
    taken, lengths = Candidate(times.start.columns, 0), times.lengths if by_clock else None
    for rival, hours in times.rivals:
        # What is planned for after the other's last date is judged with the orders that did not happen.
        gaps = hours - np.where(times.hours > np.nanmax(hours, initial=-np.inf) + _WEEK, np.nan, times.hours)
        both = ~np.isnan(gaps) & (False if lengths is None else lengths >= 0)
        waits = lengths is not None and np.abs(gaps[both]).sum() > 0.1 * lengths[both].sum()
        if waits or np.sum(np.abs(gaps) > _WEEK) > 0.05 * len(known(gaps)):
            return Doubt(
                "waiting_time" if waits else "start_column",
                say("From when was the asset down?")
                if waits
                else say("Which column says when each stop began?"),
                say(
                    "In {table}, {column} is taken, but it could be {other}.",
                    table=taken.columns[0].sheet.name,
                    column=taken.shown,
                    other=rival.shown,
                ),
                taken.option("start"),
                rival.option("start"),
            )
    return None


def _only_planned(first: Stamp) -> Doubt | None:
    if not first.heading.has("planned|aside"):
        return None
    chosen, sheet = Candidate(first.columns, 0), first.day[0].sheet
    return Doubt(
        "start_column",
        say("Are these the days on which the failures came?"),
        say(
            "In {table}, {column} is the best date there is, but it is headed as something else.",
            table=sheet.name,
            column=chosen.shown,
        ),
        chosen.option("start"),
        Option(say("the failures came on other days")),
        rows=frozenset((sheet.name, number) for number in sheet.numbers),
    )


def measures(column: Column, lengths: Floats | None, share: float = 0.8) -> bool | None:
    """Whether that share of the column is these lengths of time, in any unit. None if few rows have both."""
    if lengths is None or column.holds not in ("numbers", "times", "durations"):
        return None
    bare = column.holds == "numbers"
    values = column.numbers if bare else column.clock
    both = (lengths > 0) & ~np.isnan(values)
    if both.sum() < 3:
        return None
    values, lengths = values[both], lengths[both]
    scales = (1, 1 / 60, 1 / 3600, 24) if bare else (1,)
    close = max(np.isclose(values * scale, lengths, rtol=0.03, atol=0.02).mean() for scale in scales)
    # Any constant could be the length of stops that are all alike.
    return None if close >= share and np.ptp(values) == 0 else bool(close >= share)


def _lengths(first: Stamp, last: Stamp) -> Floats:
    """An end at an earlier hour of the start's own day is past midnight."""
    hours = last.hours - first.hours
    overnight = (hours > -24) & (hours < (0 if last.day == first.day else -12))
    return np.where(overnight, hours + 24, hours) if last.clock else hours


def _is_measured(first: Stamp, last: Stamp, free: list[Column]) -> bool:
    lengths = _lengths(first, last)
    return any(measures(column, lengths) for column in free if column not in (*first.columns, *last.columns))


def _is_a_month(stamp: Stamp, stamps: list[Stamp]) -> bool:
    """A few dates, each followed by many of another column's, say only which month or week those are in."""
    count = len(set(known(stamp.hours)))
    for other in [] if stamp.timed or stamp.heading.has("start|failure|down|downtime|stop") else stamps:
        gaps = known(other.hours - stamp.hours)
        finer = len(set(known(other.hours // 24))) > 5 * count
        if finer and len(gaps) and np.mean((gaps >= 0) & (gaps < _MONTH)) > 0.9:
            return True
    return False


def _is_a_period(first: Stamp, last: Stamp) -> bool:
    """Two dates that are nearly always the same week or month apart, as those of a payroll are."""
    if (first.timed and last.timed) or not last.heading.has("end") or last.day[0].is_named("end"):
        return False
    days = known(_lengths(first, last)) / 24
    usual = median(days)
    return len(days) >= 20 and usual >= 4 and bool(np.mean(np.abs(days - usual) <= usual / 10) > 0.9)


def _is_later(first: Stamp, last: Stamp) -> bool:
    lengths = known(_lengths(first, last))
    if not np.any(lengths > 0):
        return False
    return median(lengths) < 12 if last.day == first.day else bool(np.mean(lengths >= 0) >= 0.9)


def _end_weight(first: Stamp, last: Stamp, free: list[Column], count: int) -> float:
    """A heading that says "end" is believed. Any other must be later than the start, row by row."""
    heading, timed = last.heading, bool(first.timed and last.timed)
    if last.columns[-1] in first.columns or (heading.has("created|reported") and not heading.has(ENDING)):
        return 0
    if last.day[0].is_named("end"):
        return 10
    if heading.has("aside|last") or not (heading.has("end|closed") or _is_later(first, last)):
        return 0
    if heading.has("planned|basic") or heading.letters.startswith("request"):
        return 3 * (timed and heading.has(ENDING) and not first.heading.has("created"))
    if timed and _is_measured(first, last, free):
        return 9.5
    if weight := heading.first_of(_ENDS):
        weight = max(weight - UNKNOWN_WORD * last.strange, 3.25)
    elif heading.has("start"):  # The machine stops, and starts again.
        weight = 6 * (first.heading.has("stop|down") and not heading.has("actual|repair|work"))
    elif heading.has("repair") or not heading.senses & {"failure", "down", "downtime", "actual"}:
        alone = count == 2 and (last.strange <= first.strange or last.day == first.day)
        weight = 5 if alone or not last.strange else 3.25 if timed or count == 2 else 1.5
        weight = 1.5 if last.strange and median(_lengths(first, last)) > _MONTH else weight
    if 0 < last.columns[-1].fill < first.day[-1].fill / 10 and not heading.has("failure|down|downtime"):
        return min(weight, 1.5)  # It is seldom filled in, and the other stops are not all still open.
    # An order is open for longer than its stop lasts.
    if first.heading.has("planned|basic"):
        return min(weight, 1.5)
    of_a_stop = first.heading.has("start|edge|failure|down|downtime|stop") or heading.has(
        "failure|down|downtime|up"
    )
    slow = not timed or bool(np.mean(_lengths(first, last) > 2 * 24) > 0.2)
    slow = slow and not _is_measured(first, last, free)
    if first.heading.has("created") or (heading.has("closed") and not timed) or (slow and not of_a_stop):
        return min(weight, weight / 10 + 2.5)
    return weight


def _are_same(one: Stamp, other: Stamp) -> bool:
    return bool(np.array_equal(one.hours, other.hours, equal_nan=True))


def _is_only_a_plan(stamp: Stamp, stamps: list[Stamp]) -> bool:
    """An order's basic date is, if the work often began on another day; or if it runs far past the last
    order made, with no status to say which came true.
    """
    if not stamp.heading.has("basic"):
        return False
    has_status = any("status" in name.casefold() for name in stamp.day[0].sheet.header)
    latest = max(known(stamp.hours), default=0)
    for other in stamps:
        gaps = np.abs(known(other.hours - stamp.hours))
        if other.heading.has("start actual") and np.sum(gaps >= 24) > 0.1 * len(gaps):
            return True
        ahead = latest > max(known(other.hours), default=latest) + _MONTH
        if other.heading.has("created") and ahead and not has_status:
            return True
    return False
