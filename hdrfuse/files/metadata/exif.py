"""EXIF: what it says of a shot, and which of it stays true of a fused picture."""

import io
import math
import struct
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, BinaryIO

from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.TiffTags import ASCII, LONG, SHORT, UNDEFINED

from . import directories
from .directories import Entry

PREFIX = b"Exif\0\0"
MAIN = 0  # The other directories go by the tag that points to them.
_PARENTS = {IFD.Exif: MAIN, IFD.GPSInfo: MAIN, IFD.Interop: IFD.Exif}
_SIGNATURE = "hdrfuse"
_RESOLUTION = (Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit)

# The rest of the main directory describes how the source file stored its pixels.
_KEPT_IN_MAIN = {
    *(Tag.Make, Tag.Model, Tag.Software, Tag.HostComputer, Tag.DateTime),
    *(Tag.Artist, Tag.Copyright, Tag.ImageDescription, Tag.Rating, Tag.RatingPercent),
    *(Tag.XPTitle, Tag.XPComment, Tag.XPAuthor, Tag.XPKeywords, Tag.XPSubject),
    *_RESOLUTION,
    *(Tag.WhitePoint, Tag.PrimaryChromaticities),
}
# DNG and other kinds of TIFF/EP may have these in the main directory.
_BELONG_IN_EXIF = {
    *(Tag.ExposureTime, Tag.FNumber, Tag.ExposureProgram, Tag.ISOSpeedRatings),
    *(Tag.DateTimeOriginal, Tag.DateTimeDigitized, Tag.UserComment),
    *range(Tag.OffsetTime, Tag.OffsetTimeDigitized + 1),
    *range(Tag.ShutterSpeedValue, Tag.FocalLength + 1),
    *range(Tag.SubsecTime, Tag.SubsecTimeDigitized + 1),
    *range(Tag.ExposureMode, Tag.SceneCaptureType + 1),
    *range(Tag.CameraOwnerName, Tag.LensSerialNumber + 1),
}
_SRGB, _UNCALIBRATED = 1, 0xFFFF
_SUBJECT_AREA = 0x9214
_STALE_IN_EXIF = {
    Tag.MakerNote,  # holds previews, and offsets that break when it moves
    *(_SUBJECT_AREA, 0xA214),  # places in the picture before it was turned or cropped
    *(Tag.CompressedBitsPerPixel, Tag.CFAPattern, Tag.ImageUniqueID, IFD.Interop),
    *(Tag.OECF, 0xA20C, Tag.DeviceSettingDescription, 0xA462),  # tables in the source's byte order
}


@dataclass(frozen=True)
class CameraSettings:
    """The camera's settings. Each is None where the file does not say."""

    exposure_time: float | None  # seconds
    iso: float | None
    aperture: float | None  # f-number
    bias: float | None  # stops
    focal_length: float | None  # millimetres
    taken: datetime | None  # by the camera's clock
    camera: str
    exposure_mode: int | None = None  # 0 automatic, 1 manual, 2 automatic bracketing
    program: int | None = None  # 1 manual, 2 program, 3 aperture priority, 4 shutter priority, ...

    @property
    def stops(self) -> float | None:
        """log2 of how bright the settings make a picture; only differences have a meaning."""
        if self.exposure_time is None:
            return self.bias
        return math.log2(self.exposure_time * (self.iso or 100) / (self.aperture or 1) ** 2)


