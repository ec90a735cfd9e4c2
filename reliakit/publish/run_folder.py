"""The run folder: its names, and how a new run takes the place of an old one."""

import hashlib
import json
import re
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reliakit.errors import InputError

MARKER = "run.json"
FLEET = "fleet"

_STAGE = ".unfinished"
_ENTRIES = (
    MARKER,
    "inputs",
    FLEET,
    "assets",
    "events.csv",
    "ledger.csv",
    "summary.csv",
    "summary.xlsx",
    "results.json",
    "index.html",
)
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def asset_folders(assets: Iterable[str]) -> dict[str, str]:
    """A folder for each asset that is safe on any file system: its name, or else a tidied name and a hash."""
    names = list(assets)
    spellings = Counter(name.casefold() for name in names)
    folders = {}
    for name in names:
        safe = re.sub(r"[^A-Za-z0-9._-]+", "_", name)[:48].strip("._-")
        if safe != name or _DEVICES.match(name) or spellings[name.casefold()] > 1:
            safe = f"{safe.replace('.', '_') or 'asset'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        folders[name] = f"assets/{safe}"
    return folders


def index_link(folder: Path) -> str | None:
    """The way from a report's folder to the index of its run, if it is in one."""
    for depth, parent in enumerate(folder.resolve().parents[:2], 1):
        if fingerprint_of(parent) and (folder.resolve().relative_to(parent).parts[0] in (FLEET, "assets")):
            return "../" * depth + "index.html"
    return None


def fingerprint_of(folder: Path) -> str | None:
    """The hash of what went into the run in `folder`, or None if reliakit made no run there."""
    try:
        return str(json.loads((folder / MARKER).read_bytes())["reliakit"]["fingerprint"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """A folder to build a run in. Its contents replace the run in `out` only if the block finishes.

    So an interrupted run costs no earlier one. Files that the user put at the top of `out` stay.
    """
    stage = out / _STAGE
    try:
        if out.exists() and not fingerprint_of(out) and any(path != stage for path in out.iterdir()):
            raise InputError(
                f"{out} holds files that reliakit did not make. Name a new or empty folder with --out."
            )
        shutil.rmtree(stage, ignore_errors=True)
        stage.mkdir(parents=True)
    except OSError as error:
        raise InputError(
            f"{out}: no run can be written here ({error.strerror}). Name another with --out."
        ) from None
    try:
        yield stage
        _swap(stage, out)
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        with suppress(OSError):
            out.rmdir()


def _swap(stage: Path, out: Path) -> None:
    """Renames only, undone if one fails, as it does on Windows while a report is open in a viewer."""
    old = stage / "replaced"
    old.mkdir()
    moves = [(out / name, old / name) for name in reversed(_ENTRIES) if (out / name).exists()]
    moves += [(stage / name, out / name) for name in _ENTRIES if (stage / name).exists()]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        raise
