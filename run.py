"""Set pvapp up in .venv and run it. Needs nothing but Python 3.11 or later.

python run.py                 serve on this computer
python run.py test [ARGS]     run the tests; ARGS go to pytest
python run.py benchmark       measure speed beside NREL's SAM
python run.py COMMAND [ARGS]  any pvapp command, such as `study FILE`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
TOOLS = {"test": ("dev", "pytest"), "benchmark": ("benchmark", "benchmarks")}  # each one's lock file and module


def install(lock_name: str) -> None:
    """Bring .venv up to date with a lock file, unless it already is."""
    lock = ROOT / "requirements" / f"{lock_name}.lock"
    stamp = VENV / f"{lock_name}.installed"
    wanted = hashlib.sha256(lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing pvapp in .venv. The first time takes a few minutes.", file=sys.stderr, flush=True)
    if not (PYTHON.exists() and any(VENV.glob("*.installed"))):
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not sys.dont_write_bytecode:
        pip.append("--no-compile")  # halves the wait; Python compiles the few modules that are used
    # stdout is kept for the command's own output.
    subprocess.run([*pip, "--requirement", str(lock)], check=True, stdout=sys.stderr)
    subprocess.run([*pip, "--no-deps", "--editable", str(ROOT)], check=True, stdout=sys.stderr)
    stamp.write_text(wanted)


def main(args: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"pvapp needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    lock_name, module = TOOLS.get(args[0] if args else "", ("base", ""))
    try:
        install(lock_name)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The installation failed: {error}\nCheck the network (on Debian, also python3-venv) and try again.")
    if module:
        return subprocess.call([str(PYTHON), "-m", module, *args[1:]], cwd=ROOT)
    if not args or args[0].startswith("--port"):
        args = ["serve", *args]
    command = [str(PYTHON), str(ROOT / "manage.py"), *args]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that a signal to this process reaches the server
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
