"""The files of a pack, zipped or not. It may come from anyone, so nothing in it is trusted."""

import os
import re
import stat
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from io import FileIO
from pathlib import Path
from typing import IO

from reliakit.errors import InputError
from reliakit.publish.audit.manifests import PAYLOAD, TAGS

LARGEST = 10_000  # MB, unpacked
_ENCRYPTED, _UTF8 = 0x1, 0x800  # Flags of a zip entry.

Opener = Callable[[], IO[bytes]]


def printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)


def normal(name: str) -> str:
    """Some file systems store an accent apart from its letter."""
    return unicodedata.normalize("NFC", name)


def check_inside(name: str, pack: Path) -> None:
    if re.search(r"^/|^[A-Za-z]:|\\|\x00", name) or ".." in name.split("/"):
        raise InputError(
            f'{pack} is refused: "{printable(name)}" points outside the pack. Ask the sender for a new one.'
        )


@contextmanager
def opened(pack: Path, largest: float) -> Iterator[dict[str, Opener]]:
    """Each file by its path from the top of the bag. `largest` is in MB."""
    with ExitStack() as stack:
        entries = list(_in_folder(pack) if pack.is_dir() else _in_zip(stack.enter_context(_archive(pack))))
        for name, mode, _, _ in entries:
            check_inside(name, pack)
            if stat.S_IFMT(mode) not in (0, stat.S_IFREG):
                raise InputError(
                    f'{pack} is refused: "{printable(name)}" is a link or a device, not a file. Ask the'
                    " sender for a new one."
                )
        if (size := sum(size for _, _, size, _ in entries) / 1e6) > largest:
            raise InputError(
                f"{pack} is refused: it unpacks to {size:,.1f} MB, past the limit of {largest:,g} MB. If you"
                " expect that, raise the limit with --max-size."
            )
        root = _root([name for name, *_ in entries], pack)
        files: dict[str, Opener] = {}
        for name, _, _, opener in entries:
            key = normal(name.removeprefix(root) if name.startswith(root) else f"../{name}")
            if files.setdefault(key, opener) is not opener:
                raise InputError(
                    f'{pack} is refused: it holds "{printable(name)}" twice. Ask the sender for a new one.'
                )
        yield files


def _archive(pack: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(pack)
    except OSError as error:
        raise InputError(f"{pack} cannot be read ({error.strerror}). Check the path.") from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{pack} is not a zip file, or is cut short. Ask the sender for it again.") from None


def _in_zip(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int, Opener]]:
    """zipfile reads no more of an entry than its stated size, so the sizes can be relied on."""
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # Others inflate unbounded.
            raise InputError(
                f"{archive.filename} is refused: it is not compressed as a pack is. Ask the sender for a new"
                " one."
            )
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(f"{archive.filename} has a password. Unpack it yourself, and name the folder.")
        name = entry.orig_filename
        if not entry.flag_bits & _UTF8:
            with suppress(UnicodeError):  # `zip` writes UTF-8 names and does not say so.
                name = name.encode("cp437").decode()
        if entry.filename.endswith("/"):
            check_inside(entry.filename, Path(str(archive.filename)))
        else:
            yield (
                name,
                entry.external_attr >> 16,
                entry.file_size,
                partial(archive.open, entry),
            )


def _in_folder(pack: Path) -> Iterator[tuple[str, int, int, Opener]]:
    for folder, folders, files in os.walk(pack):
        for path in (Path(folder, name) for name in folders + files):
            if not stat.S_ISDIR((found := path.lstat()).st_mode):
                yield (
                    path.relative_to(pack).as_posix(),
                    found.st_mode,
                    found.st_size,
                    partial(FileIO, path),
                )


def _root(names: list[str], pack: Path) -> str:
    """The bag is the whole, or the one folder in it."""
    roots = {
        found[1] or ""
        for name in names
        if (found := re.fullmatch(rf"([^/]+/)?(bagit\.txt|{PAYLOAD}|{TAGS})", name))
    }
    if "" not in roots and len(roots) != 1:
        raise InputError(
            f"{pack} is not one pack. Name a zip that `reliakit pack` wrote, or its unpacked folder."
        )
    return min(roots)
