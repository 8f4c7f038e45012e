"""usage: hdrfuse-enfuse [options] [-o OUT] FILE... | @LIST

Fuse a bracket with hdrfuse, for programs that expect enfuse. The frames must be
in line. An output that exists is replaced, unless it is one of the inputs.

  -o, --output=OUT        default: a.tif
  -d, --depth=DEPTH       8, 16, 32, r32 or r64, as far as the format allows
  --compression=KIND      TIFF: lzw, deflate, packbits or none; JPEG: 0 to 100
  -f WIDTHxHEIGHT[+X+Y]   an area that the canvas must include
  -w, --wrap[=MODE]       none, horizontal (if MODE is left out) or both
  --exposure-optimum=X    0 to 1: darker below 0.5, brighter above
  -v, --verbose           say what was written
  -V, --version
  -h, --help

Options that tune enfuse's own method are accepted and have no effect.
Focus stacks and --load-masks are refused.
"""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import hdrfuse

from ..cli import run_as_program
from ..cli.listfile import expand
from ..cli.messages import say, warn
from .arguments import parse, thread_limit

if TYPE_CHECKING:
    from ..files.picture import Area, Encoding

_OPTIONS = (
    *("--output -o =", "--depth -d =", "--compression =", "-f =", "--wrap -w [=]"),
    *("--exposure-optimum --exposure-mu =", "--exposure-weight =", "--contrast-weight ="),
    *("--save-masks [=]", "--verbose -v [=]", "--version -V", "--help -h"),
)
WITHOUT_EFFECT = (
    *("--levels -l =", "--blend-colorspace =", "--ciecam -c", "--no-ciecam", "-g"),
    *("--fallback-profile =", "--soft-mask", "--hard-mask", "--saturation-weight ="),
    *("--entropy-weight =", "--exposure-width --exposure-sigma =", "--exposure-cutoff ="),
    *("--exposure-weight-function =", "--contrast-window-size =", "--contrast-edge-scale ="),
    *("--contrast-min-curvature =", "--entropy-window-size =", "--entropy-cutoff ="),
    *("--gray-projector =", "--parameter =", "--no-parameter ="),
)
_REFUSED = {
    "--load-masks [=]": "blend by given weights; to leave a part out, make it transparent",
    "--layer-selector =": "choose among the layers of a file; save those to fuse on their own",
}
_WRAPS = {
    **dict.fromkeys(["none", "open"], "none"),
    **dict.fromkeys(["", "horizontal"], "horizontal"),
    **dict.fromkeys(["both", "horizontal+vertical", "vertical+horizontal"], "both"),
}
_SAMPLES: dict[str, tuple[int, Any]] = {  # the depth, and the type to store if not the usual one
    **dict.fromkeys(["8", "uint8"], (8, None)),
    **dict.fromkeys(["16", "uint16"], (16, None)),
    **dict.fromkeys(["32", "uint32"], (32, "uint32")),
    **dict.fromkeys(["r32", "real32", "float"], (32, None)),
    **dict.fromkeys(["r64", "real64", "double"], (32, "float64")),
}
_TIFF_COMPRESSIONS = ("lzw", "deflate", "packbits", "none")

