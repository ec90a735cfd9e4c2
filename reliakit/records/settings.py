"""What a study may say about its log and about each asset's record."""

from pydantic import NonNegativeFloat, PositiveFloat

from reliakit.validation import Settings


class Columns(Settings):
    """The log's column for each role. A role left out is looked for under its own name."""

    asset: str | None = None
    age: str | None = None
    event: str | None = None
    cost: str | list[str] | None = None
    downtime: str | None = None
    component: str | None = None
    description: str | None = None


class LogSettings(Settings):
    file: str
    columns: Columns = Columns()
    merge_same_age: bool | None = None


class AssetRecord(Settings):
    """Age is the meter reading less `meter_offset`; the other two are ages, not readings."""

    meter_offset: float = 0
    entry_age: NonNegativeFloat = 0
    end_age: PositiveFloat | None = None
