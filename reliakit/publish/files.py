"""Writes files so that a reader never finds half of one."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` in one step if the block finishes."""
    # Not `tempfile`, whose files only their owner may read.
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_whole(path: Path, data: bytes | str) -> None:
    """Replace the file in one step, or leave it as it was. Text is UTF-8, its line ends untouched."""
    content = data.encode("utf-8") if isinstance(data, str) else data
    with replacing(path) as partial:
        partial.write_bytes(content)
