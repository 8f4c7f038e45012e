"""What deghosting costs on tripod scenes, and how well it removes a pasted object."""

import numpy as np

import hdrfuse
from bench.peers import Picture
from hdrfuse.metrics import mef_ssim
from tests import photos
from tests.synthetic import paste, psnr


def removals(frames: list[Picture], clean: Picture, texture: Picture) -> list[float]:
    """Decibels within each of three objects, a sixth of the picture wide and high."""
    reference = hdrfuse.reference_frame(frames)
    height, width = (side // 6 for side in clean.shape[:2])
    objects = {(3, 2): texture[:height, :width], (1, 3): (200, 30, 30), (4, 4): (90, 90, 90)}
    scores = []
    for (row, column), patch in objects.items():
        region = np.s_[row * height : (row + 1) * height, column * width : (column + 1) * width]
        pasted = paste(frames, region, patch, reference)
        fused = hdrfuse.fuse(pasted, method="detail", deghost=True, reference=reference)
        scores.append(psnr(fused[region], clean[region]))
    return scores


def main() -> None:
    texture = photos.frames("waterloo/house")[2][100:, 200:]
    costs, scores = [], []
    for scene in photos.scenes("waterloo", "stacks"):
        frames = photos.frames(scene)
        plain, deghosted = (
            hdrfuse.fuse(frames, method="detail", deghost=on) for on in (False, True)
        )
        costs.append(mef_ssim(frames, plain) - mef_ssim(frames, deghosted))
        scores.append(removals(frames, plain, texture))
        print(
            f"{scene:32}{len(frames):3} frames  cost {costs[-1]:7.4f}  dB {np.round(scores[-1], 1)}"
        )
    cheap, removed = np.less(costs, 0.003), np.greater_equal(scores, 26)
    print(f"cost: mean {np.mean(costs):.4f}, under 0.003 on {cheap.sum()} of {cheap.size} scenes")
    print(f"objects: median {np.median(scores):.1f} dB, {removed.sum()} of {removed.size} reach 26")


if __name__ == "__main__":
    main()
