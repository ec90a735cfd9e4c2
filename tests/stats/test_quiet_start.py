import numpy as np

from reliakit.history import History
from reliakit.stats.quiet_start import check_start

STEADY_FROM_5000 = np.arange(5000.0, 10_000, 200)


def test_a_steady_rate_logged_late_is_doubtful():
    check = check_start(History("A", STEADY_FROM_5000, 10_000))
    assert (check.doubtful, check.quiet, check.records) == (True, 5000, 1)


def test_a_rate_that_keeps_rising_is_not():
    assert not check_start(History("A", 1000 * np.arange(1, 100) ** (1 / 3), 4640)).doubtful


def test_there_is_nothing_to_check_without_a_rise_or_with_a_stated_entry():
    assert check_start(History("A", STEADY_FROM_5000 - 4900, 5000)) is None
    assert check_start(History("A", STEADY_FROM_5000, 10_000, entry=1)) is None
