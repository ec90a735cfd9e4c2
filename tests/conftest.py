import csv
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from reliakit.history import History

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def unavailable():
    """Skip for want of something outside the repository, except in CI, where everything must run."""
    return lambda reason: (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared(unavailable):
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        unavailable("needs the reference data in ../shared")
    return folder


@pytest.fixture(scope="session")
def shared_rows(shared):
    def read(name):
        with (shared / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture(scope="session")
def shared_histories(shared_rows):
    """Histories from a tidy file, by asset, built without the reader so that it is tested apart."""

    def read(name):
        rows = shared_rows(name)
        histories = {}
        for asset in dict.fromkeys(row["asset"] for row in rows):
            own = [row for row in rows if row["asset"] == asset]
            failures = np.sort([float(row["age"]) for row in own if row["event"] == "failure"])
            histories[asset] = History(asset, failures, max(float(row["age"]) for row in own))
        return histories

    return read
