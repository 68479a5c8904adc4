"""Environment variables that are checked as they are read. One that is empty is not set."""

import contextlib
import math
import os
import re
import zoneinfo


def number(name: str, default: float, unit: str = "") -> float:
    text = os.environ.get(name, "").strip()
    digits = re.sub(r",(?=\d\d?$)", ".", text.removesuffix(unit))  # 7,5 is a decimal; 1,000 could be either
    with contextlib.suppress(ValueError):
        if math.isfinite(value := float(digits if text else default)):
            return value
    raise SystemExit(f"Set {name} to a plain number, such as {default}. It is {text!r}.")


def time_zone(name: str, default: str) -> str:
    text = os.environ.get(name, "").strip() or default
    try:
        zoneinfo.ZoneInfo(text)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise SystemExit(f"Set {name} to a time zone, such as {default}. It is {text!r}.") from None
    return text
