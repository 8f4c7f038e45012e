"""TIFF, through tifffile, and through libtiff where that does better."""

from .decoding import decode
from .encoding import COMPRESSIONS, DEPTHS, HOLDS_ALPHA, NAME, encode
from .pages import probe

__all__ = ["COMPRESSIONS", "DEPTHS", "HOLDS_ALPHA", "NAME", "decode", "encode", "probe"]
