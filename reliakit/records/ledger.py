"""One input row, and what became of it."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum


class Fate(StrEnum):
    USED = "used"
    MERGED = "merged"
    SET_ASIDE = "set_aside"


class Reason(StrEnum):
    FAILURE = "Counted as a failure"
    PREVENTIVE = "Preventive work: shows the age reached, but is no failure or repair cost"
    RENEWAL = "Renewal: age restarts here"
    END = "End of observation"
    SUSPENSION = "Suspension: a life that had not ended in failure"
    SUMMARY = "A subsystem's totals"
    SAME_READING = "Same reading as another order: one failure, with the costs added"
    NO_READING = "No meter reading: its cost and downtime count, but not as a failure"
    AT_START = "At the age where observation starts: its cost and downtime count, but not as a failure"
    BEFORE_ENTRY = "Before the entry age given in the study: not counted"
    PREVENTIVE_NO_READING = "Preventive work with no meter reading: not counted"
    NO_LIFE = "No time to failure: its cost and downtime count, but not as a life"
    NO_DATE = "No date: not counted"
    OUTSIDE_DAYS = "Outside the days that the study covers: not counted"
    TOTAL = "A total of other rows: not counted"
    NO_ASSET = "No asset named: not counted"

    @property
    def fate(self) -> Fate:
        if self in (
            Reason.FAILURE,
            Reason.PREVENTIVE,
            Reason.RENEWAL,
            Reason.END,
            Reason.SUSPENSION,
            Reason.SUMMARY,
        ):
            return Fate.USED
        return Fate.MERGED if self is Reason.SAME_READING else Fate.SET_ASIDE

    @property
    def is_repair(self) -> bool:
        """Whether the row's cost and downtime belong to the repair totals."""
        return self in (
            Reason.FAILURE,
            Reason.SAME_READING,
            Reason.NO_READING,
            Reason.AT_START,
            Reason.NO_LIFE,
            Reason.SUMMARY,
        )


class Note(StrEnum):
    """Something doubtful about a row that did not change its fate."""

    OUT_OF_ORDER = "Reading out of sequence with the row before it: placed by its reading"
    DUPLICATE = "Exact copy of an earlier row: it is counted again"
    OFF_CALENDAR = "Outside the calendar's working time: placed at the end of the last working day"
    CLOCK_DIFFERS = "Downtime differs from the clock times: the downtime is used"
    NO_COST = "Cost is empty: left out of the mean cost"
    PART_COST = "Some cost cells are empty: the others are added up"
    NO_DOWNTIME = "Downtime is empty: left out of the mean downtime"


@dataclass(slots=True)
class Row:
    number: int
    asset: str
    event: str
    reading: float | None
    cost: float | None
    downtime: float | None
    component: str
    description: str
    start: datetime | None = None
    count: int = 1
    notes: list[Note] = field(default_factory=list)
    reason: Reason = Reason.NO_ASSET
    life: int | None = None
    age: float | None = None
    merged_into: int | None = None
