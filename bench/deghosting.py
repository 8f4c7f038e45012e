"""How close hand-held and moving brackets come to their right results."""

import warnings

import numpy as np

import hdrfuse
from bench.peers import Picture
from hdrfuse.metrics import mef_ssim
from tests import moving, photos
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


def report_moving_people() -> None:
    patches = list(moving.truth_patches())
    clips = np.array([moving.clips(frames[1]) for frames, _, _ in patches])
    radiance = [moving.radiance_error(*patch) for patch in patches]
    print(
        f"{len(patches)} patches, of which {clips.sum()} clip; pooled dB for all, those, the rest"
    )
    for deghost in (False, True):
        options = {**moving.HAND_HELD, "deghost": deghost, "reference": 1}
        errors = np.array(
            [
                moving.squared_error(hdrfuse.fuse(patch[0], **options), moving.still_result(*patch))
                for patch in patches
            ]
        )
        scores = [moving.pooled_psnr(part) for part in (errors, errors[clips], errors[~clips])]
        print(f"  deghost={deghost}: {np.round(scores, 1)}")
    print(f"  radiance after the mu-law: {moving.pooled_psnr(radiance, peak=1):.1f}")


def report_still_scenes() -> None:
    texture = photos.frames("waterloo/house")[2][100:, 200:]
    print(f"{'scene':32} frames  MEF-SSIM cost, then dB: bent, aligned only, border, objects")
    rows = []
    for scene in photos.scenes("waterloo", "stacks"):
        frames = photos.frames(scene)
        plain, deghosted = (
            hdrfuse.fuse(frames, method="detail", deghost=on) for on in (False, True)
        )
        bent, reference = moving.with_outer_frames_bent(frames)
        options = {"method": "detail", "align": True, "reference": reference}
        aligned = hdrfuse.fuse(frames, **options)
        rows.append(
            [
                mef_ssim(frames, plain) - mef_ssim(frames, deghosted),
                *(psnr(hdrfuse.fuse(bent, **options, deghost=on), aligned) for on in (True, False)),
                psnr(*moving.border_strips(frames)),
                *removals(frames, plain, texture),
            ]
        )
        print(
            f"{scene:32}{len(frames):7}{rows[-1][0]:8.4f} {np.round(rows[-1][1:], 1)}", flush=True
        )
    table = np.array(rows)
    for name, summary in (
        ("median", np.median),
        ("mean", np.mean),
        ("least", np.min),
        ("most", np.max),
    ):
        cost, *decibels = summary(table[:, :4], axis=0)
        print(f"{name:39}{cost:8.4f} {np.round([*decibels, summary(table[:, 4:])], 1)}")


def main() -> None:
    warnings.filterwarnings("ignore", "could not align")
    report_moving_people()
    report_still_scenes()


if __name__ == "__main__":
    main()
