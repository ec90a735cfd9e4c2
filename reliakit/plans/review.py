"""A period against those before it, for one asset or the fleet."""

from dataclasses import dataclass, fields, replace
from datetime import date

import numpy as np

from reliakit.decisions.period_figures import (
    FEWEST_TO_COMPARE,
    Change,
    Figures,
    Verdict,
    compare,
    deciding,
    verdict_of,
)
from reliakit.errors import attempt
from reliakit.history import Floats
from reliakit.inputs import Inputs
from reliakit.plans.expectations import Expectation, expect
from reliakit.plans.history import History, history_of
from reliakit.records.periods import Period
from reliakit.records.tally import Tally, whole_tally
from reliakit.stats.changes import dispersion_of, excess_p
from reliakit.stats.estimate import SIGNIFICANCE
from reliakit.stats.trend import TrendTest, trend_test

LONG_RUN = 12  # periods
_MOST_RANKED = 10
# A silence in which this many failures were to be expected comes by chance under one time in a thousand.
_SUSPECT_SILENCE = 7


@dataclass(frozen=True)
class Actor:
    """`p_value` allows for the number of assets, and for two spans where there are two."""

    asset: str
    failures: int
    expected: float
    long_run_failures: int
    long_run_expected: float
    downtime: float
    p_value: float


@dataclass(frozen=True, eq=False)
class Review:
    """With no `period`, `now` is the whole record and its `trend` gives the verdict.

    `history` has the figures of each period up to this one. `metered` says that running is the given
    operating hours. `silent_since` is the day of the log's last row, if it seems to have stopped there.
    """

    period: Period | None
    now: Figures
    before: Figures | None = None
    last: Change | None = None
    long_run: Change | None = None
    trends: tuple[TrendTest, ...] = ()
    history: tuple[tuple[Period, Figures], ...] = ()
    dispersion: float = 1.0
    metered: bool = False
    silent_since: date | None = None
    actors: tuple[Actor, ...] = ()
    expectation: Expectation | None = None

    @property
    def trend(self) -> TrendTest | None:
        return self.trends[0] if self.trends else None

    @property
    def rising(self) -> list[str]:
        """The tests that find failures coming faster over the whole record."""
        return [test.method for test in self.trends if test.rising and test.p_value < SIGNIFICANCE]

    @property
    def change(self) -> Change | None:
        return None if self.silent_since else deciding(self.last, self.long_run)

    @property
    def verdict(self) -> Verdict:
        if self.period:
            return "too_few_failures" if self.silent_since else verdict_of(self.last, self.long_run)
        if self.trend is None:
            return "too_few_failures"
        return (
            "steady"
            if self.trend.p_value >= SIGNIFICANCE
            else "worsening"
            if self.trend.rising
            else "improving"
        )

    @property
    def bad_actors(self) -> list[str]:
        return [actor.asset for actor in self.actors if actor.p_value < SIGNIFICANCE]


def review_period(given: Inputs) -> Review:
    """The figures of the study's period beside the earlier ones, the bad actors, and the forecast."""
    fleet, period = given.fleet, given.study.period
    own = slice(None) if given.asset is None else slice(at := fleet.assets.index(given.asset), at + 1)
    past = given.shared("history", lambda: history_of(given))
    review = _of_period(given, past, own) if period and past else _of_whole_record(given, past, own)
    # Lewis and Robinson's test allows for clusters, which Laplace's would take for a trend.
    tests = (attempt(trend_test, given.log, method=method) for method in ("lewis_robinson", "laplace"))
    enough = given.log.failures >= FEWEST_TO_COMPARE
    trends = tuple(test for test in tests if enough and isinstance(test, TrendTest))
    return replace(review, trends=trends, expectation=expect(given, past, own) if past else None)


