"""usage: hdrfuse-align-image-stack [options] [-a PREFIX] [-o OUT] FILE...

Line up a hand-held bracket with its first frame, for programs that expect
Hugin's align_image_stack. Outputs that exist are replaced, but never an input.

  -a PREFIX          write PREFIX0000.tif and so on, in the order given
  -o OUT             merge the frames to radiance, in OUT.hdr or OUT.exr
  -C                 keep only the area that every frame covers
  --align-to-first   follow the first frame even if the others do not match it
  --dont-remap-ref   likewise, and do not write the first frame
  -v                 say what was written
  -h

Options that tune Hugin's control points and optimiser are accepted and have no
effect. Project files, fish-eye lenses and stereo pairs are refused.
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hdrfuse

from ..cli import run_as_program
from ..cli.messages import say, warn
from .arguments import parse, thread_limit

_OPTIONS = (
    *("-a =", "-o =", "-C", "--align-to-first --use-given-order", "--dont-remap-ref"),
    *("-v", "--help -h"),
)
WITHOUT_EFFECT = (
    *("-c =", "-g =", "-t =", "-s =", "-f =", "--corr =", "--threads ="),
    *("-m", "-d", "-i", "-x", "-y", "-z", "-l", "--distortion", "--gpu"),
)
_REFUSED = {
    "-p =": "write a project file, as it aligns without control points; use Hugin's own program",
    "-e": "align the frames of a fish-eye lens; use Hugin's own program",
    **dict.fromkeys(["-S", "-A", "-P"], "align stereo pairs; use Hugin's own program"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the program and returns its exit status."""
    return run_as_program(_run, argv)


def _run(words: list[str]) -> int:
    given, names = parse(words, _OPTIONS + WITHOUT_EFFECT, _REFUSED)
    if "--help" in given:
        say(f"hdrfuse-align-image-stack {hdrfuse.__version__}, which stands in for Hugin's")
        say("align_image_stack version 2022.0.0")  # digiKam looks for this on the second line.
        print(f"\n{__doc__}", end="")
    elif "-a" not in given and "-o" not in given:
        raise ValueError("give -a PREFIX, the start of the aligned frames' names, or -o (see -h)")
    else:
        if "-o" in given:
            _merge(given, names)
        if "-a" in given:
            _align(given, names)
    return 0


def _merge(given: dict[str, str], names: list[str]) -> None:
    from ..cli.listfile import expand
    from ..files import fuse_files
    from ..files.formats import is_radiance

    output = given["-o"] if is_radiance(Path(given["-o"])) else f"{given['-o']}.hdr"
    reference = 0 if given.keys() & {"--align-to-first", "--dont-remap-ref"} else None
    options: dict[str, Any] = {"crop": "-C" in given, "threads": thread_limit()}
    fuse_files(expand(names), output, align=True, reference=reference, overwrite=True, **options)
    if "-v" in given:
        say(f"hdrfuse-align-image-stack: wrote {output}")


def _align(given: dict[str, str], names: list[str]) -> None:
    from ..cli.listfile import expand
    from ..files import check_output
    from ..files.frames import Loading, load_frames
    from ..files.reading import count_frames
    from .warping import write_aligned

    paths, threads = expand(names), thread_limit()
    if (count := count_frames(paths)) < 2:
        raise ValueError("aligning takes two files or more")
    first = 1 if "--dont-remap-ref" in given else 0
    outputs = {index: Path(f"{given['-a']}{index:04}.tif") for index in range(first, count)}
    for output in outputs.values():
        check_output(output, overwrite=True, inputs=paths)

    frames = load_frames(paths, Loading(turn=False, bracket=False), reference=0, threads=threads)
    alignment = hdrfuse.align(frames.pixels, reference=0, threads=threads)
    if alignment.unmatched and not (first or "--align-to-first" in given):
        # The first may be too dark to match, while the others match each other.
        second_try = hdrfuse.align(frames.pixels, threads=threads)
        alignment = min(alignment, second_try, key=lambda found: len(found.unmatched))
    for message in frames.warnings:
        warn(message)
    for index in alignment.unmatched:
        warn(f"{frames.names[index]}: could not be aligned; written as it is")
    for index, output in outputs.items():
        write_aligned(output, frames, index, alignment, crop="-C" in given, threads=threads)
        if "-v" in given:
            say(f"hdrfuse-align-image-stack: wrote {output}")


if __name__ == "__main__":
    sys.exit(main())
