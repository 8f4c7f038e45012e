"""XMP: what it says of a picture's geometry, and which of it stays true of a fused picture."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias
from xml.dom.expatbuilder import parseString
from xml.dom.minidom import Attr, Document, Element
from xml.parsers.expat import ExpatError

_Name = tuple[str, str]
_Property: TypeAlias = Attr | Element  # It may be written either way.

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_XMLNS = "http://www.w3.org/2000/xmlns/"
_TIFF = "http://ns.adobe.com/tiff/1.0/"
_EXIF = "http://ns.adobe.com/exif/1.0/"
_NOTE = "http://ns.adobe.com/xmp/note/"
_PANORAMA = "http://ns.google.com/photos/1.0/panorama/"
_CAMERA_RAW = "http://ns.adobe.com/camera-raw-settings/1.0/"
GAIN_MAP = "http://ns.adobe.com/hdr-gain-map/1.0/"
CONTAINER = "http://ns.google.com/photos/1.0/container/"
_BEGIN = '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>'
_END = '<?xpacket end="w"?>'
_UNSOUND = (ValueError, LookupError, RecursionError)

# These announce gain maps, depth maps, clips and further XMP that followed the source's pixels.
_STALE = (
    _NOTE,
    "http://ns.adobe.com/hdr-gain-map/",
    "http://ns.apple.com/HDRGainMap/",
    "http://ns.google.com/photos/1.0/camera/",
    CONTAINER,
    "http://ns.google.com/photos/1.0/depthmap/",
    "http://ns.google.com/photos/1.0/image/",
    "http://ns.google.com/photos/dd/",
    "http://ns.adobe.com/xap/1.0/Thumbnails",
    "http://purl.org/dc/elements/1.1/format",
    _TIFF + "BitsPerSample",
    _EXIF + "ImageUniqueID",
    _EXIF + "SubjectArea",
    _EXIF + "SubjectLocation",
)
# An editor would apply these, such as a frame's exposure and crop, to the result.
_DEVELOPMENT = (_CAMERA_RAW, "http://darktable.sf.net/")
# Programs disagree on whether these are measured before or after the turn.
_REGIONS = (
    "http://www.metadataworkinggroup.com/schemas/regions/",
    "http://ns.microsoft.com/photo/1.2/RegionInfo",
    "http://iptc.org/std/Iptc4xmpExt/2008-02-29/ImageRegion",
    "http://ns.acdsee.com/regions/",
)
_PANORAMA_AREA = (
    *("CroppedAreaLeftPixels", "CroppedAreaTopPixels"),
    *("CroppedAreaImageWidthPixels", "CroppedAreaImageHeightPixels"),
)


class Crop(NamedTuple):
    """The part of a frame that a picture shows."""

    left: int
    top: int
    frame_width: int
    frame_height: int


def orientation(packet: bytes | None) -> int:
    turn = _values(packet, _TIFF).get("Orientation", "")
    return int(turn) if turn in set("12345678") else 1


def is_panorama(packet: bytes | None) -> bool:
    return _PANORAMA.encode() in (packet or b"")


def has_gain_map(packet: bytes | None) -> bool:
    return "Version" in _values(packet, GAIN_MAP)


def is_full_circle(packet: bytes | None, width: int, height: int) -> bool:
    """Whether its panorama tags say that the picture's left and right borders meet."""
    tags = _values(packet, _PANORAMA)
    with suppress(KeyError, ValueError):
        return float(tags[_PANORAMA_AREA[2]]) >= float(tags["FullPanoWidthPixels"]) > 0
    return tags.get("ProjectionType") == "equirectangular" and width == 2 * height


def for_result(
    packets: list[bytes], size: tuple[int, int], *, is_turned: bool, crop: Crop | None
) -> tuple[bytes | None, list[str]]:
    """One packet for a new, upright picture of this size, and warnings of what it lacks."""
    try:
        document = _joined([_parse(packet) for packet in packets])
        values = {_name(one): _text(one) for one in _properties(document)}
        area = _panorama_area(values, size, crop)
        _drop(document, _STALE)
        if values.get((_CAMERA_RAW, "AlreadyApplied")) == "True":  # only a record, then
            _drop(document, (_CAMERA_RAW,))
        losses = {
            "the settings for developing the frame": _DEVELOPMENT,
            "the regions, such as faces,": _REGIONS if is_turned or crop else (),
            "the panorama tags": (_PANORAMA,) if area is None else (),
        }
        lost = [what for what, names in losses.items() if _drop(document, names)]
        _update(document, _sizes(*size) | (area or {}))
        return _packet(document), [f"{what} do not fit the result and are dropped" for what in lost]
    except _UNSOUND:
        return None, ["the XMP metadata is damaged and is left out"]


def described(attributes: str, elements: str = "") -> bytes:
    """XMP with one description."""
    return (
        f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="{_RDF}">'
        f'<rdf:Description rdf:about="" {attributes}>{elements}</rdf:Description>'
        "</rdf:RDF></x:xmpmeta>"
    ).encode()


def extended(packet: bytes | None, addition: bytes) -> bytes:
    """With the one description of `addition` too, or only that if this packet has none."""
    with suppress(*_UNSOUND):
        if packet:
            document = _joined([_parse(packet), _parse(addition)])
            first, *_, added = _descriptions(document)  # All must be about the same thing.
            added.setAttributeNS(_RDF, "rdf:about", first.getAttributeNS(_RDF, "about"))
            return _packet(document)
    return _packet(_parse(addition))


