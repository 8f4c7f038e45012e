"""What the gain map adds to a fusion, and the radiance merge against OpenCV's MergeDebevec."""

from functools import partial

import cv2
import numpy as np

import hdrfuse
from bench.workloads import full_size, medians, shaken

TIMES = np.float32([1, 4, 16])


def main() -> None:
    frames = full_size()
    hand_held = {"method": "detail", "align": True, "deghost": True}
    for name, bracket, options in [
        ("paper", frames, {}),
        ("detail", frames, {"method": "detail"}),
        ("hand-held", shaken(frames), hand_held),
    ]:
        calls = (partial(call, bracket, **options) for call in (hdrfuse.fuse, hdrfuse.fuse_hdr))
        plain, mapped = medians(*calls, rounds=25)
        print(f"{name}: the gain map adds {mapped / plain - 1:.0%} to {plain * 1000:.1f} ms")
    peer, ours = medians(
        partial(cv2.createMergeDebevec().process, frames, TIMES),
        partial(hdrfuse.merge_radiance, frames, TIMES),
    )
    print(f"radiance: {ours * 1000:.0f} ms, {peer / ours:.1f}x MergeDebevec ({peer * 1000:.0f} ms)")


if __name__ == "__main__":
    main()
