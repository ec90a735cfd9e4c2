"""Copies a study's inputs into its run folder, so that the notebooks there need nothing outside it."""

import hashlib
import json
from collections.abc import Mapping
from functools import reduce
from importlib.metadata import version
from pathlib import Path
from typing import Any, cast

import tomlkit

from reliakit import bundled
from reliakit.publish.files import write_whole
from reliakit.publish.run_folder import MARKER
from reliakit.study import Study

STUDY = "inputs/study.toml"


def write_snapshot(folder: Path, study: Study, overrides: Mapping[str, object]) -> None:
    """The files byte for byte, and the study with its paths made local and its period and `overrides`
    written in.
    """
    text = tomlkit.parse(study.text)
    if study.period:
        text["period"] = str(study.period)
    files: dict[str, bytes] = {}
    names: dict[Path, str] = {}
    for table, paths in study.files.items():
        for path in (path for path in paths if path not in names):
            names[path] = (
                f"{len(files) + 1}-{path.name}"
                if path.name.casefold() in map(str.casefold, files)
                else path.name
            )
            files[names[path]] = path.read_bytes()
        settings = reduce(lambda outer, name: outer[name], table.split("."), cast(Any, text))
        settings["file"] = [names[path] for path in paths] if len(paths) > 1 else names[paths[0]]
    template = study.template.path.read_bytes()
    if text["template"] not in bundled.template_names():
        text["template"] = study.template.path.name
        files[study.template.path.name] = template
    for name, value in overrides.items():
        text.setdefault("parameters", {})[name] = value
        for own in text.get("assets", {}).values():
            own.pop(name, None)
        for asset in sorted(
            study.registered
        ):  # The register is copied as it is, so its values are overruled.
            text.setdefault("assets", {}).setdefault(asset, {})[name] = value
    files[Path(STUDY).name] = tomlkit.dumps(text).encode()

    (folder / "inputs").mkdir()
    for name, content in files.items():
        write_whole(folder / "inputs" / name, content)
    hashes = [hashlib.sha256(content).hexdigest() for content in [*files.values(), template]]
    about = {"format": 1, "version": version("reliakit")}
    about["fingerprint"] = hashlib.sha256(repr([about, hashes]).encode()).hexdigest()
    write_whole(folder / MARKER, json.dumps({"reliakit": about}, indent=1) + "\n")
