"""What a study may say about its log and about each asset's record."""

from datetime import date, time
from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from reliakit.validation import Settings

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Columns(Settings):
    """The log's column for each role. A role left out is guessed, and "" leaves it unfilled."""

    asset: str | list[str] | None = None
    age: str | None = None
    life: str | None = None
    last_good: str | None = None
    found_failed: str | None = None
    entry_age: str | None = None
    mode: str | None = None
    start: str | list[str] | None = None
    end: str | list[str] | None = None
    event: str | None = None
    count: str | None = None
    failures: str | None = None
    uptime: str | None = None
    cost: str | list[str] | None = None
    downtime: str | list[str] | None = None
    component: str | None = None
    description: str | list[str] | None = None
    quantity: str | None = None
    else_asset: str | None = None
    else_start: str | None = None


class Days(Settings):
    first_day: date
    last_day: date


class Calendar(Settings):
    """When the assets run. With no `day_starts`, a working day's hours are spread evenly round the clock."""

    hours_per_day: Annotated[float, Field(gt=0, le=24)] = 24
    day_starts: time | None = None
    weekdays: Annotated[list[Weekday], Field(min_length=1)] | None = None
    holidays: list[date] = Field(default_factory=list)
    shutdowns: list[Days] = Field(default_factory=list)


class Source(Settings):
    """Where the table is in a file. Each is found if it is not given."""

    sheet: str | list[str] | None = None
    header_row: NonNegativeInt | None = None
    encoding: str | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    hidden_rows: Literal["read", "skip"] | None = None


class Running(Source):
    """A table of the hours run on each day: in `file`, or on a sheet of the log's own workbook.

    Its own `downtime`, in hours, is only checked against the log's.
    """

    file: str | None = None
    start: str | list[str]
    hours: str
    downtime: str | None = None


Codes = dict[str, list[str | int]]


class Reading(Source):
    """How to read a log. docs/logs.md gives the meaning of each."""

    columns: Columns = Columns()
    decimal: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    clock_hours: Literal[12, 24] | None = None
    downtime_unit: Literal["hours", "minutes", "seconds", "days", "hh.mm", "mm:ss"] | None = None
    asset_per_table: bool = False
    fill_down: list[str] = Field(default_factory=list)

    keep: Codes = Field(default_factory=dict)
    drop: Codes = Field(default_factory=dict)
    leave_out: dict[str, list[int]] = Field(default_factory=dict)
    min_downtime: PositiveFloat | None = None
    events: dict[
        Literal["failure", "preventive", "renewal", "end", "suspension", "ignore"], list[str | int]
    ] = Field(default_factory=dict)
    components: Codes = Field(default_factory=dict)
    keywords: dict[str, list[str]] = Field(default_factory=dict)
    asset_names: Codes = Field(default_factory=dict)

    merge_same_age: bool | None = None
    merge_within: NonNegativeFloat | None = None
    keep_duplicates: bool = False
    meter_resets: Literal["new_meter", "renewal", "ignore"] | None = None
    max_bad_share: Annotated[float, Field(ge=0, le=1)] = 0.05

    in_order: bool | None = None
    first_day: date | None = None
    last_day: date | None = None
    calendar: Calendar | None = None
    running: Running | None = None
    unlogged: list[Days] = Field(default_factory=list)
    holes: Literal["unlogged", "running"] | None = None
    silent_assets: Literal["retired", "running"] | None = None
    late_assets: Literal["joined", "running"] | None = None
    open_stops: Literal["still_down", "until_next", "not_closed"] | None = None
    first_readings: Literal["from_new", "entry_age"] | None = None
    downtime_in: Literal["elapsed_hours", "working_hours"] | None = None
    reversed_times: Literal["exchanged", "as_written"] | None = None
    bursts: Literal["wear", "own_cause"] | None = None
    confirmed: list[str] = Field(default_factory=list)


class LogSettings(Reading):
    file: str | list[str]


class TableSettings(Source):
    file: str
    columns: dict[str, str] = Field(default_factory=dict)


class BlockSettings(Settings):
    """Subsystems or other blocks, of which `needed` must work: all of them, if it is not given."""

    members: Annotated[list[str], Field(min_length=2)]
    needed: PositiveInt | None = None


class AssetRecord(Settings):
    """Age is the meter reading less `meter_offset`; `entry_age` and `end_age` are ages, not readings.

    The others need dates: the day on which it was new, its last day (or false, if it is still in service),
    the day on which its record starts, the days that were not logged, and its own hours a day.
    """

    meter_offset: float = 0
    entry_age: NonNegativeFloat = 0
    end_age: PositiveFloat | None = None
    in_service: date | None = None
    retired: date | Literal[False] | None = None
    first_day: date | None = None
    unlogged: list[Days] = Field(default_factory=list)
    hours_per_day: Annotated[float, Field(gt=0, le=24)] | None = None
