"""Studies run by real processes: the embedded runner, and Celery on Redis and PostgreSQL."""

import os
import shutil
import socket
import subprocess
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.samples import INVERTER, MODULE, house, study
from tests.system.installation import Installation, wait_for

POSTGRES_URL = os.environ.get("PVAPP_TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
# Long enough to be caught half way.
LONG = study(
    [MODULE | {"name": f"M{i}", "price": 500 + i} for i in range(60)],
    [INVERTER | {"name": f"I{i}", "ac_power_w": 4000 + 20 * i} for i in range(60)],
    roofs=[{"area_m2": 300, "azimuth_deg": azimuth} for azimuth in (0, 90, 270)],
)


def screening(running):
    assert running["status"] in ("queued", "running")
    return running["stage"] == "screening"


@pytest.fixture
def postgres_url(missing):
    try:
        server = psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        missing("PostgreSQL does not answer; set PVAPP_TEST_POSTGRES_URL")
    name = f"pvapp_test_{uuid.uuid4().hex}"
    with server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        yield urlsplit(POSTGRES_URL)._replace(path=f"/{name}").geturl()
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def redis(missing, tmp_path):
    """A Redis of the test's own, and its address."""
    if os.name == "nt" or not shutil.which("redis-server"):
        missing("redis-server is not installed, or this is Windows, where Celery does not run")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = tmp_path / "redis.log"
    log.touch()
    process = subprocess.Popen(
        ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--logfile", log], cwd=tmp_path
    )
    wait_for(lambda: "Ready to accept" in log.read_text(), 20)
    yield process, f"redis://127.0.0.1:{port}/0"
    process.kill()
    process.wait()


def test_the_embedded_runner_takes_up_a_study_after_the_server_is_killed(tmp_path):
    with Installation(tmp_path) as pvapp:
        study_id = pvapp.add_user().serve().api("studies/", LONG)["id"]
        pvapp.study_when(study_id, screening)
        pvapp.server.kill()
        done = pvapp.serve().finished(study_id)
        assert (done["status"], done["result"]["search"]["pairs"]) == ("done", 3600)


def test_a_celery_worker_runs_studies_from_redis_on_postgresql(tmp_path, postgres_url, redis):
    broker, broker_url = redis
    with Installation(tmp_path, DATABASE_URL=postgres_url, PVAPP_BROKER_URL=broker_url) as pvapp:
        pvapp.add_user().serve()
        waiting, dropped = (pvapp.api("studies/", house())["id"] for _ in range(2))
        assert pvapp.api(f"studies/{dropped}/cancel/", {})["status"] == "cancelled"
        assert pvapp.api("towns/?search=sao+luis")["results"][0]["label"] == "São Luís/MA"
        assert pvapp.api(f"studies/{waiting}/")["status"] == "queued"  # the web process does not run it

        _, worker_log = pvapp.start("worker", "--concurrency=1", until="ready")
        done = pvapp.finished(waiting)
        assert (done["status"], done["result"]["search"]["pairs"]) == ("done", 360)
        assert len(pvapp.api(f"studies/{waiting}/charts/")) == 6

        running = pvapp.api("studies/", LONG)["id"]
        assert 0 < pvapp.study_when(running, screening)["progress_pct"] < 100
        pvapp.api(f"studies/{running}/cancel/", {})
        wait_for(lambda: worker_log.read_text().count("succeeded") == 3)
        for study_id in (dropped, running):
            stopped = pvapp.api(f"studies/{study_id}/")
            assert (stopped["status"], stopped["result"]) == ("cancelled", None)

        broker.kill()
        broker.wait()
        assert pvapp.api("studies/", house())["error"]["code"] == "broker"
