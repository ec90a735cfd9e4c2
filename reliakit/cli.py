"""The commands. Heavy imports wait inside them, so that `--help` and `templates` answer at once."""

import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table

from reliakit import bundled
from reliakit.errors import InputError, suggest

if TYPE_CHECKING:
    from reliakit.publish.batch import Plan

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

# Without markup, so that a user's [brackets] are printed as typed.
_out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
_err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

_Jobs = Annotated[
    int | None, typer.Option(min=1, help="Reports to make at once.", show_default="one for each core")
]


def _print_version(asked: bool) -> None:
    if asked:
        from reliakit import __version__

        _out.print(f"reliakit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Maintenance reliability reports from a failure log: notebook, HTML and PDF for every asset."""


@app.command()
def demo(
    template: Annotated[str | None, typer.Argument(help="One template.", show_default="all")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Each run goes in DIR/<template>.")] = Path(
        "reports/demo"
    ),
    jobs: _Jobs = None,
) -> None:
    """Run the bundled examples."""
    names = bundled.template_names()
    if template is not None and template not in names:
        raise InputError(f'There is no example "{template}". {suggest(template, names)}')
    from reliakit.publish.batch import plan_run
    from reliakit.study import load_study

    plans = {
        name: plan_run(load_study(bundled.example_study(name)))
        for name in ([template] if template else names)
    }
    finished = [_carry_out(plan, out / name, jobs) for name, plan in plans.items()]
    raise typer.Exit(0 if all(finished) else 1)


# Typer has no repeatable option with two values, so `-p NAME VALUE` is taken out before it parses.
@app.command(
    epilog="-p NAME VALUE sets a template parameter for every report, over the study's. It can be repeated."
)
def run(
    context: typer.Context,
    study_file: Annotated[
        Path, typer.Argument(metavar="STUDY_OR_LOG", help="A study file, its folder, or a log.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The run folder.", show_default="reports/<study>/<period>"),
    ] = None,
    asset: Annotated[
        list[str] | None, typer.Option(help="Only this asset's report. It can be repeated.")
    ] = None,
    period: Annotated[
        str | None,
        typer.Option(
            metavar="P",
            help="2024-03, 2024-Q1, 2024, 2024-03-01..2024-03-15, last-month or last-quarter.",
            show_default="the whole log",
        ),
    ] = None,
    jobs: _Jobs = None,
) -> None:
    """Make a report for the fleet and one for each asset."""
    from reliakit.publish.batch import plan_run
    from reliakit.records.periods import parse_period
    from reliakit.starter import study_for_log
    from reliakit.study import load_study

    path = _study_path(study_file)
    asked = None if period is None else parse_period(period, "--period")
    study = load_study(path) if path.suffix.lower() == ".toml" else study_for_log(path)
    study = replace(study, period=asked or study.period)
    known = study.template.parameters
    overrides = {name: known[name].parse(text) if name in known else text for name, text in context.obj or []}
    name = path.resolve().parent.name if path.stem == "study" else path.stem
    plan = plan_run(study, assets=asset or [], overrides=overrides)
    raise typer.Exit(
        0 if _carry_out(plan, out or Path("reports", name, str(study.period or "all")), jobs) else 1
    )


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write study.toml.")],
    template: Annotated[
        str | None, typer.Option(help="The template.", show_default="one that suits the log")
    ] = None,
    log: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Your log, or a pattern. It can be repeated.",
            show_default="a copy of the example",
        ),
    ] = None,
) -> None:
    """Write a commented study file, with the columns guessed from your log."""
    from reliakit.starter import write_study

    path, to_do = write_study(folder, template, log or [])
    _out.print("\n".join([f"Wrote {path}", *to_do, f"Then: reliakit check {path}, and reliakit run {path}"]))


