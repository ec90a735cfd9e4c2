"""What a study may say about its log and about each asset's record."""

from datetime import date, time
from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from reliakit.validation import Settings

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Columns(Settings):
    """The log's column for each role. A role left out is looked for under its own name."""

    asset: str | None = None
    age: str | None = None
    life: str | None = None
    start: str | list[str] | None = None
    end: str | list[str] | None = None
    event: str | None = None
    count: str | None = None
    failures: str | None = None
    uptime: str | None = None
    cost: str | list[str] | None = None
    downtime: str | None = None
    component: str | None = None
    description: str | None = None


class Shutdown(Settings):
    first_day: date
    last_day: date


class Calendar(Settings):
    """When the assets run. With no `day_starts`, a working day's hours are spread evenly round the clock."""

    hours_per_day: Annotated[float, Field(gt=0, le=24)] = 24
    day_starts: time | None = None
    weekdays: Annotated[list[Weekday], Field(min_length=1)] | None = None
    holidays: list[date] = Field(default_factory=list)
    shutdowns: list[Shutdown] = Field(default_factory=list)


class Reading(Settings):
    """How to read a log. `first_day`, `last_day` and `calendar` are for a dated one."""

    columns: Columns = Columns()
    merge_same_age: bool | None = None
    in_order: bool | None = None
    first_day: date | None = None
    last_day: date | None = None
    calendar: Calendar | None = None


class LogSettings(Reading):
    file: str


class TableSettings(Settings):
    file: str
    columns: dict[str, str] = Field(default_factory=dict)


class BlockSettings(Settings):
    """Subsystems or other blocks, of which `needed` must work: all of them, if it is not given."""

    members: Annotated[list[str], Field(min_length=2)]
    needed: PositiveInt | None = None


class AssetRecord(Settings):
    """Age is the meter reading less `meter_offset`; `entry_age` and `end_age` are ages, not readings.

    `in_service` is for a dated log: the day on which the asset was new.
    """

    meter_offset: float = 0
    entry_age: NonNegativeFloat = 0
    end_age: PositiveFloat | None = None
    in_service: date | None = None
