"""What each report came to, and the files that gather it: results.json and the CSV tables."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from reliakit import blocks
from reliakit.publish.document import Document
from reliakit.publish.files import write_whole


@dataclass(frozen=True)
class Result:
    """The outcome of one report; `asset` is None for the fleet's."""

    asset: str | None
    folder: str
    error: str | None = None
    cover: blocks.Cover | None = None
    finding: blocks.Finding | None = None
    cautions: tuple[blocks.Caution, ...] = ()
    values: dict[str, blocks.Value] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, asset: str | None, folder: str, document: Document, warnings: Sequence[str] = ()) -> "Result":
        cautions = tuple(document.cautions)
        return cls(
            asset, folder, None, document.cover, document.finding, cautions, document.values, tuple(warnings)
        )

    @property
    def status(self) -> str:
        return "ok" if self.error is None else "failed"

    @property
    def verdict(self) -> str | None:
        return self.finding.verdict if self.finding else None

    def as_json(self) -> dict[str, Any]:
        values = {name: value.model_dump() for name, value in self.values.items()}
        report = {"status": self.status, "folder": self.folder, "verdict": self.verdict, "values": values}
        return report if self.error is None else report | {"error": self.error}


def write_results(path: Path, results: Sequence[Result]) -> None:
    reports = {result.asset: result.as_json() for result in results}
    content = {"format": 1, "fleet": reports.pop(None, None), "assets": reports}
    write_whole(path, json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n")


def write_summary(path: Path, results: Sequence[Result]) -> None:
    """One line for each asset, with a column for each value and for the ends of its interval."""
    first = ["asset", "status", "verdict", "advice", "folder"]
    lines = []
    for result in results:
        if result.asset is None:
            continue
        advice = result.finding.advice if result.finding else result.error
        line: dict[str, object] = dict(
            zip(first, [result.asset, result.status, result.verdict, advice, result.folder], strict=True)
        )
        for name, value in result.values.items():
            line[name] = value.value
            if value.low is not None or value.high is not None:
                line |= {f"{name}.low": value.low, f"{name}.high": value.high}
        lines.append(line)
    columns = first + sorted({name for line in lines for name in line} - set(first))
    write_csv(path, pd.DataFrame(lines, columns=columns, dtype=object))


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: object) -> object:
        return (
            f"'{cell}"
            if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
            else cell
        )

    text = table.select_dtypes(exclude="number").columns
    safe = table.assign(
        **{name: pd.Series(map(inert, table[name]), table.index, dtype=object) for name in text}
    )
    write_whole(path, safe.to_csv(index=False, lineterminator="\r\n", float_format="%.15g"))
