"""Checks a pack against its own hashes, and those against a fingerprint. Nothing in it is run or unpacked."""

import hashlib
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from reliakit.errors import InputError
from reliakit.publish.audit.contents import LARGEST, Opener, check_inside, normal, opened, printable
from reliakit.publish.audit.manifests import PAYLOAD, TAGS, fingerprint_of, read_manifest

_LARGEST_MANIFEST = 200_000_000  # bytes; enough for a million files.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


@dataclass(frozen=True)
class Verification:
    files: int
    fingerprint: str
    faults: list[str]


def verify(pack: Path, fingerprint: str | None = None, largest: float = LARGEST) -> Verification:
    expected = None if fingerprint is None else "".join(fingerprint.lower().split())
    if expected is not None and not re.fullmatch("[0-9a-f]{64}", expected):
        raise InputError(
            f'--fingerprint: "{fingerprint}" is not one. Give all 64 characters that `reliakit pack` printed.'
        )
    with opened(pack, largest) as files:
        lists = {name: _read(files[name]) if name in files else b"" for name in (PAYLOAD, TAGS)}
        faults = {name: "Missing" for name in lists if name not in files}
        listed: dict[str, str] = {}
        for name, content in lists.items():
            hashes, exact = read_manifest(content)
            listed |= {normal(path): digest for path, digest in hashes.items()}
            if not exact or not hashes:
                faults.setdefault(name, "Changed")
        for name, digest in listed.items():
            check_inside(name, pack)
            if name not in files:
                faults[name] = "Missing"
            elif _hash(files[name]) != digest:
                faults[name] = "Changed"
        for name in files.keys() - listed.keys() - lists.keys():
            if lists[PAYLOAD if name.startswith("data/") else TAGS]:
                faults[name] = "Added"
    said = [f"{fault}: {printable(name)}" for name, fault in sorted(faults.items())]
    if expected not in (None, found := fingerprint_of(lists[TAGS])):
        said.append(
            f"The fingerprint is {found}, not the one given. This is another pack, or its lists of hashes"
            " were made anew."
        )
    return Verification(len(files), found, said)


def _read(opener: Opener) -> bytes:
    try:
        with opener() as file:
            return file.read(_LARGEST_MANIFEST)
    except _DAMAGE:
        return b""


def _hash(opener: Opener) -> str | None:
    try:
        with opener() as file:
            digest = hashlib.sha256()
            while piece := file.read(1 << 20):
                digest.update(piece)
            return digest.hexdigest()
    except _DAMAGE:
        return None
