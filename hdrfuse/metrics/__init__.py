"""Published measures of a fused picture's quality. They need NumPy only."""

from ._mef_ssim import mef_ssim
from ._tmqi import TmqiScore, tmqi

__all__ = ["TmqiScore", "mef_ssim", "tmqi"]
