"""Numbers and times as people type them, whatever the locale. Each is an argparse `type`."""

import math
import re
from argparse import ArgumentTypeError

_UNITS = {"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "sec": 1.0, "s": 1.0, '"': 1.0}


def number(text: str) -> float:
    """Reads 0.5, 0,5 or 1/2."""
    above, slash, below = text.partition("/")
    try:
        value = _decimal(above) / (_decimal(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a number such as 0.5, 0,5 or 1/2")
    return value


def seconds(text: str) -> float:
    """Reads a time above zero: 1/250, 0,5, 2s, 2", 4ms or 100us."""
    digits = text.strip().lower()
    unit = next((unit for unit in _UNITS if digits.endswith(unit)), "")
    value = number(digits.removesuffix(unit)) * _UNITS.get(unit, 1.0)
    if value <= 0:
        raise ArgumentTypeError(f"{text!r} is not a time above zero, such as 1/250, 0.5 or 4ms")
    return value


def _decimal(text: str) -> float:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        whole, fraction = text.replace(",", ""), text.replace(",", ".")
        raise ArgumentTypeError(f"{text!r} could be {whole} or {fraction}; type one of those")
    return float(text.replace(",", "."))
