"""The index page of a run."""

from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from reliakit import bundled
from reliakit.publish.files import write_whole
from reliakit.publish.results import Result


def write_index(path: Path, title: str, results: Sequence[Result]) -> None:
    """Failed reports come first, then the assets in the order that their findings ask for."""
    assets = [result for result in results if result.asset is not None]
    assets.sort(key=lambda result: (result.error is None, result.finding.order if result.finding else ()))
    environment = Environment(
        loader=FileSystemLoader(bundled.LAYOUTS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("index.html.j2").render(
        title=title,
        fleet=next((result for result in results if result.asset is None), None),
        assets=assets,
        facts=list(
            dict.fromkeys(label for result in assets if result.finding for label in result.finding.facts)
        ),
        failed=sum(result.error is not None for result in results),
    )
    write_whole(path, page)
