"""Quick Deflate, for TIFF and PNG."""

from isal import isal_zlib

from ..picture import Pixels

# On a photograph, ISA-L's level 3 comes within 7% of the size of zlib's usual 6. Its lower levels
# are quicker still, but their bytes depend on where in memory they happen to work.
_LEVEL = 3


def deflated(samples: Pixels) -> bytes:
    """A zlib stream of a contiguous array's bytes."""
    return isal_zlib.compress(samples.data, _LEVEL)
