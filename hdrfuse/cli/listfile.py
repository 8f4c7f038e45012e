"""Arguments that stand for several files: @LIST, and wildcards that the shell left alone."""

import codecs
import glob
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ..files.errors import FileError, blaming

_MAX_BYTES = 2**20
_GLOBBING = re.compile(r"#\s*(?:glob|globbing|filename-globbing)\s*:\s*(\w+)", re.IGNORECASE)
_MARKS = (  # UTF-32's little-endian mark starts with that of UTF-16.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def expand(arguments: Iterable[str]) -> list[Path]:
    """The files that the arguments name. The name of a file that exists is taken as it is."""
    paths: list[Path] = []
    for argument in arguments:
        if os.path.lexists(argument):
            paths.append(Path(argument))
        elif argument.startswith("@"):
            listed = list(_read_list(Path(argument[1:])))
            if not listed:
                raise FileError(f"{argument[1:]}: lists no files")
            paths += listed
        else:  # Windows shells leave wildcards to the program.
            paths += map(Path, _matches(argument) or [argument])
    return paths


def _matches(pattern: str) -> list[str]:
    """Square brackets are first taken as part of a name, as in `trip [2024]/*.jpg`."""
    folder, name = os.path.split(pattern)
    plain_folder, plain_name = (part.replace("[", "[[]") for part in (folder, name))
    for parts in ((plain_folder, plain_name), (plain_folder, name), (folder, name)):
        if found := glob.glob(os.path.join(*parts)):  # noqa: PTH118, PTH207
            return sorted(found)
    return []


def _read_list(listing: Path, outer: tuple[Path, ...] = ()) -> Iterator[Path]:
    """As in enfuse, a list may name other lists, and a comment may turn wildcards on."""
    if listing.resolve() in outer:
        raise FileError(f"{listing}: includes itself")
    has_wildcards = False
    for number, line in enumerate(re.split(r"\r\n|\r|\n", _read_text(listing)), 1):
        name = line.strip().strip("\N{ZERO WIDTH NO-BREAK SPACE}\x1a")
        if not name:
            continue
        matches = _find(name, listing.parent)
        place = f"{listing}, line {number}"
        if len(matches) == 1:
            yield matches[0]
        elif matches:
            raise FileError(f"{place}: could be {' or '.join(map(str, matches))}; give a full path")
        elif name.startswith("#"):
            if setting := _GLOBBING.fullmatch(name):
                has_wildcards = setting[1].lower() not in ("literal", "none")
        elif name.startswith("@") and name[1:] and (inner := _find(name[1:], listing.parent)):
            yield from _read_list(inner[0], (*outer, listing.resolve()))
        elif has_wildcards and (found := glob.glob(name, root_dir=listing.parent)):  # noqa: PTH207
            yield from (listing.parent / match for match in sorted(found))
        else:
            is_text = not any("\udc80" <= character <= "\udcff" for character in name)
            advice = "" if is_text else "; save the list as UTF-8"
            raise FileError(f"{place}: there is no file {name}{advice}")


def _read_text(listing: Path) -> str:
    with blaming(listing, "read"):
        with listing.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
        encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8-sig")
        text = data.decode(encoding, "surrogateescape")
    if len(data) > _MAX_BYTES or "\0" in text:
        raise FileError(
            f"{listing}: not a list of names in UTF-8, or UTF-16 with a byte-order mark"
        )
    return text


def _find(name: str, folder: Path) -> list[Path]:
    """The files that a line could mean: beside the list, or in the current folder."""
    unquoted = name[1:-1] if name[0] == name[-1] and name[0] in "\"'" else name
    # Lists travel between systems, which differ in their slashes and in how they spell accents.
    portable = unquoted.replace("\\", "/")
    accents = [unicodedata.normalize(form, portable) for form in ("NFC", "NFD")]
    as_utf8 = os.fsdecode(portable.encode(errors="surrogateescape"))  # whatever the locale
    for spelling in (name, unquoted, portable, *accents, as_utf8):
        with suppress(OSError):  # such as a line too long to be a name
            candidates = (folder / spelling, Path(spelling))
            if found := {path.resolve(): path for path in candidates if path.is_file()}:
                return list(found.values())
    return []
