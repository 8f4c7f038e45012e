"""What the formats have in common: a header, pixels and the options for writing them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import NDArray

from .metadata import xmp
from .metadata.exif import CameraSettings, Exif
from .metadata.xmp import Crop

PathLike: TypeAlias = str | os.PathLike[str]

# Height x width x channels (grey, grey and alpha, RGB or RGBA) of uint8, uint16 or float32.
Pixels: TypeAlias = NDArray[Any]


class Area(NamedTuple):
    left: int
    top: int
    width: int
    height: int


class Place(NamedTuple):
    """Where a layer lies in a larger picture, in pixels."""

    left: int = 0
    top: int = 0
    full_size: tuple[int, int] | None = None  # that picture's width and height


@dataclass(frozen=True)
class Metadata:
    """What a result inherits from its reference frame."""

    exif: Exif = field(default_factory=Exif)
    xmp: bytes | None = None
    icc: bytes | None = None
    place: Place | None = None  # only TIFF has it
    extended_xmp: bytes | None = None  # what a JPEG's first packet had no room for
    is_turned: bool = False  # since the tags were written
    crop: Crop | None = None  # likewise

    @property
    def orientation(self) -> int:
        return self.exif.orientation or xmp.orientation(self.xmp)

    def turned(self, orientation: int) -> "Metadata":
        return self if orientation == 1 else replace(self, is_turned=True, place=None)

    @classmethod
    def from_info(cls, info: Mapping[Any, Any]) -> "Metadata":
        """From the `info` of a Pillow image."""
        return cls(Exif.from_bytes(info.get("exif")), info.get("xmp"), info.get("icc_profile"))


@dataclass(frozen=True)
class Header:
    """What is known of a file before it is decoded."""

    path: Path
    width: int
    height: int
    metadata: Metadata
    orientation: int = 1  # the EXIF turn that the decoded pixels still need
    white_balance: tuple[float, ...] | None = None  # RAW only: a gain for each sensor colour
    white_level: float | None = None  # the sample that is white, if not the format's largest
    sensor: Any = None  # RAW only: the samples, if they are unpacked already
    page: int = 0
    pages: int = 1  # Only TIFF has more.
    is_radiance: bool = False  # linear light with no white, and so no frame
    threads: int | None = None  # the most that may decode it
    has_colour_codes: bool = False  # which its profile, or its lack of one, stands for
    warnings: tuple[str, ...] = ()  # without the file's name

    @property
    def name(self) -> str:
        return f"{self.path}, page {self.page + 1}" if self.pages > 1 else str(self.path)

    def with_profile(self, profile: bytes | None, warnings: tuple[str, ...] = ()) -> "Header":
        """For a colour space that the file marks in another way."""
        metadata = replace(self.metadata, icc=profile)
        warnings = self.warnings + warnings
        return replace(self, metadata=metadata, has_colour_codes=True, warnings=warnings)


@dataclass(frozen=True)
class Picture:
    """Pixels, and the metadata that is true of them."""

    pixels: Pixels
    metadata: Metadata = field(default_factory=Metadata)
    warnings: tuple[str, ...] = ()
    gain_map: Pixels | None = None  # to write, as `fuse_hdr` gives it

    @property
    def shot(self) -> CameraSettings:
        """The camera's settings, such as `.exposure_time`, `.iso` and `.aperture`."""
        return self.metadata.exif.shot()


@dataclass(frozen=True)
class Encoding:
    """How a picture is to be stored. None leaves the choice to the format."""

    depth: int | None = None
    quality: int | None = None
    compression: str | None = None
    stored_as: Literal["uint32", "float64"] | None = None  # TIFF only: in place of 32-bit floats
    threads: int | None = None
