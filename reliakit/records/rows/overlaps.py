"""An asset cannot be down twice at once. Where it often seems to be, its name or the unit is in doubt."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliakit.present.words import fixed, say
from reliakit.records.cells.durations import HOURS_IN
from reliakit.records.columns.profiles import Floats
from reliakit.records.columns.roles import Roles, column_names
from reliakit.records.doubts import Doubt, Option, in_full, listed_with
from reliakit.records.files.sheet import Sheet, text_of
from reliakit.records.ledger import Row
from reliakit.records.rows.gaps import names_nothing
from reliakit.records.settings import Reading
from reliakit.records.words.vocabulary import heading_of

Codes = NDArray[np.intp]
_PLACES = {"line", "fleet", "area", "location", "position", "tag"}
_NAMES = _PLACES | {"asset", "unit", "vehicle", "machine", "id", "code", "production"}
_SMALLER = {"days": "hours", "hours": "minutes", "minutes": "seconds"}
_FEWEST, _MUCH, _TOO_MUCH, _LEFT, _SHIFT = 8, 0.02, 0.2, 0.25, 8
_AT_ONCE = 0.02  # hours


class Downtimes:
    """A sheet's failures that have a start and a downtime. A date alone may mean any hour of its day."""

    def __init__(self, sheet: Sheet, roles: Roles, rows: list[Row], failures: list[int]) -> None:
        self.sheet, self.roles = sheet, roles
        self.at = [at for at in failures if rows[at].start and (rows[at].downtime or 0) > 0]
        if "asset" in roles.columns:
            nameless = set(filter(names_nothing, {rows[at].asset for at in self.at}))
            self.at = [at for at in self.at if rows[at].asset not in nameless] or self.at
        own = [rows[at] for at in self.at]
        self.hours = np.array([row.downtime for row in own], dtype=float)
        self.starts = pd.DatetimeIndex([row.start for row in own]).as_unit("s").asi8 / 3600
        self.spans = np.maximum(self.hours - 24 * np.array([row.length is None for row in own]), 0)
        self.names = [row.asset for row in own]
        self.assets = _coded(self.names)

    def _waits(self, assets: Codes) -> tuple[Floats, Floats]:
        """The hours from the end of its asset's earlier stops to each stop, and that stop's own."""
        apart = self.starts + assets * (np.ptp(self.starts) + self.spans.max() + 1)
        order = np.argsort(apart, kind="stable")
        ends = np.maximum.accumulate((apart + self.spans)[order])
        return apart[order][1:] - ends[:-1], self.spans[order][1:]

    def _clashes(self, assets: Codes) -> Floats:
        """The hours of each stop that an earlier one of its asset has already."""
        waits, spans = self._waits(assets)
        return np.asarray(np.clip(-waits, 0, spans))

    @property
    def fill_the_time(self) -> bool:
        """Whether the assets would be down most of the time, as they are if a log has every state."""
        if len(self.at) < 4 * _FEWEST or "asset" not in self.roles.columns:
            return False
        each = pd.DataFrame({"start": self.starts, "end": self.starts + self.hours}).groupby(self.assets)
        if np.median(np.bincount(self.assets)[self.assets]) < 2 * _FEWEST:
            return False
        watched = (each["end"].max() - each["start"].min()).sum()
        return bool(self.spans.sum() - self._clashes(self.assets).sum() > 0.8 * watched)

    def doubts(self, reading: Reading, unit: str) -> Iterator[Doubt]:
        """`unit` is that of the downtimes, if only their heading speaks for it."""
        if len(self.at) < _FEWEST:
            return
        if reading.merge_within is None and reading.merge_same_age is None:
            yield from self._continued()
        clashes = self._clashes(self.assets)
        share = clashes.sum() / self.hours.sum()
        if share < _MUCH or np.count_nonzero(clashes) < 3:
            return
        sign = say(
            "In {table}, {share}% of the downtime falls while the same asset is down already.",
            table=self.sheet.name,
            share=fixed(100 * share, 0),
        )
        # Several crews may well work on one machine at once, but not for days as a rule.
        if unit in _SMALLER and (share > 0.5 or (share > 0.1 and np.median(self.hours) > _SHIFT)):
            typical = np.median(self.hours) / HOURS_IN[unit]
            yield Doubt(
                "downtime_unit",
                say("Is the downtime in {taken}, or in {other}?", taken=say(unit), other=say(_SMALLER[unit])),
                " ".join([sign, say("A usual stop is logged as {length}.", length=in_full(typical, 3))]),
                Option(say("the downtime is in {units}", units=unit), {"log": {"downtime_unit": unit}}),
                Option(
                    say("the downtime is in {units}", units=_SMALLER[unit]),
                    {"log": {"downtime_unit": _SMALLER[unit]}},
                ),
                other_is_likelier=bool(share > 0.5 and "asset" in self.roles.columns),
            )
        unsure = "downtime" not in self.roles.columns and any(
            doubt.name == "end_column" for doubt in self.sheet.doubts
        )  # Several orders may well be open at once.
        if reading.columns.asset is None and not reading.asset_per_table and not unsure:
            yield from self._told_apart(clashes, share, sign)

    def _continued(self) -> Iterator[Doubt]:
        """A long stop is often cut into a row for each shift, day or stage of the repair."""
        waits, spans = self._waits(self.assets)
        count = np.count_nonzero((np.abs(waits) <= _AT_ONCE) & (spans > 10 * _AT_ONCE))
        if count > max(len(self.at) / 10, 2):
            yield Doubt(
                "continued_stops",
                say("Is a stop that begins as the last one ends a new failure?"),
                say(
                    "In {table}, {count:count} of {stops:#stop|stops} begin within a minute of the end of"
                    " their asset's last.",
                    table=self.sheet.name,
                    count=count,
                    stops=len(self.at),
                ),
                Option(say("each is a failure")),
                Option(say("they are one failure, if of one component"), {"log": {"merge_within": _AT_ONCE}}),
            )

    def _told_apart(self, clashes: Floats, share: float, sign: str) -> Iterator[Doubt]:
        """Of the columns that end most clashes, the best proven, and of equals the one with fewest assets."""
        sheet, asset = self.sheet, self.roles.columns.get("asset", [])
        used = {position for positions in self.roles.columns.values() for position in positions}
        kinds = bool(asset) and sum(not re.search(r"\d", each) for each in self.names) > len(self.names) / 2
        found = []
        for position, heading in enumerate(map(heading_of, sheet.header)):
            if position in used or not heading.letters or not heading.senses <= _NAMES:
                continue
            cells = [sheet.columns[position][at] for at in self.at]
            names, own = set(cells), _coded(cells)
            if len(names) > 0.8 * len(cells) or cells.count("") > 0.1 * len(cells) or not _are_names(names):
                continue
            joined = _coded(self.assets * len(cells) + own)
            left = self._clashes(joined)
            if left.sum() <= _LEFT * clashes.sum():
                # Any column with many values ends clashes, so it is set against its own cells shuffled.
                shuffled = _coded(self.assets * len(cells) + np.random.default_rng(0).permutation(own))
                by_chance = np.count_nonzero(self._clashes(shuffled))
                proven = np.count_nonzero(left) < _LEFT * by_chance and by_chance >= 5
                if proven or (share > 0.05 and (kinds or not asset or heading.senses & _PLACES)):
                    rank = not proven, not heading.senses & _PLACES, round(left.sum() / clashes.sum(), 1)
                    found.append((*rank, joined.max(), position, own.max()))
        taken = column_names(sheet, asset)
        if not found:
            if kinds and share > _TOO_MUCH:
                several = Option(say("one name stands for several machines"))
                question = say("Which column names the machine?")
                yield Doubt("asset_column", question, sign, _naming(taken), several, share=share)
            return
        unproven, no_place, _, count, position, alone = min(found)
        (name,) = column_names(sheet, [position])
        other = [name, *taken] if count > alone else [name]
        yield Doubt(
            "asset_column",
            say("Which column names the machine?"),
            " ".join([sign, say('Hardly any would if "{column}" told the assets apart.', column=name)]),
            _naming(taken),
            _naming(other),
            other_is_likelier=kinds or not (unproven and no_place),
        )


def _coded(labels: Sequence[Any] | Codes) -> Codes:
    return np.asarray(pd.factorize(np.asarray(labels, dtype=object if isinstance(labels, list) else None))[0])


def _are_names(cells: set[Any]) -> bool:
    """Short texts or whole numbers, and not measurements, dates or remarks."""
    return all(
        cell.is_integer() if isinstance(cell, float) else isinstance(cell, str) for cell in cells
    ) and not any(re.fullmatch(r".{80,}|-?\d+[.,]\d*[1-9]|.*\d:\d\d.*", text_of(cell)) for cell in cells)


def _naming(names: list[str]) -> Option:
    words = (
        say("{column} names the machine", column=listed_with(f'"{name}"' for name in names))
        if names
        else say("no column names the machine")
    )
    return Option(words, {"log": {"columns": {"asset": names if names[1:] else "".join(names)}}})
