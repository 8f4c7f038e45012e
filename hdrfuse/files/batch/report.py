"""One static HTML page that shows each bracket of a batch beside its result."""

import io
import os
from base64 import b64encode
from html import escape
from pathlib import Path
from urllib.parse import quote

import numpy as np
from PIL import Image

from ..atomic import check_output, write_bytes
from ..errors import FileError, blaming
from ..picture import PathLike
from ..pixels import upright, with_channels, with_depth
from ..reading import decode, read_header
from .pool import Pool
from .run import Batch, Bracket

_FRAME_SIDE, _RESULT_SIDE = 200, 480  # pixels
_START = '<!DOCTYPE html>\n<html lang="en">\n<meta name="generator" content="hdrfuse">\n'
_HEAD = """<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Fused brackets</title>
<style>
body { margin: 2rem; background: #222; color: #ddd; font: 15px system-ui, sans-serif }
h2, figcaption, p, li { overflow-wrap: anywhere }
h2 { font-size: 1.1rem }
a { color: #9cf }
section { padding-bottom: 1rem; border-top: 1px solid #444 }
.row, .frames { display: flex; flex-wrap: wrap; gap: 1rem; align-items: flex-start }
.frames { flex: 1 1 200px }
figure { margin: 0; max-width: 100% }
.frames figure { width: 200px }
img { max-width: 100% }
figcaption { font-size: 0.85rem; color: #aaa }
.error { color: #f88 }
.warning { color: #fc6 }
</style>
<h1>Fused brackets</h1>
"""


def write_report(batch: Batch, path: PathLike, *, overwrite: bool = False) -> None:
    """Writes the page, which holds its own thumbnails. An earlier report is brought up to date."""
    path = Path(path)
    with Pool(2) as pool:
        sections = list(pool.map(lambda bracket: _section(bracket, path.parent), batch.brackets))
    skipped = [f"{photo}: {reason}" for photo, reason in batch.skipped.items()]
    lists = _list("Unreadable", list(batch.unreadable.values())) + _list("Skipped", skipped)
    page = f"{_START}{_HEAD}{''.join(sections)}{lists}</html>\n"
    photos = [photo for bracket in batch.brackets for photo in bracket.inputs]
    overwrite = overwrite or _is_report(path)
    write_bytes(path, page.encode(errors="replace"), overwrite=overwrite, inputs=photos)


def check_report(path: Path, *, overwrite: bool) -> None:
    """Refuses, before the work is done, a name that `write_report` should not be given."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise FileError(f"{path}: the report's name must end in .html")
    if path.exists():
        check_output(path, overwrite=overwrite or _is_report(path))


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with blaming(path, "read"), path.open("rb") as file:
        return file.read(len(_START)) == _START.encode()


def _section(bracket: Bracket, folder: Path) -> str:
    frames = "".join(_figure(path, _FRAME_SIDE) for path in bracket.inputs)
    result = ""
    if bracket.status in ("fused", "kept"):
        figure = _figure(bracket.output, _RESULT_SIDE)
        result = f'<a class="result" href="{_link(bracket.output, folder)}">{figure}</a>'
    notes = [f'<p class="error">{escape(bracket.error)}</p>'] if bracket.error else []
    notes += [f'<p class="warning">{escape(warning)}</p>' for warning in bracket.warnings]
    return (
        f"<section><h2>{escape(bracket.output.name)} ({bracket.status})</h2>{''.join(notes)}\n"
        f'<div class="row">{result}<div class="frames">{frames}</div></div></section>\n'
    )


def _link(target: Path, folder: Path) -> str:
    try:
        return quote(os.fsencode(os.path.relpath(target, folder).replace(os.sep, "/")))
    except ValueError:  # on another drive
        return target.resolve().as_uri()


def _figure(path: Path, side: int) -> str:
    name = escape(path.name)
    try:
        image = f'<img alt="{name}" src="data:image/jpeg;base64,{_thumbnail(path, side)}">'
    except FileError:
        image = '<p class="error">unreadable</p>'
    return f"<figure>{image}<figcaption>{name}</figcaption></figure>"


def _thumbnail(path: Path, side: int) -> str:
    header = read_header(path)
    picture = decode(header, rough=True)
    step = max(1, max(picture.pixels.shape) // (3 * side))
    pixels = with_channels(with_depth(picture.pixels[::step, ::step], 8), colour=True, alpha=False)
    image = Image.fromarray(np.ascontiguousarray(upright(pixels, header.orientation)))
    image.thumbnail((side, side))
    profile = picture.metadata.icc or b""
    buffer = io.BytesIO()
    image.save(buffer, "JPEG", quality=85, icc_profile=profile if len(profile) < 8192 else None)
    return b64encode(buffer.getvalue()).decode()


def _list(title: str, lines: list[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>\n" for line in lines)
    return f"<section><h2>{title}</h2><ul>\n{items}</ul></section>\n" if lines else ""
