"""What a log leaves unsure: two readings, and the lines of a study that settle on each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from typing import Any

import tomlkit

from reliakit.errors import InputError
from reliakit.present.language import language
from reliakit.present.words import fixed, in_force, say

Setting = Mapping[str, Any]
"""A part of a study, nested as its TOML is: {"log": {"keep": {"Status": ["Stop"]}}}."""


@dataclass(frozen=True)
class Option:
    """One reading. `words` completes "If …", and a study with the `setting` is read that way."""

    words: str
    setting: Setting | None = None

    @property
    def lines(self) -> str:
        return as_lines(self.setting) if self.setting else ""

    @property
    def in_prose(self) -> str:
        lines = (
            say("under {heading}:", heading=line) if line.startswith("[") else f"{line};"
            for line in self.lines.split("\n")
        )
        return " ".join(lines).removesuffix(";")


@dataclass(frozen=True, eq=False)
class Doubt:
    """A `question` that the log raises by some `sign`. The figures follow the reading that is `taken`.

    A report works out its answer under the `other` reading by reading the log again with that setting.
    Where only a corrected file could give that reading it has no setting, and `rows`, by table and number,
    are what is at stake, or else a `share` of the figures.
    `assets` are those that the doubt is about; with none, it is about all.
    Listing its `name` in `confirmed` ends any doubt, so `taken` needs no setting of its own.
    One that was `gathered` has `parts`, which put it to each asset. Any `more` readings are only offered.
    """

    name: str
    question: str
    sign: str
    taken: Option
    other: Option
    assets: frozenset[str] = frozenset()
    rows: frozenset[tuple[str, int]] = frozenset()
    other_is_likelier: bool = False
    share: float | None = None
    parts: tuple["Doubt", ...] = ()
    more: tuple[Option, ...] = ()

    @property
    def text(self) -> str:
        return f"{self.question} {self.sign}"

    @property
    def setting(self) -> str:
        """The lines for the likelier reading."""
        return (self.other.lines if self.other_is_likelier else "") or self.taken.lines

    def concerns(self, asset: str | None) -> bool:
        return asset is None or not self.assets or asset in self.assets

    def put_to(self, asset: str | None) -> "Doubt":
        """As that asset's report asks it."""
        return next((part for part in self.parts if asset in part.assets), self)

    def under(self, table: str) -> "Doubt":
        """For another table of the study that has the keys of [log]."""
        taken, other, *more = (
            Option(each.words, {table: each.setting["log"]})
            if each.setting and "log" in each.setting
            else each
            for each in (self.taken, self.other, *self.more)
        )
        parts = tuple(part.under(table) for part in self.parts)
        return replace(self, taken=taken, other=other, more=tuple(more), parts=parts)

    def __str__(self) -> str:
        ways = [
            say("If {so}, put {lines}", so=option.words, lines=option.in_prose)
            if option.setting
            else say("If {so}, correct the log.", so=option.words)
            for option in (self.taken, self.other, *self.more)
        ]
        return "\n  ".join([self.text, *ways])


class Unsure(InputError):
    """A refusal that one of the `options` lifts, the likeliest first. `reliakit init` asks it as a question.

    Each option's `words` name it, with sample values where they help. Its lines must be safe to paste.
    """

    def __init__(self, problem: str, question: str = "", options: Sequence[Option] = ()) -> None:
        offers = [f"# {option.words}\n{option.lines}" for option in options]
        lead = "Put one of these in the study:" if len(offers) > 1 else "Put this in the study:"
        super().__init__("\n".join([problem, f"{question} {lead}", *offers]) if offers else problem)
        self.problem, self.question, self.options = problem, question, tuple(options)


def unsettled(doubts: Iterable[Doubt], confirmed: list[str]) -> tuple[Doubt, ...]:
    """Those that the study has not confirmed, each once, and each with a way to confirm it."""

    def confirmable(doubt: Doubt) -> Doubt:
        setting = doubt.taken.setting or {"log": {"confirmed": [*confirmed, doubt.name]}}
        return replace(
            doubt, taken=Option(doubt.taken.words, setting), parts=tuple(map(confirmable, doubt.parts))
        )

    return tuple({doubt.text: confirmable(doubt) for doubt in doubts if doubt.name not in confirmed}.values())


def gathered(parts: Sequence[Doubt], question: str, sign: str, taken: Option, other: Option) -> list[Doubt]:
    """One doubt for the same about several assets, whose names stand for {assets} in the two messages.

    It has the parts' own lines if they are few, or if the option has none for the whole log.
    """
    if len(parts) < 2:
        return list(parts)
    assets = sorted(asset for part in parts for asset in part.assets)
    listed = in_force().names(assets, 4)

    def option(whole: Option, each: list[Option]) -> Option:
        if whole.setting and len(parts) > 3:
            return whole
        settings: list[Setting] = [own.setting or {} for own in each]
        return Option(whole.words, reduce(merged, settings) or None)

    return [
        replace(
            parts[0],
            question=say(question, assets=listed),
            sign=say(sign, assets=listed),
            taken=option(taken, [part.taken for part in parts]),
            other=option(other, [part.other for part in parts]),
            assets=frozenset(assets),
            parts=tuple(parts),
        )
    ]


def in_full(value: float, digits: int = 10) -> str:
    """A figure from the log, with no zeros added and none of its first `digits` lost."""
    return language().digits(f"{Decimal(f'{value:.{digits}g}'):f}")


def length_of(hours: float) -> str:
    if hours < 1:
        return say("{minutes} min", minutes=in_full(60 * hours, 3))
    return say("{hours} h", hours=fixed(hours, 0) if hours >= 100 else in_full(hours, 3))


def listed_and(names: Iterable[str]) -> str:
    """Each in quotes and in full."""
    quoted = (f'"{name}"' for name in names)
    return reduce(lambda others, last: say("{others} and {last}", others=others, last=last), quoted)


def listed_with(columns: Iterable[str]) -> str:
    """Columns that are read as one."""
    return reduce(lambda one, other: say("{column} with {other}", column=one, other=other), columns)


def merged(base: Setting, setting: Setting) -> dict[str, Any]:
    """Tables are joined, and any other value is replaced."""
    return dict(base) | {
        key: merged(base[key], value)
        if isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        else value
        for key, value in setting.items()
    }


def as_lines(setting: Setting, table: tuple[str, ...] = ()) -> str:
    """Valid TOML, with each key on one line under the heading of its table."""
    tables = {key: value for key, value in setting.items() if isinstance(value, Mapping) and value}
    own = [
        f"{tomlkit.key(key).as_string()} = {_inline(value).as_string()}"
        for key, value in setting.items()
        if key not in tables
    ]
    heading = [f"[{'.'.join(tomlkit.key(key).as_string() for key in table)}]"] * bool(own and table)
    return "\n".join([*heading, *own, *(as_lines(value, (*table, key)) for key, value in tables.items())])


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return tomlkit.item(value)