@app.command()
def check(
    source: Annotated[
        Path, typer.Argument(metavar="STUDY_OR_LOG", help="A study file, its folder, or a log.")
    ],
) -> None:
    """Show how the log is read and what is wrong in it. No report is made."""
    from reliakit.findings import describe
    from reliakit.records.reader import read_sources, refuse_many_bad_rows
    from reliakit.records.settings import Reading
    from reliakit.study import load_study
    from reliakit.study_data import check_complete, read_as_it_is, read_data

    path = _study_path(source)
    study = load_study(path) if path.suffix.lower() == ".toml" else None
    log = read_as_it_is(study) if study else read_sources([path], Reading(), {})
    _out.print("\n".join(describe(log)))
    _warn(log.warnings)
    if study is None:
        refuse_many_bad_rows(log, Reading())
        return
    for other in read_data(study, log).logs[1:]:
        _out.print("\n".join(["", *describe(other)]))
        _warn(other.warnings)
    check_complete(study, log)
    _out.print("\nThe study is ready to run.")


@app.command()
def templates(
    template: Annotated[str | None, typer.Argument(help="A template's name, or a notebook's path.")] = None,
) -> None:
    """List the templates, or one template's parameters."""
    from reliakit.template import load_template

    table = Table(box=None, pad_edge=False, show_header=template is not None)
    if template is None:
        table.add_column(no_wrap=True, style="bold")
        for name in bundled.template_names():
            table.add_row(name, load_template(name).summary)
    else:
        table.add_column("Parameter", no_wrap=True, style="bold")
        for heading in ("Type", "Default", "Meaning"):
            table.add_column(heading)
        for name, parameter in load_template(template).settable.items():
            default = "required" if parameter.required else parameter.default.replace("None", "optional")
            table.add_row(name, parameter.kind, default, parameter.help)
    _out.print(table, soft_wrap=False)


@app.command()
def render(notebook: Annotated[Path, typer.Argument(help="An executed notebook.")]) -> None:
    """Write the HTML page and the PDF beside an executed notebook."""
    from reliakit.publish import render as rendering

    rendered = rendering.render(rendering.read_executed(notebook), notebook)
    _warn(rendered.warnings)
    _out.print(f"{rendered.html}\n{rendered.pdf}")


def _carry_out(plan: "Plan", out: Path, jobs: int | None) -> bool:
    """Run with a progress bar, say how it went, and return whether every report was made."""
    from reliakit.findings import guesses, reconciliation
    from reliakit.publish import batch

    log = plan.data.log
    _out.print(reconciliation(log))
    if guessed := guesses(log):
        _out.print(f"Columns guessed: {guessed}")
    _warn(warning for each in plan.data.logs for warning in each.warnings)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=_err) as progress:
        task = progress.add_task(plan.study.title, total=len(plan.wanted))
        workers = min(jobs or _cores(), len(plan.wanted))
        try:
            results = batch.run(plan, out, jobs=workers, on_done=lambda _: progress.advance(task))
        except KeyboardInterrupt:
            _err.print(f"Stopped. Any earlier run in {out} is as it was.")
            raise
    _warn(warning for result in results for warning in result.warnings)
    failed = [result for result in results if result.error is not None]
    for result in failed:
        _err.print(f"Failed: {out / result.folder}: {result.error}", style="red")
    _out.print(
        f"Reports made: {len(plan.wanted) - len(failed)} of {len(plan.wanted)}. Open {out / 'index.html'}"
    )
    return not failed


def _warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        _err.print(f"Warning: {warning}", style="yellow")


def _study_path(path: Path) -> Path:
    return path / "study.toml" if path.is_dir() else path


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _split_parameters(arguments: list[str]) -> tuple[list[str], list[tuple[str, str]]]:
    if arguments[:1] != ["run"]:
        return arguments, []
    rest, pairs = [], []
    words = iter(arguments)
    for word in words:
        if word != "-p":
            rest.append(word)
        elif (name := next(words, None)) is None or (value := next(words, None)) is None:
            raise InputError("-p needs a name and a value, as in: -p overhaul_cost 55000")
        else:
            pairs.append((name, value))
    return rest, pairs


def main(arguments: list[str] | None = None) -> None:
    """Exit 0 when done, 1 when a report failed, 2 for bad input."""
    try:
        rest, pairs = _split_parameters(sys.argv[1:] if arguments is None else arguments)
        app(rest, prog_name="reliakit", obj=pairs)
    except InputError as error:
        _err.print(str(error))
        sys.exit(2)
    except OSError as error:
        _err.print(
            f"{error}\nCheck the disk's free space and permissions, close any open report, and run again."
        )
        sys.exit(1)
