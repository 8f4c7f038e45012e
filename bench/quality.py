"""Scores both methods beside OpenCV, enfuse and published figures, and draws contact sheets.

python -m bench.quality [GROUP ...]
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean

from PIL import Image, ImageDraw

import hdrfuse
from bench import peers
from bench.peers import Picture
from hdrfuse.exposure import CameraResponse, merge_radiance
from hdrfuse.metrics import colour_error, lost_share, mef_ssim, tmqi
from tests import photos
from tests.synthetic import overlap_difference

OUT = Path(__file__).parent / "out"
TILE_WIDTH, TILE_HEIGHT = 480, 320
MEASURES = {"MEF-SSIM": mef_ssim, "Lost share": lost_share, "Colour error": colour_error}

Fusion = Callable[[Sequence[Picture]], Picture]
Scores = dict[str, dict[str, float]]  # by scene, then by column


def contenders() -> dict[str, Fusion]:
    found: dict[str, Fusion] = {
        "detail": partial(hdrfuse.fuse, method="detail"),
        "balance 1": partial(hdrfuse.fuse, method="detail", balance=1),
        "balance -1": partial(hdrfuse.fuse, method="detail", balance=-1),
        "paper": partial(hdrfuse.fuse, method="paper"),
        "OpenCV": peers.mertens,
    }
    if peers.has_enfuse():
        found["enfuse"] = peers.enfuse
    return found


def published_scores() -> Scores:
    with (photos.DATA / "waterloo" / "published.csv").open(newline="") as file:
        return {
            f"waterloo/{row['scene']}": {name: float(row[name]) for name in ("Mertens09", "FMMEF")}
            for row in csv.DictReader(file)
        }


def tmqi_scores(scene: str, results: dict[str, Picture]) -> dict[str, float]:
    frames, times = photos.sweep(scene)
    radiance = merge_radiance(frames, times, CameraResponse.calibrate(frames, times))
    return {name: tmqi(radiance, result).quality for name, result in results.items()}


def table(title: str, scores: Scores) -> str:
    columns = list(next(iter(scores.values())))
    means = {column: fmean(row[column] for row in scores.values()) for column in columns}
    lines = [["scene", *columns], ["---"] * (len(columns) + 1)]
    for scene, row in (scores | {"mean": means}).items():
        lines.append([scene, *(f"{row[column]:.4f}" for column in columns)])
    leads = {scene: row["detail"] - row["OpenCV"] for scene, row in scores.items()}
    least, most = (pick(leads, key=leads.__getitem__) for pick in (min, max))
    return "\n".join(
        [
            f"## {title}\n",
            *(f"| {' | '.join(line)} |" for line in lines),
            f"\nThe detail method less OpenCV: {fmean(leads.values()):+.4f} on average, "
            f"from {leads[least]:+.4f} ({least}) to {leads[most]:+.4f} ({most}).\n",
        ]
    )


def whole(picture: Picture) -> Image.Image:
    image = Image.fromarray(picture)
    image.thumbnail((TILE_WIDTH, TILE_HEIGHT), Image.Resampling.LANCZOS)
    return image


def middle(picture: Picture) -> Image.Image:
    left, top = (picture.shape[1] - TILE_WIDTH) // 2, (picture.shape[0] - TILE_HEIGHT) // 2
    return Image.fromarray(picture).crop((left, top, left + TILE_WIDTH, top + TILE_HEIGHT))


def contact_sheet(tiles: dict[str, dict[str, Image.Image]]) -> Image.Image:
    columns = max(map(len, tiles.values()))
    sheet = Image.new("RGB", (columns * TILE_WIDTH, len(tiles) * TILE_HEIGHT), "grey")
    pen = ImageDraw.Draw(sheet)
    for row, (scene, images) in enumerate(tiles.items()):
        for column, (name, image) in enumerate(images.items()):
            x, y = column * TILE_WIDTH, row * TILE_HEIGHT
            sheet.paste(image, (x, y))
            pen.text((x + 4, y + 4), f"{scene}: {name}", stroke_width=2, stroke_fill="black")
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups",
        nargs="*",
        default=["waterloo", "stacks", "sweeps"],
        help="folders of scenes (default: %(default)s)",
    )
    groups = parser.parse_args().groups
    scenes = photos.scenes(*groups)
    if not scenes:
        parser.error(f"no scenes in {groups} under {photos.DATA}; set HDRFUSE_DATA")

    published = published_scores() if "waterloo" in groups else {}
    tables: dict[str, Scores] = defaultdict(dict)
    wholes, middles = {}, {}
    for scene in scenes:
        frames = photos.frames(scene)
        results = {name: fuse(frames) for name, fuse in contenders().items()}
        group = "tuning scenes" if scene in published else "other scenes"
        for title, measure in MEASURES.items():
            scores = {name: measure(frames, result) for name, result in results.items()}
            tables[f"{title}, {group}"][scene] = scores
        tables[f"MEF-SSIM, {group}"][scene] |= published.get(scene, {})
        tables[f"Overlap, {group}"][scene] = {
            name: overlap_difference(fuse, frames) for name, fuse in contenders().items()
        }
        if scene.startswith("sweeps/"):
            tables["TMQI"][scene] = tmqi_scores(scene, results)
        wholes[scene] = {name: whole(result) for name, result in results.items()}
        middles[scene] = {name: middle(result) for name, result in results.items()}

    report = "\n".join(table(title, scores) for title, scores in sorted(tables.items()))
    print(report)
    OUT.mkdir(exist_ok=True)
    (OUT / "quality.md").write_text(report)
    contact_sheet(wholes).save(OUT / "quality-sheet.jpg", quality=92)
    contact_sheet(middles).save(OUT / "quality-crops.jpg", quality=95, subsampling=0)


if __name__ == "__main__":
    main()
