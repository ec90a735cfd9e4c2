"""The one rule that turns the weights of a role's candidates into a choice, and a doubt if there is one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from reliakit.present.language import N_
from reliakit.present.words import say
from reliakit.records.columns.profiles import Column
from reliakit.records.doubts import Doubt, Option, listed_with

# A candidate is taken without doubt from SURE, and with one from LIKELY. Below that it is only asked about.
SURE, LIKELY, POSSIBLE = 4.0, 2.0, 1.0

_ASKED = {
    "asset": (
        N_("Which column names the machine?"),
        N_("{column} names the machine"),
        N_("no column names the machine"),
    ),
    "age": (
        N_("Which column is the meter reading?"),
        N_("{column} is the meter reading"),
        N_("no column is the meter reading"),
    ),
    "life": (
        N_("Which column has the lives?"),
        N_("{column} is how long each part lasted"),
        N_("no column is how long each part lasted"),
    ),
    "start": (
        N_("Which column says when each stop began?"),
        N_("{column} says when each stop began"),
        N_("no column says when each stop began"),
    ),
    "end": (
        N_("Which column says when each stop ended?"),
        N_("{column} says when each stop ended"),
        N_("no column says when each stop ended"),
    ),
    "event": (
        N_("Which column tells failures from other work?"),
        N_("{column} tells failures from other work"),
        N_("no column tells failures from other work"),
    ),
    "count": (
        N_("Which column counts the parts?"),
        N_("{column} counts the parts"),
        N_("no column counts the parts"),
    ),
    "failures": (
        N_("Which column counts the failures?"),
        N_("{column} counts the failures"),
        N_("no column counts the failures"),
    ),
    "uptime": (
        N_("Which column is the running time?"),
        N_("{column} is the running time"),
        N_("no column is the running time"),
    ),
    "cost": (N_("Which column is the cost?"), N_("{column} is the cost"), N_("no column is the cost")),
    "quantity": (
        N_("Which column is the quantity that the cost is multiplied by?"),
        N_("the cost is multiplied by {column}"),
        N_("the cost is the whole cost of its row"),
    ),
    "downtime": (
        N_("Which column is the downtime?"),
        N_("{column} is the downtime"),
        N_("no column is the downtime"),
    ),
    "component": (
        N_("Which column says what failed?"),
        N_("{column} says what failed"),
        N_("no column says what failed"),
    ),
}


@dataclass(frozen=True)
class Candidate:
    """One way to fill a role."""

    columns: tuple[Column, ...]
    weight: float

    @property
    def words(self) -> str:
        return listed_with(f'"{column.name}"' for column in self.columns)

    @property
    def shown(self) -> str:
        return listed_with(f'"{column.name}" ({", ".join(column.samples[:2])})' for column in self.columns)

    def option(self, role: str, *, samples: bool = False) -> Option:
        names = [column.name for column in self.columns]
        return Option(
            say(_ASKED[role][1], column=self.shown if samples else self.words),
            {"log": {"columns": {role: names if len(names) > 1 else names[0]}}},
        )


@dataclass(frozen=True)
class Choice:
    columns: tuple[Column, ...] = ()
    weight: float = 0
    doubt: Doubt | None = None


def same_cells(taken: Candidate, other: Candidate) -> bool:
    return [column.labels for column in taken.columns] == [column.labels for column in other.columns]


def choose(
    role: str,
    candidates: Iterable[Candidate],
    same: Callable[[Candidate, Candidate], bool] = same_cells,
    margin: float = 1,
) -> Choice:
    """The heaviest, or the first of equals. One within `margin` of it is a rival, unless it is the `same`."""
    ranked = sorted((each for each in candidates if each.weight >= POSSIBLE), key=lambda each: -each.weight)
    if not ranked:
        return Choice()
    best, question = ranked[0], say(_ASKED[role][0])
    without = Option(say(_ASKED[role][2]), {"log": {"columns": {role: ""}}})

    def doubt(message: str, taken: Option, other: Option, rival: str = "") -> Doubt:
        sign = say(message, table=best.columns[0].sheet.name, column=best.shown, other=rival)
        return Doubt(f"{role}_column", question, sign, taken, other)

    if best.weight < LIKELY:
        sign = N_("In {table}, {column} could be it, and is not used.")
        return Choice(doubt=doubt(sign, without, best.option(role)))
    # Whether there is an end at all matters more than which of two unlikely ones it is.
    for rival in ranked[1:] if best.weight >= SURE or role != "end" else []:
        if best.weight - rival.weight < margin and not same(best, rival):
            sign = N_("In {table}, {column} is taken, but it could be {other}.")
            return Choice(
                best.columns, best.weight, doubt(sign, best.option(role), rival.option(role), rival.shown)
            )
    if best.weight < SURE:
        sign = N_("In {table}, {column} is taken for it, though the heading does not say so.")
        return Choice(best.columns, best.weight, doubt(sign, best.option(role), without))
    return Choice(best.columns, best.weight)
