"""Repeats the paper's experiments, and writes a plot and a table of each to bench/out/.

    python -m bench.experiments           all of them
    python -m bench.experiments runtime   only those named

The paper's ten scenes are not available, so the sweeps among the sample photographs stand in.
Each is merged into a radiance map as ground truth, and bracketed by the paper's capture loop.
"""

import argparse
import csv
import math
import timeit
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import cv2
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import hdrfuse
from hdrfuse.metrics import tmqi
from tests import photos

from .peers import Picture, mertens

OUT = Path(__file__).parent / "out"
MEGAPIXEL = 1e6  # the size at which the paper compares the methods
SHIFTS = (0, 1, 2, 4, 8)


@dataclass(frozen=True)
class Scene:
    name: str
    radiance: NDArray[np.float32]
    bracket: list[Picture]
    labels: Picture

    def paper(self, **options: float) -> Picture:
        return hdrfuse.fuse(self.bracket, method="paper", labels=self.labels, **options)

    def score(self, picture: Picture) -> float:
        return tmqi(self.radiance, picture).quality


@cache
def scenes(scale: float = 1) -> list[Scene]:
    """The sweeps at a megapixel or less, with their sides then multiplied by `scale`."""
    found = []
    for name in photos.scenes("sweeps"):
        frames, times = photos.sweep(name)
        response = hdrfuse.CameraResponse.calibrate(frames, times)
        factor = scale * min(1, math.sqrt(MEGAPIXEL / frames[0][..., 0].size))
        resize = partial(cv2.resize, dsize=None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)
        frames = [resize(frame) for frame in frames]
        capture = hdrfuse.capture_hdr(hdrfuse.ReplayCamera(frames, times), response=response)
        radiance = hdrfuse.merge_radiance(frames, times, response)
        bracket = [shot.image for shot in capture.shots]
        found.append(Scene(Path(name).name, radiance, bracket, capture.selection.labels))
    if not found:
        raise SystemExit("the sweeps are absent; set HDRFUSE_DATA to the photographs' folder")
    return found


def tabulate(name: str, heading: str, columns: Sequence[object], rows: dict[str, list]) -> None:
    lines = [[heading, *map(str, columns)]]
    lines += [[label, *(f"{value:#.4g}" for value in values)] for label, values in rows.items()]
    with (OUT / f"{name}.csv").open("w", newline="") as file:
        csv.writer(file).writerows(lines)
    print(f"\n{name}")
    for label, *cells in lines:
        print(f"{label:24}" + "".join(f"{cell:>13}" for cell in cells))


def report(name: str, x_label: str, y_label: str, xs: Sequence, rows: dict[str, list]) -> None:
    """A table, and a plot with a line for each of its rows."""
    tabulate(name, x_label, xs, rows)
    axes = Figure(layout="constrained").subplots()
    for label, values in rows.items():
        style = {"color": "black", "linewidth": 3} if label == "mean" else {}
        axes.plot(list(map(str, xs)), values, "o-", label=label, **style)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.legend()
    axes.figure.savefig(OUT / f"{name}.png")


def with_mean(rows: dict[str, list]) -> dict[str, list]:
    return rows | {"mean": list(np.mean(list(rows.values()), axis=0))}


def lam() -> None:
    exponents = range(-2, 6)

    def scores(scene: Scene) -> list[float]:
        size = math.hypot(*scene.labels.shape)
        return [scene.score(scene.paper(lam=size / 2**s, exact=True)) for s in exponents]

    rows = {f"scale {k}": np.mean(list(map(scores, scenes(k))), axis=0) for k in (1, 0.5, 0.25)}
    report("lam", "s in lam = SIZE / 2^s", "TMQI", exponents, with_mean(rows))


def downsample() -> None:
    factors = (1, 2, 4, 8, 16)
    rows = {
        scene.name: [scene.score(scene.paper(downsample=factor, exact=True)) for factor in factors]
        for scene in scenes()
    }
    report("downsample", "map downsampling", "TMQI", factors, with_mean(rows))


def tone_mapped(operator: cv2.Tonemap, scene: Scene) -> Picture:
    """The best-scoring of eight renderings, since one bright lamp ruins OpenCV's defaults."""
    bgr = np.ascontiguousarray(scene.radiance[..., ::-1])
    ceilings = np.percentile(bgr, (99, 100)).tolist()
    linear = [np.nan_to_num(operator.process(bgr.clip(0, top))).clip(0, 1) for top in ceilings]
    toned = (rendering ** (1 / gamma) for rendering in linear for gamma in (1, 1.5, 2.2, 3))
    return max((np.rint(255 * t[..., ::-1]).astype(np.uint8) for t in toned), key=scene.score)


