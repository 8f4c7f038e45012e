"""One module for each file format, imported with its codec only when such a file turns up."""

from importlib import import_module
from pathlib import Path
from typing import BinaryIO, Protocol, cast

from ..errors import FileError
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
    **dict.fromkeys([".heic", ".heif", ".hif"], "heic"),
    **dict.fromkeys(RAW_SUFFIXES.split(), "raw"),
}
_EXTRAS = ("heic", "raw")  # These are only read, and their codecs are installed on request.
_SIGNATURES = (
    (0, (b"\xff\xd8\xff",), "jpeg"),
    (0, (b"\x89PNG",), "png"),
    (0, (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "tiff"),
    (8, (b"WEBP",), "webp"),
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

    def encode(self, file: BinaryIO, picture: Picture, encoding: Encoding) -> None:
        """Writes a picture whose depth and channels the format holds."""


def reader_for(path: Path) -> Reader:
    """Goes by content, as names mislead; but most RAW files look like TIFF and go by name."""
    with path.open("rb") as file:
        head = file.read(16)
    if not head:
        raise FileError(f"{path}: the file is empty")
    name = next((name for at, marks, name in _SIGNATURES if head.startswith(marks, at)), None)
    if name in (None, "tiff") and FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "raw":
        name = "raw"
    if name is None:
        raise FileError(f"{path}: not a JPEG, PNG, TIFF, WebP, HEIC or camera RAW picture")
    try:
        return cast(Reader, import_module(f"{__name__}.{name}"))
    except ModuleNotFoundError as error:
        if name not in _EXTRAS:
            raise
        advice = f'pip install "hdrfuse[{name}]"'
        raise FileError(f"{path}: to read {name.upper()} files, run: {advice}") from error


def writer_for(path: Path) -> Writer:
    name = FORMAT_OF_SUFFIX.get(path.suffix.lower())
    if name is None or name in _EXTRAS:
        raise FileError(f"{path}: the name must end in .jpg, .png, .tif or .webp")
    return cast(Writer, import_module(f"{__name__}.{name}"))
