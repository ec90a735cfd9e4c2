"""When the assets run: proposed from the days and hours on which stops begin, and asked in one line."""

import re
from datetime import time
from typing import Any, get_args

import numpy as np
import pandas as pd

from reliakit.cli.init.answers import Answers
from reliakit.cli.init.draft import Decision, Draft
from reliakit.errors import InputError
from reliakit.records.settings import Weekday

_DAYS: tuple[str, ...] = get_args(Weekday)
_HOW = "Answers look like:  Mon-Fri 06:00-22:00  or  Mon-Sat 16  or  always"
_CLOCK = r"([01]?\d|2[0-4])(?::([0-5]\d))?"
# With fewer days, a weekday or a shift could have no stop by chance.
_FEWEST_DAYS, _STRAY_SHARE, _SHORTEST_NIGHT = 30, 0.01, 6


def ask_hours(draft: Draft, answers: Answers) -> None:
    log = draft.log
    if log is None or log.kind != "dated" or draft.reading.calendar or draft.reading.running:
        return
    likely, evidence = _proposed(log.repairs.dropna(subset="start"))
    question = "When do the assets run?"
    answers.tell(question, heading=True)
    answers.tell(f"{evidence}\n{_HOW}")
    calendar = answers.ask("Working time", likely, calendar_of)
    note = question if answers.present else f"{question} {evidence} With no calendar, all day every day."
    draft.decide(
        Decision(question, note, {"log": {"calendar": calendar}}, answers.present),
        read=answers.present or likely != "always",
    )


def _proposed(failures: pd.DataFrame) -> tuple[str, str]:
    """An answer, and the evidence for it."""
    starts = failures["start"]
    days = starts.dt.normalize().drop_duplicates()
    if len(days) < _FEWEST_DAYS:
        return "always", "The log has failures on too few days to show it."
    counts = np.bincount(starts.dt.day_of_week, minlength=7)
    worked = [day for day, count in zip(_DAYS, counts, strict=True) if count > _STRAY_SHARE * len(starts)]
    week = ",".join(worked)
    if len(worked) > 2 and week in ",".join(_DAYS):
        week = f"{worked[0]}-{worked[-1]}"
    parts = [week] * (len(worked) < 7) + _shift(starts, failures["length"])
    if not parts:
        return "always", "No weekday or hour is free of failures."
    return " ".join(parts), f"Nearly all failures begin within {' '.join(parts)}."


def _shift(starts: pd.Series, lengths: pd.Series) -> list[str]:
    """The hours outside the longest run in which hardly a stop begins or ends. Dates alone have one time."""
    if starts.dt.time.value_counts().iloc[0] > len(starts) / 2:
        return []
    ends = (starts.dt.hour + (starts.dt.minute - 1) / 60 + lengths[lengths > 0]).dropna() % 24
    counts = np.tile(np.bincount([*starts.dt.hour, *ends.astype(int)], minlength=24), 2)
    for length in range(20, _SHORTEST_NIGHT - 1, -1):
        stops, first = min((counts[hour : hour + length].sum(), hour) for hour in range(24))
        if stops <= _STRAY_SHARE * len(starts):
            return [f"{(first + length) % 24:02}:00-{first:02}:00"]
    return []


def calendar_of(text: str) -> dict[str, Any]:
    """The lines of [log.calendar] for an answer."""
    calendar: dict[str, Any] = {"hours_per_day": 24}
    weekdays: list[str] = []
    tight = re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", text.casefold().strip("` "))
    for part in [] if tight in ("always", "24/7") else re.split(r"[\s,]+", tight):
        if found := re.fullmatch(f"{_CLOCK}-{_CLOCK}", part):
            hour, minute, last_hour, last_minute = (int(each or 0) for each in found.groups())
            minutes = (60 * (last_hour - hour) + last_minute - minute) % 1440 or 1440
            calendar = {"hours_per_day": _number(minutes / 60), "day_starts": time(hour % 24, minute)}
        elif re.fullmatch(r"\d+(\.\d+)?h?", part) and 0 < float(part.rstrip("h")) <= 24:
            calendar = {"hours_per_day": _number(float(part.rstrip("h")))}
        elif part not in ("h", "hours"):
            weekdays += _days_of(part)
    return calendar | {"weekdays": [day for day in _DAYS if day in weekdays or not weekdays]}


def _days_of(part: str) -> list[str]:
    names = [name[:3].title() for name in part.split("-")]
    if len(names) > 2 or not set(names) <= set(_DAYS):
        raise InputError(f'"{part}" is neither days nor hours.\n{_HOW}')
    first, last = _DAYS.index(names[0]), _DAYS.index(names[-1])
    return list((_DAYS * 2)[first : first + (last - first) % 7 + 1])


def _number(hours: float) -> float:
    return int(hours) if hours.is_integer() else round(hours, 4)
