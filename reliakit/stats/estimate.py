"""The results that estimators and tests share."""

from dataclasses import dataclass

from reliakit.errors import InputError
from reliakit.shown import Shown

# A p-value below this counts as evidence, in every test and every report.
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Estimate(Shown):
    """A value with its interval. An open end is 0 or `math.inf`; nothing here is ever NaN."""

    value: float
    low: float
    high: float
    method: str = ""


@dataclass(frozen=True)
class HypothesisTest(Shown):
    """A test statistic with its p-value, and the number of failures that it rests on."""

    method: str
    statistic: float
    p_value: float
    failures: int
    degrees_of_freedom: int | None = None


def tail_probability(confidence: float) -> float:
    """The probability left outside each end of a two-sided interval."""
    if not 0 < confidence < 1:
        raise InputError(f"`confidence` is {confidence!r}. Give a fraction between 0 and 1, such as 0.95.")
    return (1 - confidence) / 2