def methods() -> None:
    renderers = {
        "hdrfuse paper": Scene.paper,
        "hdrfuse detail": lambda scene: hdrfuse.fuse(scene.bracket, method="detail"),
        "Mertens": lambda scene: mertens(scene.bracket),
        "Drago": partial(tone_mapped, cv2.createTonemapDrago()),
        "Reinhard": partial(tone_mapped, cv2.createTonemapReinhard(light_adapt=0)),
        "Mantiuk": partial(tone_mapped, cv2.createTonemapMantiuk()),
    }
    rows, sheet = {}, []
    for name, render in renderers.items():
        pictures = [render(scene) for scene in scenes()]
        scores = list(map(Scene.score, scenes(), pictures))
        rows[name] = [*scores, np.mean(scores)]
        sheet.append(pictures)
    report("methods", "scene", "TMQI", [*(scene.name for scene in scenes()), "mean"], rows)
    contact_sheet("methods-pictures", list(renderers), sheet)


def contact_sheet(name: str, titles: list[str], columns: list[list[Picture]]) -> None:
    figure = Figure((3.4 * len(columns), 2.6 * len(columns[0])), layout="constrained")
    grid = figure.subplots(len(columns[0]), len(columns), squeeze=False).T
    for title, pictures, column in zip(titles, columns, grid, strict=True):
        column[0].set_title(title)
        for picture, axes in zip(pictures, column, strict=True):
            axes.imshow(picture)
            axes.set_axis_off()
    figure.savefig(OUT / f"{name}.png")


def shaken(bracket: list[Picture], shift: int) -> list[Picture]:
    """The bracket with its outer frames moved diagonally in opposite directions."""
    margin, (height, width) = max(SHIFTS), bracket[0].shape[:2]
    return [
        frame[margin + move : height - margin + move, margin + move : width - margin + move].copy()
        for frame, move in zip(bracket, (-shift, 0, shift), strict=True)
    ]


def misalignment() -> None:
    fusers = {
        "Mertens": mertens,
        "hdrfuse paper": partial(hdrfuse.fuse, method="paper"),
        "hdrfuse paper, aligned": partial(hdrfuse.fuse, method="paper", align=True, reference=1),
    }
    inner = np.s_[max(SHIFTS) : -max(SHIFTS), max(SHIFTS) : -max(SHIFTS)]
    quality, change, sheet = {}, {}, []
    for name, fuse in fusers.items():
        pictures = [[fuse(shaken(scene.bracket, k)) for k in SHIFTS] for scene in scenes()]
        scores = [
            [tmqi(scene.radiance[inner], picture).quality for picture in row]
            for scene, row in zip(scenes(), pictures, strict=True)
        ]
        quality[name] = np.mean(scores, axis=0)
        change[name] = np.mean([[cv2.PSNR(row[0], p) for p in row[1:]] for row in pictures], axis=0)
        sheet.append([middle(row[SHIFTS.index(4)]) for row in pictures])
    report("misalignment", "shift in pixels", "TMQI", SHIFTS, quality)
    report("misalignment-psnr", "shift in pixels", "dB from the still result", SHIFTS[1:], change)
    contact_sheet("misalignment-pictures", list(fusers), sheet)


def middle(picture: Picture) -> Picture:
    row, column = picture.shape[0] // 2, picture.shape[1] // 2
    return picture[row - 120 : row + 120, column - 160 : column + 160]


def runtime() -> None:
    sides = np.array([64, 128, 256, 512, 1024, 2048])
    fusers = {
        "Mertens": cv2.createMergeMertens(1, 1, 1).process,
        "hdrfuse paper": hdrfuse.fuse,
        "hdrfuse paper, exact": partial(hdrfuse.fuse, exact=True),
    }
    brackets = [
        [cv2.resize(frame, (n, n)) for frame in scenes()[0].bracket] for n in sides.tolist()
    ]
    work = sides**2 * np.log(sides)
    axes, rows = Figure(layout="constrained").subplots(), {}
    for name, fuse in fusers.items():
        seconds = [min(timeit.repeat(partial(fuse, b), number=1, repeat=7)) for b in brackets]
        constant = work @ seconds / (work @ work)  # least squares for t = C N^2 ln N
        rows[name] = [*seconds, constant]
        (points,) = axes.loglog(sides, seconds, "o", label=f"{name}: C = {constant:.2e}")
        axes.loglog(sides, constant * work, "--", color=points.get_color())
    for name in list(fusers)[1:]:
        rows[f"{name.removeprefix('hdrfuse ')} / Mertens"] = np.divide(rows[name], rows["Mertens"])
    tabulate("runtime", "seconds at N", [*sides, "C"], rows)
    axes.set(xlabel="N", ylabel="seconds", title="Three N x N frames; dashes are C N² ln N")
    axes.legend()
    axes.figure.savefig(OUT / "runtime.png")


def main() -> None:
    experiments = {run.__name__: run for run in (lam, downsample, methods, misalignment, runtime)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(experiments))
    names = parser.parse_args().names or experiments
    if unknown := [name for name in names if name not in experiments]:
        parser.error(f"no experiment is called {unknown[0]}")
    OUT.mkdir(exist_ok=True)
    for name in names:
        experiments[name]()


if __name__ == "__main__":
    main()
