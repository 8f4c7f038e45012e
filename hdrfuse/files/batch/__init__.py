"""Finding the brackets in a folder, and fusing them all."""

from .run import Batch, Bracket, fuse_batch

__all__ = ["Batch", "Bracket", "fuse_batch"]
