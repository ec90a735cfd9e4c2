"""The whole fleet's totals in the periods up to the report's, worked out once for a run."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from reliakit.history import Floats
from reliakit.inputs import Inputs
from reliakit.plans.coverage import Silence, latecomers, silences
from reliakit.records.periods import Period
from reliakit.records.tally import Tally, days_of, tally
from reliakit.stats.changes import dispersion_of
from reliakit.stats.forecast import MEMORY

_LONGEST = 360  # periods


@dataclass(frozen=True, eq=False)
class History:
    """`known` marks the assets that the log or the study had named before the last period began.

    `dispersion` is that of one asset's counts before the last period. An asset in `joined` is counted from
    that day, the day of its first row.
    """

    periods: tuple[Period, ...]
    tally: Tally
    known: np.ndarray[tuple[int], np.dtype[np.bool_]]
    dispersion: float
    silences: tuple[Silence, ...]
    joined: dict[str, date]

    @property
    def whole(self) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        """The periods that no silence touches. No other is compared with, or forecast from."""
        return _whole(len(self.periods), self.silences)

    def running_for(self, own: slice) -> tuple[Tally, bool]:
        """With the given operating hours as running, if these assets all have them in the last period.

        An earlier period without them then has no running, so that unlike hours are never compared.
        """
        operating: Floats = self.tally["operating"]
        lacking = np.asarray((np.isnan(operating) & (self.tally["scheduled"] > 0))[own].any(axis=0))
        if lacking[-1] or np.isnan(operating[own, -1]).all():
            return self.tally, False
        return self.tally | {"running": np.nan_to_num(operating) * ~lacking}, True


def holes_in(given: Inputs) -> tuple[tuple[Silence, ...], dict[str, date]]:
    """The silences and latecomers as far back as the log goes, where its dates are what ages come from."""

    def find() -> tuple[tuple[Silence, ...], dict[str, date]]:
        past = history_of(given, _LONGEST) if given.fleet.window else None
        return (past.silences, past.joined) if past else ((), {})

    return given.shared("holes", find)


def history_of(given: Inputs, memory: int = MEMORY) -> History | None:
    """By month where the study names no period. None for a log without dates."""
    log, study = given.fleet, given.study
    if (days := days_of(log)) is None:
        return None
    periods = [study.period or Period.of_months(days.last.year, days.last.month, 1)]
    while len(periods) <= memory and periods[0].first > days.first:
        periods.insert(0, periods[0].shifted(-1))
    joined = latecomers(log, study.records, days)
    records = study.records | {
        asset: study.records.get(asset, {}) | {"in_service": day} for asset, day in joined.items()
    }
    totals = tally(log, periods, records, given.data.hours)
    # A table of running hours says itself when nothing ran, and which days are covered.
    quiet = (
        ()
        if study.log.running
        else silences(
            log, periods, totals, given.data.hours, open_ended=bool(study.period and not study.log.last_day)
        )
    )
    rows = log.dated
    named = {*rows["asset"][rows["start"] < periods[-1].opens], *study.records}
    return History(
        tuple(periods),
        totals,
        np.array([asset in named for asset in log.assets]),
        dispersion_of(
            totals["failures"][:, :-1], (totals["scheduled"] * _whole(len(periods), quiet))[:, :-1]
        ),
        quiet,
        joined,
    )


def _whole(count: int, quiet: tuple[Silence, ...]) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    return ~np.isin(np.arange(count), [at for silence in quiet for at in silence.periods])
