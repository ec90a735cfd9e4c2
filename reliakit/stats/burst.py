"""Whether a rising rate is one late run of failures, which has its own cause more often than it is wear."""

from dataclasses import replace

from reliakit.errors import NotEstimable, attempt
from reliakit.history import Records, histories_of
from reliakit.stats.goodness import goodness_of_fit
from reliakit.stats.quiet_start import rises

_EARLY, _LEVEL = 0.85, 0.01


def late_burst(log: Records) -> bool:
    """No rise is left without the last 15% of each record, and the power law is rejected at 1%."""
    histories = histories_of(log)
    ends = [life.entry + _EARLY * (life.end - life.entry) for life in histories]
    early = [
        replace(life, end=end, failures=life.failures[life.failures < end])
        for life, end in zip(histories, ends, strict=True)
    ]
    if not rises(histories) or rises(early):
        return False
    test = attempt(goodness_of_fit, histories)
    return not isinstance(test, NotEstimable) and test.p_value < _LEVEL
