"""Checks that the core's folders include only those below them, and that no modules form a circle.

A C module is x.c with x.h. The Python package's layers are in .importlinter.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp

CORE = Path(__file__).resolve().parents[1] / "csrc"
LAYERS = (  # lowest first
    *("include", "runtime", "kernels", "grid", "pixels", "solve"),
    *("bracket", "align", "repair", "passes", "methods", "api"),
)


def included_by(file: Path) -> Iterator[Path]:
    """The core's files that `file` includes, found as the compiler finds them; all from CORE."""
    source = CORE / file
    for name in re.findall(r'^\s*#\s*include\s*"(.+?)"', source.read_text("utf-8"), re.M):
        for folder in (source.parent, CORE):
            if (folder / name).is_file():
                yield (folder / name).resolve().relative_to(CORE)
                break


def circle_in(uses: Mapping[str, set[str]]) -> Iterator[str]:
    try:
        TopologicalSorter({name: used - {name} for name, used in uses.items()}).prepare()
    except CycleError as error:
        yield "a circle: " + " -> ".join(reversed(error.args[1]))


def faults_in_c() -> Iterator[str]:
    uses = defaultdict(set)
    for file in sorted(path.relative_to(CORE) for path in CORE.rglob("[!.]*") if path.is_file()):
        if file.parts[0] not in LAYERS:
            yield f"csrc/{file} is in none of the layers: {', '.join(LAYERS)}"
            continue
        above = LAYERS[LAYERS.index(file.parts[0]) + 1 :]
        for header in included_by(file):
            uses[str(file.with_suffix(""))].add(str(header.with_suffix("")))
            if header.parts[0] in above:
                yield f"csrc/{file} includes {header}, which is in a higher layer"
    yield from circle_in(uses)


def faults_in_python() -> Iterator[str]:
    """Finds also the circles through an __init__.py, which import-linter lets pass."""
    graph = grimp.build_graph("hdrfuse", cache_dir=None)
    modules = graph.modules - {"hdrfuse"}  # It loads its parts only on first use.
    return circle_in({name: graph.find_modules_directly_imported_by(name) for name in modules})


if __name__ == "__main__":
    sys.exit("\n".join([*faults_in_c(), *faults_in_python()]) or 0)
