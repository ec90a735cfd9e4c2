"""An invented log of 48 stops, and the means to vary it."""

from datetime import datetime, timedelta

import pandas as pd

import reliakit as rk

ROWS = range(48)
STARTS = [datetime(2024, 1, 2, 6) + timedelta(days=2 * n + n % 2, minutes=217 * n % 840) for n in ROWS]
MINUTES = [20 + 37 * n % 170 for n in ROWS]
ENDS = [start + timedelta(minutes=minutes) for start, minutes in zip(STARTS, MINUTES, strict=True)]
DAYS = [start.date() for start in STARTS]
HOURS = sum(MINUTES) / 60


def cycle(*cells):
    return [cells[n % len(cells)] for n in ROWS]


def table(**columns):
    return pd.DataFrame({name.replace("_", " "): cells for name, cells in columns.items()})


def doubts(log):
    return {doubt.name: doubt for doubt in log.doubts}


ASSETS = cycle("P-101", "P-102", "P-207")
STOPS = table(Asset=ASSETS, Date=DAYS, Minutes=MINUTES, Cost=cycle(10, 20))


def answered(source, name):
    """The log under the other reading of its doubt."""
    return rk.read_log(source, **doubts(rk.read_log(source))[name].other.setting["log"])
