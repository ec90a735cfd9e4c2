"""A bag's two lists of hashes, and the fingerprint that stands for both."""

import hashlib
import re
from collections.abc import Mapping

PAYLOAD, TAGS = "manifest-sha256.txt", "tagmanifest-sha256.txt"
_ESCAPES = {"%": "%25", "\r": "%0D", "\n": "%0A"}


def write_manifest(hashes: Mapping[str, str]) -> bytes:
    escapes = str.maketrans(_ESCAPES)
    return "".join(f"{hashes[name]}  {name.translate(escapes)}\n" for name in sorted(hashes)).encode()


def read_manifest(content: bytes) -> tuple[dict[str, str], bool]:
    """The hashes by path, and whether the file is exactly as `write_manifest` would have it."""
    letters = {escape: letter for letter, escape in _ESCAPES.items()}
    hashes = {
        re.sub("%25|%0D|%0A", lambda escape: letters[escape[0]], name): digest
        for digest, name in re.findall(
            r"^([0-9a-f]{64})  ([^\r\n]+)", content.decode(errors="replace"), re.MULTILINE
        )
    }
    return hashes, write_manifest(hashes) == content


def fingerprint_of(tags: bytes) -> str:
    """The tag manifest lists the payload's, which lists every file. So its hash covers the whole bag."""
    return hashlib.sha256(tags).hexdigest()
