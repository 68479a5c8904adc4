import json
import re
import subprocess
import sys

from tests.system.installation import ROOT, Installation, wait_for


def test_the_wheel_serves_and_runs_studies_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    target = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--target", target, wheel]
    subprocess.run(pip, check=True)
    (program,) = target.glob("bin/pvapp*")

    with Installation(tmp_path, [str(program)], PYTHONPATH=str(target)) as pvapp:
        where = pvapp.run("shell", "--no-imports", "-c", "import sizing; print(sizing.__file__)")
        assert where.startswith(str(target))
        # A new location compiles afresh, and this kind has nothing to compile.
        request = json.loads(pvapp.run("example", "microgrid")) | {"resource": "typical_day"}
        result = json.loads(pvapp.run("study", "-", input=json.dumps(request)))
        assert [design["lpsp_pct"] for design in result["designs"]] == [1, 5, 10]

        pvapp.serve()
        link = wait_for(lambda: re.search(r"/first-run/\S+", pvapp.server_log.read_text()))[0]
        assert "Criar a conta" in pvapp.get(link).decode()
        for file in ("pvapp/base.css", "pvapp/charts.js", "plotly/plotly.min.js", "admin/css/base.css"):
            assert len(pvapp.get(f"/static/{file}")) > 1000
