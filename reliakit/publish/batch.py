"""One run: a study in, a run folder out."""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from reliakit import once
from reliakit.errors import InputError, suggest
from reliakit.publish.document import read_document
from reliakit.publish.execute import execute
from reliakit.publish.files import write_whole
from reliakit.publish.index import write_index
from reliakit.publish.kernels import Kernels
from reliakit.publish.pool import Crash, run_parallel
from reliakit.publish.render import read_executed, render
from reliakit.publish.results import Result, write_csv, write_results, write_summary
from reliakit.publish.run_folder import FLEET, asset_folders, fingerprint_of, staged
from reliakit.publish.snapshot import STUDY, write_snapshot
from reliakit.study import Study
from reliakit.study_data import Data, check_complete, read_data

# Named, not imported: only the kernels load the statistics.
_PRELOAD = "reliakit.present.warm"


@dataclass(frozen=True)
class Plan:
    """A checked study. `folders` holds every report of the fleet, and `wanted` those to make."""

    study: Study
    overrides: Mapping[str, object]
    data: Data
    folders: dict[str | None, str]
    wanted: list[str | None]


@dataclass(frozen=True)
class _Job:
    asset: str | None
    template: Path
    parameters: dict[str, object]
    run: Path
    folder: str


def plan_run(
    study: Study, *, assets: Sequence[str] = (), overrides: Mapping[str, object] | None = None
) -> Plan:
    """Everything that can be found wrong without a kernel is found here."""
    overrides = dict(overrides or {})
    study = study.overridden(overrides, "-p")
    data = read_data(study)
    log = data.log
    check_complete(study, log)
    folders: dict[str | None, str] = {None: FLEET}
    folders.update(asset_folders(log.assets).items())
    for asset in assets:
        if asset not in folders:
            raise InputError(f'--asset: {log.name} has no asset "{asset}". {suggest(asset, log.assets)}')
    return Plan(
        study, overrides, data, folders, [asset for asset in folders if not assets or asset in assets]
    )


def run(
    plan: Plan, out: Path, *, jobs: int, on_done: Callable[[Result], None] = lambda _: None
) -> list[Result]:
    """Make the reports, and return their results with the fleet's first."""
    with staged(out) as stage:
        write_snapshot(stage, plan.study, plan.overrides)
        write_csv(stage / "events.csv", plan.data.log.events)
        write_csv(
            stage / "ledger.csv", pd.concat(log.ledger for log in plan.data.logs).reset_index(drop=True)
        )
        done = {result.asset: result for result in _keep_earlier(plan, out, stage)}
        for result in _make_reports(plan, stage.resolve(), jobs):
            done[result.asset] = result
            on_done(result)
        results = [done[asset] for asset in plan.folders if asset in done]
        write_results(stage / "results.json", results)
        write_summary(stage, results)
        write_index(stage / "index.html", plan.study.title, results)
    return results


def _keep_earlier(plan: Plan, out: Path, stage: Path) -> Iterator[Result]:
    """A run of a few assets keeps the folder's other reports, which must come from the same inputs."""
    others = {
        asset: folder
        for asset, folder in plan.folders.items()
        if asset not in plan.wanted and (out / folder / "report.pdf").exists()
    }
    if others and fingerprint_of(out) != fingerprint_of(stage):
        raise InputError(
            f"{out} holds other reports, made from different inputs, and --asset would leave them out of"
            " date.\nLeave out --asset to make them all again, or name another folder with --out."
        )
    for asset, folder in others.items():
        shutil.copytree(out / folder, stage / folder)
        yield Result.of(asset, folder, read_document(read_executed(stage / folder / "report.ipynb")))


def _make_reports(plan: Plan, stage: Path, workers: int) -> Iterator[Result]:
    template = plan.study.template
    jobs = []
    for asset in plan.wanted:
        folder = plan.folders[asset]
        own = {"source": "../" * len(Path(folder).parts) + STUDY, "asset": asset}
        parameters = {name: value for name, value in own.items() if name in template.parameters}
        jobs.append(
            _Job(asset, template.path.resolve(), parameters | plan.study.parameters_for(asset), stage, folder)
        )
        (stage / folder).mkdir(parents=True)
    with TemporaryDirectory(prefix="reliakit-") as shared:
        env = {once.FOLDER_VARIABLE: shared}
        for job, outcome in run_parallel(_make_report, jobs, workers=workers, preload=_PRELOAD, env=env):
            result = Result(job.asset, job.folder, outcome.message) if isinstance(outcome, Crash) else outcome
            if result.error is not None:
                write_whole(stage / job.folder / "error.txt", result.error + "\n")
            yield result


def _make_report(job: _Job, kernels: Kernels) -> Result:
    executed = execute(job.template, job.parameters, job.run / job.folder, kernels)
    if executed.error is not None:
        return Result(job.asset, job.folder, executed.error)
    rendered = render(executed.notebook, job.run / job.folder / "report.ipynb")
    return Result.of(job.asset, job.folder, rendered.document, rendered.warnings)