def split(packet: bytes, limit: int) -> tuple[bytes, bytes, bytes]:
    """For JPEG: a packet of about `limit` bytes at most, one of its largest properties, and the
    name by which the first refers to the second."""
    main, extension = _parse(packet), _parse(packet)
    pairs = zip(_top_level(main), _top_level(extension), strict=True)
    excess = len(packet) - limit
    for in_main, in_extension in sorted(pairs, key=lambda pair: -_length(pair[0])):
        _remove(in_main if excess > 0 else in_extension)
        excess -= _length(in_main)
    rest = "".join(node.toxml() for node in extension.childNodes if node.hasChildNodes()).encode()
    name = hashlib.md5(rest, usedforsecurity=False).hexdigest().upper()
    description = _descriptions(main)[0]
    description.setAttribute("xmlns:xmpNote", _NOTE)
    description.setAttribute("xmpNote:HasExtendedXMP", name)
    return _packet(main), rest, name.encode()


def _sizes(width: int, height: int) -> dict[_Name, int]:
    return {
        (_TIFF, "Orientation"): 1,
        (_TIFF, "ImageWidth"): width,
        (_TIFF, "ImageLength"): height,
        (_EXIF, "PixelXDimension"): width,
        (_EXIF, "PixelYDimension"): height,
    }


def _panorama_area(
    values: dict[_Name, str], size: tuple[int, int], crop: Crop | None
) -> dict[_Name, int] | None:
    """The tags that a crop changes, or None if they are not of this picture.

    They may count the pixels of a larger or smaller copy.
    """
    names = [(_PANORAMA, name) for name in _PANORAMA_AREA]
    if names[2] not in values or names[3] not in values:
        return None if crop else {}
    crop = crop or Crop(0, 0, *size)
    with suppress(ValueError, OverflowError):
        left, top, width, height = (float(values.get(name, 0)) for name in names)
        scale = width / crop.frame_width
        if abs(scale * crop.frame_height - height) <= 1 + scale:
            area = (left + scale * crop.left, top + scale * crop.top, *(scale * s for s in size))
            changes = dict(zip(names, map(round, area), strict=True))
            return {} if crop == (0, 0, *size) else changes
    return None


def _values(packet: bytes | None, namespace: str) -> dict[str, str]:
    with suppress(*_UNSOUND):
        if packet and namespace.encode() in packet:
            found = _properties(_parse(packet))
            return {_name(one)[1]: _text(one) for one in found if one.namespaceURI == namespace}
    return {}


def _parse(packet: bytes) -> Document:
    if b"<!DOCTYPE" in packet:  # XMP has none, and entities can expand without bound.
        raise ValueError("not XMP")
    try:
        return parseString(packet.rstrip(b"\0"))
    except ExpatError as error:
        raise ValueError(error) from error


def _packet(document: Document) -> bytes:
    text = "".join(node.toxml() for node in document.childNodes)
    return (text if "<?xpacket" in text else _BEGIN + text + _END).encode()


def _joined(documents: list[Document]) -> Document:
    first, *others = documents
    for description in (one for other in others for one in _descriptions(other)):
        outer = description.parentNode
        while outer and outer.attributes is not None:  # It takes its prefixes with it.
            for name, value in outer.attributes.items():
                if name.startswith("xmlns:") and not description.hasAttribute(name):
                    description.setAttributeNS(_XMLNS, name, value)
            outer = outer.parentNode
        first.getElementsByTagNameNS(_RDF, "RDF")[0].appendChild(
            first.importNode(description, True)
        )
    return first


def _descriptions(document: Document) -> list[Element]:
    roots = document.getElementsByTagNameNS(_RDF, "RDF")
    return [one for one in document.getElementsByTagName("*") if one.parentNode in roots]


def _top_level(document: Document) -> Iterator[_Property]:
    for description in _descriptions(document):
        attributes = description.attributes.values()
        yield from (one for one in attributes if one.namespaceURI not in (_RDF, _XMLNS, None))
        elements = description.getElementsByTagName("*")
        yield from (one for one in elements if one.parentNode is description)


def _properties(document: Document) -> list[_Property]:
    elements = document.getElementsByTagName("*")
    return [*elements, *(one for element in elements for one in element.attributes.values())]


def _drop(document: Document, prefixes: tuple[str, ...]) -> bool:
    """Also drops their namespaces, which some readers search for. Returns whether it found any."""
    properties = _properties(document)
    found = [one for one in properties if "".join(_name(one)).startswith(prefixes)]
    declared = (one for one in properties if one.namespaceURI == _XMLNS)
    for one in found + [one for one in declared if _text(one).startswith(prefixes)]:
        _remove(one)
    return bool(found)


def _update(document: Document, values: dict[_Name, int]) -> None:
    for one in _properties(document):
        if (value := values.get(_name(one))) is None:
            continue
        if one.nodeType == one.ATTRIBUTE_NODE:
            one.value = str(value)
        else:
            one.childNodes[:] = [document.createTextNode(str(value))]


def _remove(one: _Property) -> None:
    if one.nodeType == one.ATTRIBUTE_NODE:
        if one.ownerElement:
            one.ownerElement.removeAttributeNode(one)
    elif one.parentNode:
        one.parentNode.removeChild(one)


def _name(one: _Property) -> _Name:
    return one.namespaceURI or "", one.localName or ""


def _text(one: _Property) -> str:
    return "".join(child.nodeValue or "" for child in one.childNodes).strip()


def _length(one: _Property) -> int:
    """At least the bytes that it takes in a packet."""
    return len(
        (one.name + one.value if one.nodeType == one.ATTRIBUTE_NODE else one.toxml()).encode()
    )
