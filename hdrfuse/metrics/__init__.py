"""Measures of a fused picture's quality. They need NumPy only."""

from ._light import colour_error, lost_share
from ._mef_ssim import mef_ssim
from ._tmqi import TmqiScore, tmqi

__all__ = ["TmqiScore", "colour_error", "lost_share", "mef_ssim", "tmqi"]
