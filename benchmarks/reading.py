"""Time and memory of `reliakit check` on a simulated log of a million rows, beside one a tenth of the size.

    python benchmarks/reading.py

Exits 1 if the large log takes 2 GB, or more than 12 times as long. Needs a POSIX system.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd


def write_log(path: Path, rows: int) -> None:
    """A hundred dated orders an asset, spelt as a European export spells them."""
    random = np.random.default_rng(1)
    starts = pd.Timestamp("2020-01-01") + pd.to_timedelta(
        np.sort(random.integers(0, 4 * 525_600, rows)), "min"
    )
    minutes = random.integers(5, 600, rows)
    columns = {
        "Order": np.arange(rows) + 4_000_000,
        "Equipment": [f"DT{number:05}" for number in random.integers(0, rows // 100, rows)],
        "Start": starts.strftime("%d/%m/%Y %H:%M"),
        "End": (starts + pd.to_timedelta(minutes, "min")).strftime("%d/%m/%Y %H:%M"),
        "Downtime (min)": minutes,
        "Component": random.choice(["engine", "brakes", "hydraulics", "tyres"], rows),
        "Description": [f"Leak at hose {number}" for number in random.integers(0, rows, rows)],
        "Total cost": random.gamma(1, 500, rows).round(2),
    }
    pd.DataFrame(columns).to_csv(path, sep=";", decimal=",", index=False)


def check(path: Path) -> tuple[float, float]:
    """Seconds, and the peak memory in GB."""
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "reliakit", "check", path], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"The check of {path.name} failed.")
    return time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def main() -> int:
    if len(sys.argv) > 1:
        write_log(Path(sys.argv[1]), int(sys.argv[2]))
        return 0
    found = []
    with TemporaryDirectory() as folder:
        for rows in (100_000, 1_000_000):
            path = Path(folder, f"simulated-{rows}.csv")
            # Written by another process, whose memory the check would otherwise inherit.
            subprocess.run([sys.executable, __file__, path, str(rows)], check=True)
            found.append(check(path))
            print(f"{rows:,} rows: {found[-1][0]:.1f} s, {found[-1][1]:.2f} GB")
    (small, _), (large, memory) = found
    print(f"Ten times the rows take {large / small:.1f} times as long.")
    return 0 if memory < 2 and large <= 12 * small else 1


if __name__ == "__main__":
    raise SystemExit(main())
