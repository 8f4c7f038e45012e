"""One module for each file format, imported with its codec only when such a file turns up."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, BinaryIO, Protocol, cast

from ..errors import FileError

if TYPE_CHECKING:
    from ..picture import Encoding, Header, Picture

RAW_SUFFIXES = (
    ".3fr .arw .cr2 .cr3 .crw .dcr .dng .erf .iiq .kdc .mef .mos .mrw .nef .nrw .orf .pef .raf "
    ".raw .rw2 .rwl .sr2 .srf .srw"
)
FORMAT_OF_SUFFIX = {
    **dict.fromkeys([".jpg", ".jpeg", ".jpe", ".jfif", ".mpo"], "jpeg"),
    **dict.fromkeys([".tif", ".tiff"], "tiff"),
    ".png": "png",
    ".webp": "webp",
    ".avif": "avif",
    ".jxl": "jxl",
    ".bmp": "bmp",
    **dict.fromkeys([".ppm", ".pgm", ".pbm", ".pnm"], "pnm"),
    **dict.fromkeys([".heic", ".heif", ".hif"], "heic"),
    **dict.fromkeys(RAW_SUFFIXES.split(), "raw"),
}
DISPLAYED = ("jpg", "png", "tif", "webp", "avif", "ppm")  # usual extensions for fused pictures
_RADIANCE = {".exr": "exr", ".hdr": "rgbe"}  # These are never a bracket's frames.
WRITTEN = (*DISPLAYED, *(suffix[1:] for suffix in _RADIANCE))
_EXTRAS = ("exr", "heic", "raw")  # Their codecs are installed on request.
_HEAD_BYTES = 64
_SIGNATURES = (
    (0, (b"\xff\xd8\xff",), "jpeg"),
    (0, (b"\x89PNG",), "png"),
    (0, (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "tiff"),
    (8, (b"WEBP",), "webp"),
    (0, (b"\xff\x0a", b"\0\0\0\x0cJXL "), "jxl"),
    (0, (b"v/1\x01",), "exr"),
    (0, (b"#?RADIANCE", b"#?RGBE"), "rgbe"),
    (0, (b"BM",), "bmp"),
    (0, (b"P1", b"P2", b"P3", b"P4", b"P5", b"P6"), "pnm"),
    (4, (b"ftypavi",), "avif"),
    (4, (b"ftyphei", b"ftyphev", b"ftypmif1", b"ftypmsf1"), "heic"),
)


class Reader(Protocol):
    def probe(self, path: Path) -> Header:
        """Reads the size and the metadata, and no pixels."""

    def decode(self, header: Header, *, rough: bool) -> Picture:
        """Reads the pixels as they are stored. `rough` allows a smaller size, if that is faster."""


class Writer(Protocol):
    NAME: str
    DEPTHS: tuple[int, ...]  # rising
    COMPRESSIONS: tuple[str, ...]  # the default first
    HOLDS_ALPHA: bool

    def encode(self, file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
        """Writes a picture whose depth and channels the format holds, and says what was lost.

        Its pixels may be a turned view.
        """


def reader_for(path: Path) -> Reader:
    """Goes by content, as names mislead; but most RAW files look like TIFF and go by name."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if not head:
        raise FileError(f"{path}: the file is empty")
    name = next((name for at, marks, name in _SIGNATURES if head.startswith(marks, at)), None)
    if name == "heic" and b"avif" in head:  # The first brand may name only the container.
        name = "avif"
    if name in (None, "tiff") and FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "raw":
        name = "raw"
    if name is None:
        kinds = "JPEG, PNG, TIFF, WebP, AVIF, JPEG XL, BMP, PNM, HEIC or camera RAW"
        raise FileError(f"{path}: not a {kinds} picture")
    return cast(Reader, _module(name, path, "read"))


def writer_for(path: Path) -> Writer:
    suffix = path.suffix.lower()
    name = FORMAT_OF_SUFFIX.get(suffix)
    if not is_radiance(path) and name not in {FORMAT_OF_SUFFIX[f".{one}"] for one in DISPLAYED}:
        raise FileError(f"{path}: the name must end in .{' or .'.join(WRITTEN)}")
    return cast(Writer, _module(name or _RADIANCE[suffix], path, "write"))


def is_radiance(path: Path) -> bool:
    """Whether the name asks for linear light."""
    return path.suffix.lower() in _RADIANCE


def _module(name: str, path: Path, action: str) -> ModuleType:
    try:
        return import_module(f"{__name__}.{name}")
    except ModuleNotFoundError as error:
        if name not in _EXTRAS:
            raise
        advice = f'pip install "hdrfuse[{name}]"'
        raise FileError(f"{path}: to {action} {name.upper()} files, run: {advice}") from error
