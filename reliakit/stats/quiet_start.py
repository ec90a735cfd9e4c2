"""Whether a rising rate could come from records that begin later than they claim."""

from dataclasses import dataclass, replace

from reliakit.errors import NotEstimable, attempt
from reliakit.history import History, Records, histories_of
from reliakit.stats.estimate import SIGNIFICANCE
from reliakit.stats.trend import trend_test


@dataclass(frozen=True)
class StartCheck:
    """`quiet` is the mean age at the first failure, over the `records` that claim to start from new."""

    doubtful: bool
    quiet: float
    records: int


def check_start(log: Records) -> StartCheck | None:
    """Test a rising trend again, with each asset's observation starting at its first failure.

    An export often covers only the last few years. The unlogged hours before it then look free of
    failures, and a constant rate looks like wear. The trend is doubtful if it needs those hours.
    A stated entry age, or a life that begins with a logged renewal, is taken at its word.
    None if the log shows no rising trend, or has no such record.
    """
    histories = histories_of(log)
    firsts = {life.asset: life for life in reversed(histories)}
    unproven = {life for life in firsts.values() if life.entry == 0 and life.failures.size}
    if not unproven or not rises(histories):
        return None
    cut = [from_first_failure(life) if life in unproven else life for life in histories]
    quiet = sum(sorted(float(life.failures[0]) for life in unproven)) / len(unproven)
    return StartCheck(not rises(cut), quiet, len(unproven))


def from_first_failure(life: History) -> History:
    first = float(life.failures[0])
    return replace(life, entry=first, failures=life.failures[life.failures > first])


def rises(log: Records) -> bool:
    test = attempt(trend_test, log)
    return not isinstance(test, NotEstimable) and test.rising and test.p_value < SIGNIFICANCE
