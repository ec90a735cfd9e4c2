"""Where a report's sections write: each block becomes a cell output that any notebook viewer can show."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reliakit import blocks
from reliakit.present import cells, tables
from reliakit.present.cells import show
from reliakit.present.figures import figure_block
from reliakit.present.language import N_
from reliakit.present.words import Words
from reliakit.records.doubts import Doubt
from reliakit.stats.estimate import Estimate
from reliakit.study.inputs import Inputs

VERDICT_LABELS = {
    "act_at": N_("Act at the advised age"),
    "beyond_data": N_("Wears, but acting sooner does not pay"),
    "no_wear_out": N_("Wear-out not shown"),
    "too_few_failures": N_("Too few failures"),
}
NOTHING_YET = N_("Nothing can be estimated yet, so this neither supports nor questions present practice.")


@dataclass(frozen=True)
class Page:
    """Messages take their fields as keywords, as `Words.say` does.

    `facts` are what earlier sections add to the report's line in the index, and `with_advice` the cautions
    to show only if there is advice. `doubts` is the report's one list, with whether each holds it.
    """

    given: Inputs
    words: Words
    facts: dict[str, str] = field(default_factory=dict)
    with_advice: list[blocks.Caution] = field(default_factory=list)
    doubts: dict[Doubt, bool] = field(default_factory=dict)

    def heading(self, text: str) -> None:
        """For a section that only some reports have.

        It is Markdown, so it must hold no text of the user's.
        """
        text = self.words.say(text)
        cells.display({"text/markdown": f"## {text}", "text/plain": text})

    def text(self, message: str, /, **fields: Any) -> None:
        show(blocks.Text(text=self.words.say(message, **fields)))

    def caution(self, rank: int, message: str, /, **fields: Any) -> None:
        show(blocks.Caution(rank=rank, text=self.words.say(message, **fields)))

    def draw(
        self, drawn: Any, caption: str | None = None, *, alt: str | None = None, lead: bool = False
    ) -> None:
        """Axes or a figure. Those with nothing drawn on them are left out."""
        if block := figure_block(drawn, caption, alt, lead=lead):
            show(block)

    def tabulate(self, table: pd.DataFrame | pd.Series, caption: str | None = None, **options: Any) -> None:
        """A table with no row or no column is left out."""
        if len(table) and (block := tables.table_block(table, caption, **options)).columns:
            show(block)

    def values(self, values: dict[str, blocks.Value]) -> None:
        show(blocks.Values(values=values))


Says = dict[type | str, Callable[..., None]]
"""What says a result, by its type; or its refusal, by the name of the function that refused."""


def stored(page: Page) -> tuple[blocks.Doubt, ...]:
    asked = {doubt.put_to(page.given.asset): holds for doubt, holds in page.doubts.items()}
    return tuple(
        blocks.Doubt(text=doubt.text, setting=doubt.setting, holds=holds)
        for doubt, holds in sorted(asked.items(), key=lambda pair: not pair[1])
    )


class KeyFigures:
    """Candidates for the first page, in order of importance."""

    def __init__(self, words: Words, fields: Mapping[str, Any]) -> None:
        self._words, self._fields = words, fields
        self._figures: list[blocks.KeyFigure] = []

    def add(self, label: str, figure: str, note: str, /, **more: Any) -> None:
        """The first field of `figure` is the number that a doubt may move."""
        fields = {**self._fields, **more}
        number = next((fields.get(name) for _, name, _, _ in self._words.parse(figure) if name), None)
        label, figure, note = (self._words.say(message, **fields) for message in (label, figure, note))
        known = value(number).value if isinstance(number, Estimate | float | int) else None
        self._figures.append(blocks.KeyFigure(label=label, value=figure, note=note, number=known))

    def first(self) -> tuple[blocks.KeyFigure, ...]:
        return tuple(self._figures[:6])


def value(
    figure: Estimate | float | None, unit: str | None = None, method: str | None = None
) -> blocks.Value:
    """A figure for results.json, with None for whatever is not finite."""

    def finite(end: float | None) -> float | None:
        return end if end is not None and math.isfinite(end) else None

    if not isinstance(figure, Estimate):
        return blocks.Value(value=finite(figure), unit=unit or None, method=method)
    return blocks.Value(
        value=finite(figure.value),
        low=finite(figure.low),
        high=finite(figure.high),
        unit=unit or None,
        method=method or figure.method,
    )
