"""Gives out the roles in turn, the surest first, so that no column plays two."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from reliakit.errors import InputError
from reliakit.records.columns import amounts, labels
from reliakit.records.columns.assets import find_asset
from reliakit.records.columns.choices import SURE, Candidate, Choice, choose
from reliakit.records.columns.hour_tables import refuse_table_of_hours
from reliakit.records.columns.profiles import Column
from reliakit.records.columns.times import Times, doubt_start, find_times
from reliakit.records.doubts import Option, Unsure
from reliakit.records.words.vocabulary import OWN_NAME

# The roles that say when each row happened, and what goes with each. The first that is named, or else found,
# decides the log's kind.
_CLOCKS = {
    "age": {"age", "start", "end"},
    "life": {"life", "count"},
    "start": {"start", "end"},
    "uptime": {"uptime", "failures"},
}
_MEASURES = "meter|age|life|distance|hours|hour|days|time|duration"
_MOST_OFFERED = 6


@dataclass
class Casting:
    """`named` has the columns that the study gives each role, which may be none."""

    columns: list[Column]
    named: dict[str, list[Column]]
    asset_per_table: bool
    choices: dict[str, Choice] = field(default_factory=dict)
    unit: Column | None = None

    def has(self, role: str) -> bool:
        return bool(self.choices.get(role, Choice()).columns)

    def cast(self) -> str:
        """Fills `choices`, and returns the role that is the log's clock."""
        self.unit = labels.find_unit(self.columns)
        self.choices = {role: Choice(tuple(columns), OWN_NAME) for role, columns in self.named.items()}
        times = find_times(self._free(), self.named.get("start"), self.named.get("end"))
        self.choices |= {"start": times.start, "end": times.end}
        self._give("event", labels.find_event)
        self._give(
            "asset", lambda free: self._asset(free, repeats=self.has("start") and not self.has("life"))
        )
        self._give("age", lambda free: amounts.find_meter(free, times, self.choices["asset"].columns))
        self._give("uptime", self._by_heading("uptime"))
        clock = self._clock()
        for role in set().union(*_CLOCKS.values()) - _CLOCKS[clock]:
            if (role, clock) != ("age", "start") or self.has(role) or "start" in self.named:
                self.choices.pop(role, None)  # All but the doubt about a meter that was passed over.
        if clock == "age" and times.start.weight < 3:  # Such as the day on which it was installed.
            self.choices |= {"start": Choice(), "end": Choice()}
        for role in _CLOCKS[clock] & {"count", "failures"}:
            self._give(role, self._by_heading(role))
        self._give("cost", amounts.find_cost)
        cost, stated = self.choices["cost"].columns, "cost" in self.named
        self._give("quantity", lambda free: amounts.find_quantity(free, cost, stated=stated))
        self._downtime(times if self.has("start") else Times(Choice(), Choice()))
        self._give("component", labels.find_component)
        self._give("description", labels.find_description)
        self._check(clock, times)
        return clock

    def _free(self) -> list[Column]:
        taken = {self.unit, *(column for choice in self.choices.values() for column in choice.columns)}
        return [column for column in self.columns if column.name and column not in taken]

    def _give(self, role: str, find: Callable[[list[Column]], Choice]) -> None:
        if role not in self.named:
            self.choices[role] = find(self._free())

    def _by_heading(self, role: str) -> Callable[[list[Column]], Choice]:
        def find(free: list[Column]) -> Choice:
            weighed = [Candidate((column,), column.weight(role, "numbers")) for column in free]
            return choose(role, [each for each in weighed if each.weight > 7])

        return find

    def _asset(self, free: list[Column], *, repeats: bool) -> Choice:
        choice = find_asset(free, repeats=repeats)
        return Choice() if self.asset_per_table and choice.weight < 7 else choice

    def _clock(self) -> str:
        named = (
            role for role in _CLOCKS if self.named.get(role) and not (role == "start" and self.has("age"))
        )
        clock = next(named, None) or next(filter(self.has, _CLOCKS), None)
        if clock is None:
            raise self._no_clock()
        return clock

    def _downtime(self, times: Times) -> None:
        self._give("downtime", lambda free: amounts.find_downtime(free, times))
        if self.choices["downtime"].weight >= SURE and self.has("downtime") and times.end.weight < SURE:
            self.choices["end"] = Choice()  # The downtime is known, so an unsure end is not needed.
        if self.has("start") and not times.start.doubt:
            doubt = doubt_start(times, by_clock=self.has("end") and not self.has("downtime"))
            self.choices["start"] = replace(times.start, doubt=doubt)

    def _check(self, clock: str, times: Times) -> None:
        name = self.columns[0].sheet.name
        if self.named.get("count") and clock != "life":
            raise InputError(
                "[log.columns]: `count` is for a list of lives. Name the times as `life`, or remove `count`."
            )
        if clock == "uptime" and not self.has("failures"):
            raise Unsure(
                f"{name} has uptime but no count of failures. Name that column as `failures` under"
                " [log.columns].",
                "Which column counts the failures?",
                self._offers(("failures",)),
            )
        by_day = not times.timed and not self.has("end")
        if clock == "start" and "start" not in self.named and by_day and times.hours is not None:
            chosen = {role: choice.columns for role, choice in self.choices.items()}
            refuse_table_of_hours(self.columns, times.hours, chosen)
        choice = self.choices[clock]
        if choice.doubt and choice.weight == OWN_NAME:
            ways = [choice.doubt.taken, choice.doubt.other]
            raise Unsure(f"{name} has more than one column named `{clock}`.", choice.doubt.question, ways)

    def _offers(self, roles: tuple[str, ...]) -> list[Option]:
        numbers = [column for column in self._free() if column.holds == "numbers"]
        numbers = [
            each for each in numbers if each.heading.has(_MEASURES) or not each.heading.has("id|code|year")
        ]
        numbers.sort(key=lambda column: not column.heading.has(_MEASURES))
        offers = [Candidate((column,), 0).option(role, samples=True) for column in numbers for role in roles]
        return offers[:_MOST_OFFERED]

    def _no_clock(self) -> Unsure:
        sheet = self.columns[0].sheet
        return Unsure(
            f"{sheet.name} has no column that is known as a meter reading or a date. Row {sheet.header_row}"
            f" has: {', '.join(filter(None, sheet.header))[:600]}.\nName one under [log.columns], as in age ="
            ' "HM", start = "Date" or, for separate lives, life = "Hours"; or give `header_row` under [log].'
            + "\nFor a plain list of times to failure, make the first line `life`."
            * (len(sheet.header) <= 2),
            "Which column says when each failure came?",
            self._offers(("life", "age")),
        )
