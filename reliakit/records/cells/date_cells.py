"""One cell's date and time of day, as far as the cell alone can show them."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from reliakit.present.language import N_
from reliakit.records.cells.date_words import ZONES, is_weekday, month_named, plain
from reliakit.records.cells.numbers import EMPTY, Fault
from reliakit.records.files.sheet import Cell

DAY = timedelta(days=1)
NOT_A_DATE = Fault(N_("{cell} is not a date or time in any known spelling."))
_NOT_IN_ORDER = {
    "day_first": Fault(N_("{cell} is not written day first, as the rest are.")),
    "month_first": Fault(N_("{cell} is not written month first, as the rest are.")),
}

_DAYS = [
    re.compile(pattern + r"(?=$|[\st,]|[-/_]\d\d?:\d\d|(?<=\d{4}):\d\d:)")
    for pattern in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|er|o(?= ))?(?: de |[-/. ]*)(?P<name>[a-z]{3,10})"
        r"(?:\.? del? |[-/., ]*)(?P<year>\d{4}|\d\d)",
        r"(?P<name>[a-z]{3,10})[-/. ]*(?P<day>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<year>\d{4}|\d\d)",
        r"(?P<year>\d{4})[-/ ](?P<name>[a-z]{3,10})\.?[-/ ](?P<day>\d\d?)",
        r"(?P<year>(?:19|20|99)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?:[:.]| ?h ?)(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:[.,:]\d+)?))?"
    r"|(?= ?(?:[ap]\.? ?m|uhr)))(?: ?(?:uhr|hrs?|hs?)\.?)? ?(?:(?P<half>[ap])(?:\.? ?m)?\.?(?![a-z]))? ?"
    r"\(?(?P<zone>z|utc|wita|wib|msk|mes?z|[a-z]{2,3}t)? ?"
    r"(?:(?P<sign>[-+])(?P<ahead>\d\d?):?(?P<part>\d\d)?)?\)?"
)
_BEFORE_CLOCK = re.compile(r"^([t:/_]|-(?=\d)|,? ?((at|pukul|jam|um|a las?|as?|-) )?)")
_CLOCK_WORDS = {"noon": "12:00 pm", "12 noon": "12:00 pm", "midnight": "00:00", "12 midnight": "00:00"}
_WEEKDAY = re.compile(r"([a-z'-]{2,13})\.?,? (?:den |le )?(?=\D*\d+\D+\d)")
# A time that comes before the date, or before only its year.
_CLOCK_INSIDE = re.compile(
    r"([a-z]{3} \d\d? |)(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?: [a-z]{2,3}[tc])?),? (\d.{3,})"
)
_DAY_AND_CLOCK = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ T](\d.*)", re.ASCII)
_SERIAL_ZERO, _SERIALS, _LAST_SERIAL = datetime(1899, 12, 30), (18_000, 80_000), 2_958_465  # 1949 to 2119.
# The days that programs give to a time that has none, and how many days each has already counted.
_DAY_ZEROS = {_SERIAL_ZERO: 0, datetime(1899, 12, 31): 0, datetime(1900, 1, 1): 1, datetime(1970, 1, 1): 0}
_NEVER = {datetime(2099, 12, 31), datetime(2100, 1, 1), datetime(2100, 12, 31), datetime(2999, 1, 1)}
_NEVER |= {datetime(1753, 1, 1), datetime(2999, 12, 31), datetime(4712, 12, 31)}


class Moment(NamedTuple):
    """A day, a time of day or both; or neither, for a date that stands for none, such as 9999-12-31.

    `zone` is how far the clock is ahead of UTC, where the cell says, and `half` whether it has AM or PM.
    """

    day: datetime | None
    clock: timedelta | None
    zone: timedelta | None = None
    half: bool = False


class TwoWays(NamedTuple):
    """A date whose first two numbers are day and month in an order that the column must settle."""

    first: int
    second: int
    year: int
    dotted: bool
    short: bool


class Unsettled(NamedTuple):
    day: TwoWays
    rest: Moment


Parsed = Moment | Unsettled | Fault | None
NO_MOMENT = Moment(None, None)


def parse(cell: Cell) -> Parsed:
    if isinstance(cell, str):
        # Days and times repeat far more often than pairs of them, so each is worked out once.
        if found := _DAY_AND_CLOCK.fullmatch(cell):
            return _joined(_day(found[1])[0], _clock(found[2]))
        return None if cell.casefold() in EMPTY or cell == "00000000" else _text(plain(cell))
    if isinstance(cell, float):
        return _text(f"{cell:.3f}".removesuffix(".000")) if cell > 1e7 else _serial(cell)
    if isinstance(cell, timedelta):
        return Moment(None, cell) if timedelta(0) <= cell < 2 * DAY else NOT_A_DATE
    if isinstance(cell, time):
        return Moment(None, datetime.combine(_SERIAL_ZERO, cell.replace(tzinfo=None)) - _SERIAL_ZERO)
    return _typed(cell)


def _typed(cell: date) -> Parsed:
    day = _calendar_day(cell.year, cell.month, cell.day)
    if not isinstance(cell, datetime):
        return _joined(day, NO_MOMENT)
    clock = timedelta(0, 3600 * cell.hour + 60 * cell.minute + cell.second, cell.microsecond)
    return _joined(day, Moment(None, clock, cell.utcoffset()))


def _serial(number: float) -> Moment | Fault:
    if 0 <= number < 2:
        return Moment(None, timedelta(seconds=round(number * 86_400)))
    if not _SERIALS[0] < number < _SERIALS[1]:
        return NO_MOMENT if number // 1 == _LAST_SERIAL else NOT_A_DATE
    days, seconds = divmod(round(number * 86_400), 86_400)
    return Moment(_SERIAL_ZERO + timedelta(days=days), timedelta(seconds=seconds) if seconds else None)


def unix_seconds(number: float) -> float | None:
    """For a count of seconds or milliseconds since 1970 that falls from 2001 to 2033."""
    return next((number / scale for scale in (1, 1000) if 1e9 <= number / scale < 2e9), None)


def _text(text: str) -> Parsed:
    if re.fullmatch(r"\d{10}(\d{3})?(\.\d+)?", text) and (seconds := unix_seconds(float(text))):
        return _typed(datetime(1970, 1, 1) + timedelta(seconds=seconds))
    if re.fullmatch(r"\d{5}([.,]\d+)?|2958465", text):
        return _serial(float(text.replace(",", ".")))
    if re.fullmatch(r"(19|20)\d{10}(\d\d)?", text):
        text = f"{text[:8]} {text[8:]}"
    day, rest = _day(text)
    if day is NOT_A_DATE and (inside := _CLOCK_INSIDE.fullmatch(text)):
        day, rest = _day(f"{inside[1]}{inside[3]} {inside[2]}")
    if day is NOT_A_DATE and (named := _WEEKDAY.match(text)) and is_weekday(named[1]):
        return _text(text[named.end() :])
    return _clock(text) if day is NOT_A_DATE else _joined(day, _clock(rest) if rest else NO_MOMENT)


@lru_cache(2**15)
def _day(text: str) -> tuple[datetime | TwoWays | Fault | None, str]:
    """The day that the text begins with, and the rest of the text."""
    for pattern in _DAYS:
        if not (found := pattern.match(text)):
            continue
        parts, rest = found.groupdict(), _BEFORE_CLOCK.sub("", text[found.end() :])
        short = len(parts["year"]) == 2
        year = full_year(int(parts["year"])) if short else int(parts["year"])
        if "first" not in parts:
            month = month_named(parts["name"]) if "name" in parts else int(parts["month"])
            return NOT_A_DATE if month is None else _calendar_day(year, month, int(parts["day"])), rest
        first, second = int(parts["first"]), int(parts["second"])
        if first == second == 0 or not 1900 < year < 9999:
            return _calendar_day(year * bool(first), min(first, second), max(first, second)), rest
        return TwoWays(first, second, year, parts["mark"] == ".", short), rest
    return NOT_A_DATE, text


@lru_cache(2**17)
def _clock(text: str) -> Moment | Fault:
    text = re.sub(r"^(\d\d)(\d\d)(\d\d)?$", lambda found: ":".join(filter(None, found.groups())), plain(text))
    if not (found := _CLOCK.fullmatch(_CLOCK_WORDS.get(text, text))):
        return NOT_A_DATE
    hour, half = int(found["hour"]), found["half"]
    if hour > {"a": 12, "p": 23, None: 47}[half]:  # A night shift may count on past 24:00.
        return NOT_A_DATE
    clock = timedelta(
        hours=hour % 12 + 12 * (half == "p") if half else hour,
        minutes=int(found["minute"] or 0),
        seconds=float(re.sub("[,:]", ".", found["second"] or "0")),
    )
    zone = ZONES.get(found["zone"])
    if found["sign"]:
        zone = timedelta(hours=int(found["ahead"]), minutes=int(found["part"] or 0))
        zone *= -1 if found["sign"] == "-" else 1
    return Moment(None, clock, zone, bool(half))


def full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 70 else 1900)


def _calendar_day(year: int, month: int, day: int) -> datetime | Fault | None:
    if year in (0, 1, 9999) or (year, month, day) == (1900, 1, 0):
        return None
    try:
        return datetime(year, month, day)
    except ValueError:
        return Fault(N_("{cell} is not a day of the calendar."))


def _joined(day: datetime | TwoWays | Fault | None, rest: Moment | Fault) -> Moment | Unsettled | Fault:
    if isinstance(rest, Fault):
        return rest
    if isinstance(day, TwoWays):
        return Unsettled(day, rest)
    return on_day(day, rest)


def on_day(day: datetime | Fault | None, rest: Moment) -> Moment | Fault:
    if isinstance(day, Fault):
        return day
    if day is None or day in _NEVER:
        return NO_MOMENT
    if day in _DAY_ZEROS:
        return rest._replace(clock=_DAY_ZEROS[day] * DAY + (rest.clock or timedelta(0)))
    return Moment(day, rest.clock, rest.zone, rest.half)


@lru_cache(2**15)
def day_in(day: TwoWays, order: str) -> datetime | Fault | None:
    if order == "year_first":
        return _calendar_day(full_year(day.first), day.second, day.year % 100) if day.short else NOT_A_DATE
    of_month, month = (day.first, day.second) if order == "day_first" else (day.second, day.first)
    if month > 12 >= of_month:
        return _NOT_IN_ORDER[order]
    return _calendar_day(day.year, month, of_month)
