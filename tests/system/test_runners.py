"""Studies run by real processes: the embedded runner, and Celery on Redis and PostgreSQL."""

import os
import re
import shutil
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests import generated
from tests.samples import house, study
from tests.system.installation import Installation, wait_for

POSTGRES_URL = os.environ.get("PVAPP_TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
# Long enough to be caught half way, and large enough to be cut into slices.
LONG = study(
    generated.modules(1200), generated.inverters(900), roofs=[{"area_m2": 70, "azimuth_deg": a} for a in (0, 90)]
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
def with_broker(missing, tmp_path, postgres_url):
    if os.name == "nt" or not shutil.which("redis-server"):
        missing("redis-server is not installed, or this is Windows, where Celery does not run")
    with Installation(tmp_path, DATABASE_URL=postgres_url) as pvapp:
        yield pvapp.start_redis().add_user().serve()


def test_the_embedded_runner_takes_up_a_study_after_the_server_is_killed(tmp_path):
    with Installation(tmp_path) as pvapp:
        study_id = pvapp.add_user().serve().api("studies/", LONG)["id"]
        pvapp.study_when(study_id, screening)
        pvapp.server.kill()
        done = pvapp.serve().finished(study_id)
        assert (done["status"], done["result"]["search"]["pairs"]) == ("done", 1_080_000)


def test_celery_workers_run_studies_from_redis_on_postgresql_and_share_a_large_one(with_broker):
    pvapp = with_broker
    waiting, dropped = (pvapp.api("studies/", house())["id"] for _ in range(2))
    assert pvapp.api(f"studies/{dropped}/cancel/", {})["status"] == "cancelled"
    assert pvapp.api("towns/?search=sao+luis")["results"][0]["label"] == "São Luís/MA"
    assert pvapp.api(f"studies/{waiting}/")["status"] == "queued"  # the web process does not run it

    _, worker_log = pvapp.start("worker", "--concurrency=1", until="ready")
    done = pvapp.finished(waiting)
    assert (done["status"], done["result"]["search"]["pairs"]) == ("done", 360)
    assert len(pvapp.api(f"studies/{waiting}/charts/")) == 6

    large = pvapp.api("studies/", LONG)["id"]
    pvapp.study_when(large, screening)
    small = pvapp.finished(pvapp.api("studies/", house())["id"])
    on_one = pvapp.finished(large)
    assert (small["status"], on_one["status"]) == ("done", "done")
    assert small["finished_at"] < on_one["finished_at"]

    _, second_log = pvapp.start("worker", "--concurrency=1", until="ready")
    assert pvapp.finished(pvapp.api("studies/", LONG)["id"])["result"] == on_one["result"]
    assert re.search(r"screen_slice\S+ succeeded", second_log.read_text())

    running = pvapp.api("studies/", LONG)["id"]
    assert 0 < pvapp.study_when(running, screening)["progress_pct"] < 100
    pvapp.api(f"studies/{running}/cancel/", {})
    logs = (worker_log, second_log)
    wait_for(lambda: all(text.count("] received") == text.count("] succeeded") for text in map(Path.read_text, logs)))
    for study_id in (dropped, running):
        stopped = pvapp.api(f"studies/{study_id}/")
        assert (stopped["status"], stopped["result"]) == ("cancelled", None)

    pvapp.broker.kill()
    pvapp.broker.wait()
    assert pvapp.api("studies/", house())["error"]["code"] == "broker"
