"""Which of a frame's XMP stays true of a fused picture."""

from xml.dom import minidom
from xml.parsers.expat import ExpatError

_TIFF = "http://ns.adobe.com/tiff/1.0/"
_EXIF = "http://ns.adobe.com/exif/1.0/"

# These announce gain maps, depth maps, clips and further XMP that followed the source's pixels.
_STALE_NAMESPACES = (
    "http://ns.adobe.com/hdr-gain-map/",
    "http://ns.adobe.com/xmp/note/",
    "http://ns.apple.com/HDRGainMap/",
    "http://ns.google.com/photos/1.0/camera/",
    "http://ns.google.com/photos/1.0/container/",
    "http://ns.google.com/photos/1.0/depthmap/",
    "http://ns.google.com/photos/1.0/image/",
    "http://ns.google.com/photos/dd/",
)
_STALE_PROPERTIES = {
    ("http://ns.adobe.com/xap/1.0/", "Thumbnails"),
    ("http://purl.org/dc/elements/1.1/", "format"),
    (_TIFF, "BitsPerSample"),
}


def for_result(packet: bytes, width: int, height: int) -> bytes | None:
    """The packet for a new, upright picture of this size; None if it is not sound XMP."""
    if b"<!DOCTYPE" in packet:  # XMP has none, and entities can expand without bound.
        return None
    values = {
        (_TIFF, "Orientation"): 1,
        (_TIFF, "ImageWidth"): width,
        (_TIFF, "ImageLength"): height,
        (_EXIF, "PixelXDimension"): width,
        (_EXIF, "PixelYDimension"): height,
    }
    try:
        document = minidom.parseString(packet.rstrip(b"\0"))
        for element in document.getElementsByTagName("*"):
            _update(document, element, values)
        return "".join(node.toxml() for node in document.childNodes).encode()
    except (ExpatError, ValueError, LookupError, RecursionError):
        return None


def _update(
    document: minidom.Document, element: minidom.Element, values: dict[tuple[str, str], int]
) -> None:
    """A property may be written as an attribute or as an element."""
    for attribute in list(element.attributes.values()):
        if _is_stale(_name(attribute)):
            element.removeAttributeNode(attribute)
        elif _name(attribute) in values:
            attribute.value = str(values[_name(attribute)])
    if _is_stale(_name(element)) and element.parentNode:
        element.parentNode.removeChild(element)
    elif _name(element) in values:
        element.childNodes[:] = [document.createTextNode(str(values[_name(element)]))]


def _name(node: minidom.Element | minidom.Attr) -> tuple[str, str]:
    return node.namespaceURI or "", node.localName or ""


def _is_stale(name: tuple[str, str]) -> bool:
    return name in _STALE_PROPERTIES or name[0].startswith(_STALE_NAMESPACES)
