"""Command lines and settings as the real tools read them, which is through GNU getopt."""

import getopt
import os
from collections.abc import Iterable, Mapping


def parse(
    words: list[str], options: Iterable[str], refused: Mapping[str, str]
) -> tuple[dict[str, str], list[str]]:
    """The last value of each option that was given, by its first spelling, and the other words.

    An option is written like "--output -o =". It ends in "=" if it takes a value, and in "[=]" if
    it may have one attached. `refused` has more options, each with what it would have done.
    """
    names, short, long, optional = {}, "", [], []
    for option in (*options, *refused):
        spellings = [word for word in option.split() if word.startswith("-")]
        needs_value, allows_value = option.endswith(" ="), option.endswith(" [=]")
        for spelling in spellings:
            names[spelling] = option
            if spelling.startswith("--"):
                long.append(spelling[2:] + "=" * (needs_value or allows_value))
            else:
                short += spelling[1] + ":" * needs_value
        optional += [spellings] * allows_value

    end = words.index("--") if "--" in words else len(words)
    attached = [_with_value(word, optional) for word in words[:end]]
    try:
        pairs, rest = getopt.gnu_getopt(attached + words[end:], short, long)
    except getopt.GetoptError as error:
        raise ValueError(f"{error} (see --help)") from None
    for spelling, _ in pairs:
        if names[spelling] in refused:
            raise ValueError(f"{spelling}: hdrfuse cannot {refused[names[spelling]]}")
    return {names[spelling].split()[0]: value for spelling, value in pairs}, rest


def _with_value(word: str, optional: list[list[str]]) -> str:
    """Before 3.14, Python's getopt has no optional values; so "--wrap" becomes "--wrap="."""
    for name, *letters in optional:
        if len(word) > 2 and name.startswith(word):
            return word + "="
        if word[:2] in letters and word[2:].strip(word[1]):
            return f"{name}={word[2:]}"
    return word


def thread_limit() -> int | None:
    """Hugin passes its setting on as OpenMP's."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return (int(limit) or None) if limit.isdecimal() else None
