"""Write requirements/*.lock from pyproject.toml, for every platform at once. Needs uv; pass -U to upgrade."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMPILE = "pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate"

for name in ("base", "dev", "benchmark"):
    extra = [] if name == "base" else ["--extra", name, "--constraint", "requirements/base.lock"]
    subprocess.run(
        ["uv", *COMPILE.split(), *extra, "-o", f"requirements/{name}.lock", *sys.argv[1:]], cwd=ROOT, check=True
    )
