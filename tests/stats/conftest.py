import numpy as np
import pytest

from reliakit.history import History


@pytest.fixture(scope="session")
def trucks(shared_histories):
    return shared_histories("cases/engine_overhaul/events.csv")


@pytest.fixture(scope="session")
def wheels(shared_histories):
    return shared_histories("cases/locomotive_wheel/events.csv")


@pytest.fixture(scope="session")
def engine_expected(shared_rows):
    """The recomputed value of a quantity for a truck or the fleet."""
    rows = shared_rows("cases/engine_overhaul/expected.csv")
    values = {(row["quantity"], row["scope"]): row["recomputed"] for row in rows}

    def value(quantity, scope="fleet"):
        text = values[quantity, scope]
        return text if text[0].isalpha() else float(text)

    return value


@pytest.fixture(scope="session")
def engine_benchmarks(shared_rows):
    return {row["asset"]: row for row in shared_rows("cases/engine_overhaul/benchmarks.csv")}


@pytest.fixture(scope="session")
def reference_log(shared_histories):
    return lambda dataset: list(shared_histories(f"reference/{dataset}.csv").values())


@pytest.fixture(scope="session")
def reference_value(shared_rows):
    values = {(row["dataset"], row["quantity"]): row for row in shared_rows("reference/expected.csv")}
    return lambda dataset, quantity: float(values[dataset, quantity]["recomputed"])


@pytest.fixture(scope="session")
def record():
    """A history from plain numbers, which ends at its last failure unless told otherwise."""

    def make(failures, end=None, entry=0.0, asset="A"):
        return History(asset, np.array(failures, dtype=float), failures[-1] if end is None else end, entry)

    return make


@pytest.fixture
def power_law_record():
    """A seeded history with rate × age ** shape failures expected, up to `end` or the `count`th failure."""
    random = np.random.default_rng(1)

    def draw(shape, rate, *, entry=0.0, end=1.0, count=None, asset="A"):
        if count:
            ages = (entry**shape + np.cumsum(random.exponential(1 / rate, count))) ** (1 / shape)
            return History(asset, ages, ages[-1], entry)
        count = random.poisson(rate * (end**shape - entry**shape))
        return History(
            asset, np.sort(random.uniform(entry**shape, end**shape, count)) ** (1 / shape), end, entry
        )

    return draw