_Meaning = TypeVar("_Meaning")


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the program and returns its exit status."""
    return run_as_program(_run, argv)


def _run(words: list[str]) -> int:
    given, names = parse(words, _OPTIONS + WITHOUT_EFFECT, _REFUSED)
    if "--help" in given:
        print(__doc__, end="")
    elif "--version" in given:
        say("enfuse 4.2")  # Hosts look for exactly this line.
        say(f"This is hdrfuse-enfuse {hdrfuse.__version__}, which takes that program's options.")
        say("It is not enfuse, and fuses by another method.")
    elif not names:
        raise ValueError("no input files were given (see --help)")
    elif _is_focus_stack(given):
        raise ValueError(
            "weighing contrast and not exposure asks for a focus stack, which hdrfuse cannot make; "
            "use enfuse itself for that"
        )
    else:
        from ..files.formats.head_start import head_start

        paths = expand(names)
        with head_start(paths, thread_limit()):
            _fuse(given, paths)
    return 0


def _fuse(given: dict[str, str], paths: list[Path]) -> None:
    from ..files.frames import Loading
    from ..files.fusion import Job
    from ..files.reading import count_frames
    from .views import fuse_view

    output = Path(given.get("--output", "a.tif"))
    brightness = _brightness(given)
    options = {
        "align": False,
        "deghost": False,
        "wrap": _meaning("--wrap", given.get("--wrap", "none"), _WRAPS),
        "brightness": brightness if count_frames(paths) > 1 else 0,  # A lone input is copied.
        "threads": thread_limit(),
    }
    loading = Loading(turn=False, bracket=False, layers=True, canvas=_canvas(given.get("-f")))
    job = Job(
        options,
        _encoding(given, output),
        overwrite=True,
        loading=loading,
        camera_tags=False,
        fuse=fuse_view,
    )
    for message in job.run(paths, output):
        warn(message)
    if "--save-masks" in given:
        warn("--save-masks: hdrfuse has no weight masks, so none were saved")
    if "--verbose" in given:
        say(f"hdrfuse-enfuse: wrote {output}")


def _is_focus_stack(given: dict[str, str]) -> bool:
    return _fraction(given, "--exposure-weight", 1) < _fraction(given, "--contrast-weight", 0) / 10


def _brightness(given: dict[str, str]) -> float:
    # darktable sends 0 for a slider that was never set.
    optimum = _fraction(given, "--exposure-optimum", 0.5) or 0.5
    return 2 * optimum - 1 if _fraction(given, "--exposure-weight", 1) else 0


def _fraction(given: dict[str, str], option: str, default: float) -> float:
    try:
        value = float(given.get(option, str(default)).replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1:
        raise ValueError(f"{option} must be a number from 0 to 1, not {given[option]!r}")
    return value


def _meaning(option: str, value: str, meanings: Mapping[str, _Meaning]) -> _Meaning:
    if value.lower() not in meanings:
        choices = ", ".join(filter(None, meanings))
        raise ValueError(f"hdrfuse cannot do {option}={value}; it can do {choices}")
    return meanings[value.lower()]


def _canvas(geometry: str | None) -> "Area | None":
    from ..files.picture import Area

    if geometry is None:
        return None
    match = re.fullmatch(r"([1-9]\d*)x([1-9]\d*)(?:\+(\d+)\+(\d+))?", geometry.lower())
    if not match:
        raise ValueError(f"-f must be WIDTHxHEIGHT or WIDTHxHEIGHT+X+Y, not {geometry!r}")
    width, height, left, top = map(int, match.groups("0"))
    return Area(left, top, width, height)


def _encoding(given: dict[str, str], output: Path) -> "Encoding":
    """Hosts send one setting for every format, so what does not suit this one is passed over."""
    from ..files.formats import is_radiance, writer_for
    from ..files.picture import Encoding

    if is_radiance(output):
        raise ValueError(f"{output}: a fused picture is not radiance; for that, use hdrfuse fuse")
    writer = writer_for(output)
    depth, stored_as = None, None
    if "--depth" in given:
        depth, stored_as = _meaning("--depth", given["--depth"], _SAMPLES)
        if depth > writer.DEPTHS[-1]:
            depth = writer.DEPTHS[-1]
            warn(f"{output}: {writer.NAME} holds {depth} bits a sample at most")
    kind = given.get("--compression", "lzw").lower()
    lossy = re.fullmatch(r"jpeg(?:-arith)?|(?:jpeg(?:-arith)?:)?(100|\d?\d)", kind)
    if not lossy and kind not in _TIFF_COMPRESSIONS:
        choices = ", ".join(_TIFF_COMPRESSIONS)
        raise ValueError(f"--compression must be {choices} or 0 to 100, not {kind!r}")
    if writer.NAME == "TIFF":
        return Encoding(depth, compression="lzw" if lossy else kind, stored_as=stored_as)
    return Encoding(depth, quality=max(int(lossy[1]), 1) if lossy and lossy[1] else None)


if __name__ == "__main__":
    sys.exit(main())