@dataclass(frozen=True)
class Exif:
    directories: dict[int, dict[int, Entry]] = field(default_factory=dict)

    @classmethod
    def from_bytes(cls, block: bytes | None) -> "Exif":
        return cls.from_tiff(io.BytesIO((block or b"").removeprefix(PREFIX)))

    @classmethod
    def from_tiff(cls, file: BinaryIO, offset: int | None = None) -> "Exif":
        """Reads as much as is sound: bad metadata is no reason to refuse good pixels."""
        exif = cls()
        with suppress(Exception):
            exif.directories[MAIN] = directories.read(file, MAIN, offset)
        for group, parent in _PARENTS.items():
            with suppress(Exception):
                offset = exif.directories[parent][group].value
                exif.directories[group] = directories.read(file, group, offset)
        return exif

    def get(self, tag: int) -> Any:  # noqa: ANN401
        """A tag's value from the EXIF directory, else from the main one, else None."""
        for group in (IFD.Exif, MAIN):
            if entry := self.directories.get(group, {}).get(tag):
                return entry.value
        return None

    @property
    def orientation(self) -> int | None:
        value = self.get(Tag.Orientation)
        return int(value) if value in range(1, 9) else None

    @property
    def is_adobe_rgb(self) -> bool:
        """As cameras mark it, without a profile."""
        index = self.directories.get(IFD.Interop, {}).get(Tag.InteropIndex)
        space = self.get(Tag.ColorSpace)
        return space == 2 or (space != _SRGB and index is not None and index.value == b"R03")

    @property
    def gamut(self) -> tuple[float, ...] | None:
        """x and y of white, red, green and blue."""
        with suppress(TypeError, ValueError, ZeroDivisionError):
            values = self.get(Tag.WhitePoint) + self.get(Tag.PrimaryChromaticities)
            if len(values) == 8 and self.get(Tag.ColorSpace) != _SRGB:
                return tuple(map(float, values))
        return None

    @property
    def is_fused(self) -> bool:
        return self._text(Tag.Software) == _SIGNATURE

    @property
    def fingerprint(self) -> str | None:
        return (self._text(Tag.ImageUniqueID) or None) if self.is_fused else None

    def as_fused(self, fingerprint: str) -> "Exif":
        """A copy with the marks that tell a result from a frame, and what it was made from."""
        signed = self.with_entries(MAIN, {Tag.Software: Entry(ASCII, _SIGNATURE.encode())})
        unique = {Tag.ImageUniqueID: Entry(ASCII, fingerprint.encode())}
        return signed.with_entries(IFD.Exif, unique)

    def without_camera(self) -> "Exif":
        """Only the resolution."""
        main = self.directories.get(MAIN, {})
        return Exif({MAIN: {tag: main[tag] for tag in _RESOLUTION if tag in main}})

    def shot(self) -> CameraSettings:
        names = (self._text(tag) for tag in (Tag.Make, Tag.Model, Tag.BodySerialNumber))
        return CameraSettings(
            exposure_time=self.positive(Tag.ExposureTime) or self._apex(Tag.ShutterSpeedValue, -1),
            iso=self.positive(Tag.ISOSpeedRatings),
            aperture=self.positive(Tag.FNumber) or self._apex(Tag.ApertureValue, 0.5),
            bias=self._number(Tag.ExposureBiasValue),
            focal_length=self.positive(Tag.FocalLength),
            taken=self._taken(),
            camera=" ".join(filter(None, names)),
            exposure_mode=self._code(Tag.ExposureMode),
            program=self._code(Tag.ExposureProgram),
        )

    def with_entries(self, group: int, entries: Mapping[Any, Entry]) -> "Exif":
        return Exif({**self.directories, group: {**self.directories.get(group, {}), **entries}})

    def without(self, group: int, *tags: int) -> "Exif":
        """Without these tags of a directory, or without all of it if none is named."""
        old = self.directories.get(group, {})
        kept = {tag: entry for tag, entry in old.items() if tags and tag not in tags}
        return Exif({**self.directories, group: kept})

    def updated(self, other: "Exif") -> "Exif":
        groups = {**self.directories, **other.directories}
        return Exif({**groups, MAIN: self.directories.get(MAIN, {}) | groups.get(MAIN, {})})

    def inherited(self) -> "Exif":
        """What stays true of a new, upright picture."""
        old = self.directories
        main = {tag: entry for tag, entry in old.get(MAIN, {}).items() if tag in _KEPT_IN_MAIN}
        main[Tag.Orientation] = Entry(SHORT, 1)
        strays = {tag: entry for tag, entry in old.get(MAIN, {}).items() if tag in _BELONG_IN_EXIF}
        new = {**old, MAIN: main, IFD.Exif: strays | old.get(IFD.Exif, {})}
        if IFD.Interop in old:  # Its first two tags are how cameras mark Adobe RGB.
            new[IFD.Interop] = {tag: entry for tag, entry in old[IFD.Interop].items() if tag <= 2}
        return Exif(new).without(IFD.Exif, *_STALE_IN_EXIF)

    def completed(self, width: int, height: int, *, has_profile: bool) -> "Exif":
        """With the tags that an EXIF directory must have, if there is one."""
        if not (own := self.directories.get(IFD.Exif)):
            return self
        required = {
            Tag.ExifVersion: Entry(UNDEFINED, b"0232"),
            Tag.FlashPixVersion: Entry(UNDEFINED, b"0100"),
            Tag.ComponentsConfiguration: Entry(UNDEFINED, bytes([1, 2, 3, 0])),
            Tag.ColorSpace: Entry(SHORT, _UNCALIBRATED if has_profile else _SRGB),
        }
        size = {Tag.ExifImageWidth: Entry(LONG, width), Tag.ExifImageHeight: Entry(LONG, height)}
        return self.with_entries(IFD.Exif, required | own | size)

    def within(self, limit: int) -> "Exif":
        """Without as many of the longest values as it takes to fit in `limit` bytes."""
        lengths = [
            (len(entry.value), group, tag)
            for group, entries in self.directories.items()
            for tag, entry in entries.items()
            if isinstance(entry.value, bytes | tuple)
        ]
        exif = self
        for _, group, tag in sorted(lengths, reverse=True):
            if len(exif.to_bytes()) <= limit:
                break
            exif = exif.without(group, tag)
        return exif

    def pack(self, group: int, offset: int) -> bytes:
        """One directory and those below it, little-endian, for this offset in a TIFF structure."""
        entries = dict(self.directories.get(group, {}))
        children = self.children(group)
        entries.update(dict.fromkeys(children, Entry(LONG, 0)))
        size = len(directories.pack(entries, group, offset)) if children else 0
        below = b""
        for child in children:
            entries[child] = Entry(LONG, offset + size + len(below))
            below += self.pack(child, entries[child].value)
        return directories.pack(entries, group, offset) + below

    def children(self, group: int) -> list[int]:
        below = (child for child, parent in _PARENTS.items() if parent == group)
        return [child for child in below if self.directories.get(child)]

    def to_bytes(self) -> bytes:
        return b"II*\0" + struct.pack("<I", 8) + self.pack(MAIN, 8)

    def _text(self, tag: int) -> str:
        value = self.get(tag)
        return value.decode(errors="replace").strip("\0 ") if isinstance(value, bytes) else ""

    def _number(self, tag: int) -> float | None:
        value = self.get(tag)
        try:
            number = float(value[0] if isinstance(value, tuple) else value)
        except (TypeError, ValueError, IndexError, ZeroDivisionError):
            return None
        return number if abs(number) < 1e9 else None

    def _code(self, tag: int) -> int | None:
        number = self._number(tag)
        return None if number is None else int(number)

    def positive(self, tag: int) -> float | None:
        number = self._number(tag)
        return number if number is not None and number > 1e-9 else None

    def _apex(self, tag: int, power: float) -> float | None:
        number = self._number(tag)
        return 2 ** (power * number) if number is not None and abs(number) < 32 else None

    def _taken(self) -> datetime | None:
        text = self._text(Tag.DateTimeOriginal) or self._text(Tag.DateTime)
        try:
            taken = datetime.fromisoformat(text[:19].replace(":", "-", 2))
        except ValueError:
            return None
        with suppress(ValueError, OverflowError):
            taken += timedelta(seconds=float("0." + self._text(Tag.SubsecTimeOriginal)))
        return taken.replace(tzinfo=None)
