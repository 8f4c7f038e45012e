"""Which files a result was made from."""

import hashlib
import io
from collections.abc import Iterable
from pathlib import Path

from .errors import blaming
from .picture import Header, PathLike

_BLOCKS = 32
_BLOCK_BYTES = 2**14


def fingerprint(paths: Iterable[PathLike]) -> str:
    """32 hex digits that stand for the files' contents, whatever their order, names and times."""
    digests = sorted(_digest(Path(path)) for path in paths)
    return hashlib.blake2b(b"".join(digests), digest_size=16).hexdigest()


def recorded(header: Header) -> str | None:
    """The fingerprint of the files that this one was fused from, if it has one."""
    return header.metadata.exif.fingerprint


def _digest(path: Path) -> bytes:
    """Of the length and of blocks from end to end, so that a full card need not be read whole."""
    with blaming(path, "read"), path.open("rb") as file:
        size = file.seek(0, io.SEEK_END)
        digest = hashlib.blake2b(size.to_bytes(8, "little"))
        for index in range(_BLOCKS):
            file.seek(max(size - _BLOCK_BYTES, 0) * index // (_BLOCKS - 1))
            digest.update(file.read(_BLOCK_BYTES))
    return digest.digest()
