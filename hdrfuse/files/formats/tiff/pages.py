"""Which pages of a TIFF are pictures, and what their tags say."""

from pathlib import Path

import tifffile
from PIL.ExifTags import Base as Tag
from tifffile import TiffFile, TiffPage

from ...metadata.exif import MAIN, Exif
from ...picture import Header, Metadata, Place

POSITION = (286, 287)  # in the resolution's unit
FULL_SIZE = (33300, 33301)


def probe(path: Path, page: int = 0) -> Header:
    with path.open("rb") as file, tifffile.TiffFile(file) as tiff:
        pages, warnings = pictures(tiff)
        own, first = pages[page], tiff.pages.first
        exif = Exif.from_tiff(file, own.offset)
        place = _place(exif)
        if own is not first:  # What is true of the whole file is often said only once.
            exif = Exif.from_tiff(file).updated(exif)
        xmp, icc = (
            _block(own, tag) or _block(first, tag) for tag in (Tag.XMLPacket, Tag.InterColorProfile)
        )
        if first.is_shaped or first.is_imagej or first.is_ome:  # It holds the array's shape.
            exif = exif.without(MAIN, Tag.ImageDescription)
    metadata = Metadata(exif, xmp, icc, place)
    size = own.imagewidth, own.imagelength
    return Header(
        path, *size, metadata, metadata.orientation, page=page, pages=len(pages), warnings=warnings
    )


def pictures(tiff: TiffFile) -> tuple[list[TiffPage], tuple[str, ...]]:
    """The pages that are neither masks nor small copies, and warnings of others left out."""
    top = [page.aspage() for page in tiff.pages]
    if not top:
        raise ValueError("the file is truncated or holds no picture")
    below = [one.aspage() for page in top if page.is_reduced for one in page.pages or ()]
    pages = [page for page in top + below if not (page.is_mask or page.is_reduced)] or top[:1]
    largest = max(pages, key=lambda page: page.imagewidth * page.imagelength)
    full = [page for page in pages if page is largest or not _is_thumbnail(page, largest)]
    warnings = []
    if len(full) < len(pages):
        warnings.append("its smaller pages are taken for thumbnails and left out")
    if _lacks_pages(tiff):
        warnings.append("may be truncated; the pages after those read are missing")
    return full, tuple(warnings)


def _is_thumbnail(page: TiffPage, largest: TiffPage) -> bool:
    is_layer = any(tag in page.tags for tag in POSITION)
    sides = (page.imagewidth, largest.imagewidth), (page.imagelength, largest.imagelength)
    return not is_layer and all(side <= (whole + 1) // 2 for side, whole in sides)


def _lacks_pages(tiff: TiffFile) -> bool:
    tiff.filehandle.seek(tiff.pages.next_page_offset or 0)
    return any(tiff.filehandle.read(tiff.tiff.offsetsize))


def _block(page: TiffPage, tag: int) -> bytes | None:
    value = page.tags.valueof(tag)
    value = value.encode() if isinstance(value, str) else value
    return value if isinstance(value, bytes) else None


def _place(exif: Exif) -> Place | None:
    if all(exif.get(tag) is None for tag in (*POSITION, *FULL_SIZE)):
        return None
    left, top = (
        round((exif.positive(position) or 0) * (exif.positive(resolution) or 0))
        for position, resolution in zip(POSITION, (Tag.XResolution, Tag.YResolution), strict=True)
    )
    width, height = map(exif.positive, FULL_SIZE)
    return Place(left, top, (int(width), int(height)) if width and height else None)
