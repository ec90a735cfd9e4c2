"""Writes files so that a reader never finds half of one."""

import secrets
from pathlib import Path


def write_whole(path: Path, data: bytes | str) -> None:
    """Replace the file in one step, or leave it as it was. Text is UTF-8, its line ends untouched."""
    content = data.encode("utf-8") if isinstance(data, str) else data
    # Not `tempfile`, whose files only their owner may read.
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
