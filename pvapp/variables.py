"""Environment variables that are checked as they are read. One that is empty is not set."""

import os
import re
import zoneinfo


def number(name: str, default: float) -> float:
    text = os.environ.get(name, "").strip()
    if text and not re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", text):
        raise SystemExit(f"Set {name} to a plain number, such as {default}. It is {text!r}.")
    return float(text or default)


def time_zone(name: str, default: str) -> str:
    text = os.environ.get(name, "").strip() or default
    try:
        zoneinfo.ZoneInfo(text)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise SystemExit(f"Set {name} to a time zone, such as {default}. It is {text!r}.") from None
    return text
