"""The folder that holds an installation's database and secrets."""

import os
import secrets
from pathlib import Path

import platformdirs
from filelock import FileLock


def data_dir() -> Path:
    path = Path(os.environ.get("PVAPP_DATA_DIR") or platformdirs.user_data_dir("pvapp", appauthor=False))
    try:
        path.expanduser().mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SystemExit(f"Cannot use {path} for pvapp's data ({error.strerror}). Set PVAPP_DATA_DIR.") from None
    return path.expanduser().resolve()


def stored_secret(path: Path) -> str:
    """A random secret, made on first use and readable by its owner alone."""
    with FileLock(path.with_suffix(".lock")):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(40))
        return path.read_text()
