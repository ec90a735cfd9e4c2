"""A checked failure log."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliakit.errors import InputError, suggest
from reliakit.history import Floats, History
from reliakit.records.dated import Window
from reliakit.records.ledger import Fate, Note, Reason
from reliakit.records.lives import Span
from reliakit.records.roles import Kind


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """What `read_log` returns. `log[asset]` is the same for one asset.

    `ledger` has a line for every input row, with its fate; `events` has one for every event.
    `columns` names the input columns that were read for each role.
    """

    name: str
    kind: Kind
    histories: tuple[History, ...]
    ledger: pd.DataFrame
    columns: dict[str, list[str]]
    spans: dict[str, Span]
    window: Window | None
    in_order: bool | None

    @property
    def assets(self) -> list[str]:
        return list(dict.fromkeys(history.asset for history in self.histories))

    @property
    def failures(self) -> int:
        if self.kind == "summary":
            return int(self.repairs["count"].sum())
        return sum(history.failures.size for history in self.histories)

    @property
    def exposure(self) -> float:
        """The total age over which the assets were watched."""
        return sum(history.end - history.entry for history in self.histories)

    @property
    def from_new(self) -> bool:
        """Whether ages are counted from new, and not from the start of the records."""
        return all(self.spans[asset].from_new for asset in self.assets if asset in self.spans)

    @property
    def availability(self) -> float | None:
        """The share of time not lost to repairs, if ages are hours. A meter stands still during a stop,
        but a calendar does not."""
        downtime = self.total("downtime")
        if downtime is None or not self.exposure:
            return None
        return max(1 - downtime / (self.exposure + (0 if self.kind == "dated" else downtime)), 0.0)

    @property
    def repairs(self) -> pd.DataFrame:
        """The ledger's lines whose cost and downtime count as repair."""
        return self.ledger[self.ledger["reason"].isin([reason for reason in Reason if reason.is_repair])]

    @property
    def events(self) -> pd.DataFrame:
        """The used rows in order of age, each with the cost and downtime of the rows merged into it."""
        kept = self.ledger[self.ledger["fate"] != Fate.SET_ASIDE]
        totals = kept.groupby(kept["merged_into"].fillna(kept["row"]))[["cost", "downtime"]].sum(min_count=1)
        used = kept[kept["fate"] == Fate.USED].drop(columns=["cost", "downtime"]).join(totals, on="row")
        order = [
            "asset",
            "life_number",
            "age",
            "start",
            "event",
            "count",
            "cost",
            "downtime",
            "component",
            "description",
            "row",
        ]
        return used.sort_values(["asset", "life_number", "age", "row"])[order].reset_index(drop=True)

    def gaps(self) -> tuple[Floats, Floats]:
        """The ages run between failures, and the runs that ended without one: a life fit's two arguments.

        A run that began unseen, before a late entry or before the records start, is left out.
        Failures at one age count once.
        """
        ended, open_, seen = [np.empty(0)], [], set()
        for life in self.histories:
            from_new = life.asset in seen or life.asset not in self.spans or self.spans[life.asset].from_new
            seen.add(life.asset)
            marks = np.unique(np.append(life.failures, 0.0 if from_new and not life.entry else []))
            ended.append(np.diff(marks))
            if marks.size and life.end > marks[-1]:
                open_.append(life.end - marks[-1])
        return np.concatenate(ended), np.array(open_)

    def total(self, role: str) -> float | None:
        """The sum of repair `cost` or `downtime`, or None if the log records none."""
        recorded = self.repairs[role].dropna()
        return float(recorded.sum()) if len(recorded) else None

    def mean(self, role: str) -> float | None:
        """`cost` or `downtime` per failure, over the failures that record one.

        Orders without a reading add to the total but not to the count: the money was spent.
        """
        repairs = self.repairs
        placed = repairs[repairs[role].notna() & (repairs["fate"] != Fate.SET_ASIDE)]
        failures = placed["merged_into"].fillna(placed["row"]).nunique()
        return float(repairs[role].sum() / failures) if failures else None

    def count(self, what: Fate | Reason | Note) -> int:
        """How many input rows have this fate, reason or note."""
        if isinstance(what, Note):
            return int(self.ledger["notes"].str.contains(what, regex=False).sum())
        return int((self.ledger["fate" if isinstance(what, Fate) else "reason"] == what).sum())

    def by_asset(self) -> dict[str, "Log"]:
        """Every asset's own log, in one pass."""
        lives: dict[str, list[History]] = {}
        for history in self.histories:
            lives.setdefault(history.asset, []).append(history)
        rows = self.ledger.groupby("asset").indices
        return {
            asset: replace(self, histories=tuple(own), ledger=self.ledger.iloc[rows.get(asset, [])])
            for asset, own in lives.items()
        }

    def __getitem__(self, asset: str) -> "Log":
        histories = tuple(history for history in self.histories if history.asset == asset)
        if not histories:
            raise InputError(f'{self.name} has no asset "{asset}". {suggest(str(asset), self.assets)}')
        return replace(self, histories=histories, ledger=self.ledger[self.ledger["asset"] == asset])

    def __repr__(self) -> str:
        counts = f"assets: {len(self.assets)}, failures: {self.failures}, rows: {len(self.ledger)}"
        return f"<Log {self.name}; {counts}>"
