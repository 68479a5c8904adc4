"""Numbers as Brazilians and English speakers type them."""

import math
import re

_PLAIN = re.compile(r"\d+([.,]\d*)?|[.,]\d+", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[., ])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?", re.ASCII)


def parse_number(text: str, largest: float = math.inf) -> float:
    """Read `1.234,56`, `1,234.56`, `R$ 1234,5` and the like. Raises ValueError for anything else.

    `1.234` and `1,234` could be either. They are thousands, unless that passes the largest plausible value.
    """
    bare = " ".join(text.replace("R$", "").replace("−", "-").split()).rstrip("%° ")
    sign = -1 if bare.startswith("-") else 1
    digits = bare[1:].lstrip() if bare.startswith(("-", "+")) else bare
    readings = []
    if grouped := _GROUPED.fullmatch(digits):
        readings.append(float(digits.replace(grouped["mark"], "").replace(",", ".")))
    if _PLAIN.fullmatch(digits):
        readings.append(float(digits.replace(",", ".")))
    if not readings or not math.isfinite(readings[0]):
        raise ValueError(f"not a number: {text!r}")
    return sign * (readings[0] if readings[0] <= largest else readings[-1])


def write_number(value: float, decimal_mark: str, largest: float = math.inf) -> str:
    """The shortest text that `parse_number` reads back as this value."""
    text = f"{value:.10f}".rstrip("0").rstrip(".")
    if abs(parse_number(text, largest)) > abs(value) + 1:
        text += "0"  # three decimals would pass for thousands
    return text.replace(".", decimal_mark)