def _of_period(given: Inputs, past: History, own: slice) -> Review:
    tally, metered = past.running_for(own)
    dispersion = max(
        past.dispersion,
        dispersion_of(*(tally[name][own, :-1].sum(axis=0) for name in ("failures", "running"))),
    )
    history = _by_period(past, tally, own)
    now, before = history[-1][1], history[-2][1] if len(history) > 1 else None
    earlier = [at for at in range(len(history) - 1)[-LONG_RUN:] if history[at][1].running]
    long_run = compare(now, _figures(tally, own, earlier), dispersion) if len(earlier) > 1 else None
    return Review(
        past.periods[-1],
        now,
        before,
        compare(now, before, dispersion) if before else None,
        long_run,
        history=history,
        dispersion=dispersion,
        metered=metered,
        silent_since=_silent_since(given, past),
        actors=() if given.asset else _actors(given.fleet.assets, tally, past.dispersion),
    )


def _of_whole_record(given: Inputs, past: History | None, own: slice) -> Review:
    tally = given.shared("whole tally", lambda: whole_tally(given.fleet))
    now = _figures(tally, own, [0])
    dispersion = past.dispersion if past else 1.0
    return Review(
        None,
        now,
        history=_by_period(past, past.running_for(own)[0], own) if past else (),
        actors=() if given.asset else _actors(given.fleet.assets, tally, dispersion),
    )


def _by_period(past: History, tally: Tally, own: slice) -> tuple[tuple[Period, Figures], ...]:
    return tuple((period, _figures(tally, own, [at])) for at, period in enumerate(past.periods))


def _figures(tally: Tally, own: slice, periods: list[int]) -> Figures:
    """An asset that was not in service adds nothing, not even an unknown."""
    idle = tally["scheduled"][own][:, periods] == 0
    sums = {}
    for field in fields(Figures):
        table = tally[field.name][own][:, periods]
        sums[field.name] = float(np.where(idle & np.isnan(table) & ~idle.all(), 0, table).sum())
    return Figures(**sums)


def _silent_since(given: Inputs, past: History) -> date | None:
    """Judged on the rows up to the period's end alone, like everything else."""
    period, failures, hours = (
        past.periods[-1],
        past.tally["failures"].sum(),
        past.tally["scheduled"].sum(axis=0),
    )
    if past.last_row is None or given.study.log.last_day or given.study.log.running or not hours.any():
        return None
    quiet = [
        max((each.last - max(past.last_row, each.first)).days, 0) / ((each.last - each.first).days + 1)
        for each in past.periods
    ]
    silence = float(hours @ quiet)
    dispersion = dispersion_of(past.tally["failures"][:, :-1].sum(axis=0), hours[:-1])
    expected = failures * silence / max(hours.sum() - silence, 1e-9) / dispersion
    return (
        past.last_row
        if expected > _SUSPECT_SILENCE
        and (period.last - past.last_row).days > max(past.longest_silence + 1, 4)
        else None
    )


def _actors(assets: list[str], tally: Tally, dispersion: float) -> tuple[Actor, ...]:
    """Each asset against the rest, in the last period and in the long run, by Bonferroni's rule."""

    def against_the_rest(periods: int) -> tuple[Floats, Floats, Floats]:
        running = tally["running"][:, -periods:]
        counts, share = (
            (tally["failures"][:, -periods:] * (running > 0)).sum(axis=1),
            running.sum(axis=1) / max(running.sum(), 1e-9),
        )
        return counts, share * counts.sum(), excess_p(counts, counts.sum(), share, dispersion)

    counts, expected, p_now = against_the_rest(1)
    long_counts, long_expected, p_long = against_the_rest(LONG_RUN)
    least, looks = np.minimum(p_now, p_long), len(assets) * min(tally["running"].shape[1], 2)
    ranked = [at for at in np.lexsort((-counts, least)) if long_counts[at] and len(assets) > 1]
    return tuple(
        Actor(
            assets[at],
            int(counts[at]),
            expected[at],
            int(long_counts[at]),
            long_expected[at],
            tally["downtime"][at, -1],
            min(least[at] * looks, 1.0),
        )
        for place, at in enumerate(ranked)
        if place < _MOST_RANKED or least[at] * looks < SIGNIFICANCE
    )
