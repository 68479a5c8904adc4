"""Studies run by Celery workers, on Redis and PostgreSQL."""

import re
from pathlib import Path

import pytest

from tests import generated
from tests.samples import house, study
from tests.system.installation import Installation, kill, wait_for

# Long enough to be caught half way, and large enough to be cut into slices.
LONG = study(
    generated.modules(1200), generated.inverters(900), roofs=[{"area_m2": 70, "azimuth_deg": a} for a in (0, 90)]
)


def screening(running):
    assert running["status"] in ("queued", "running")
    return running["stage"] == "screening"


@pytest.fixture
def with_broker(tmp_path, postgres_url):
    with Installation(tmp_path, DATABASE_URL=postgres_url, PVAPP_SILENCE_S="8") as pvapp:
        yield pvapp.start_redis().add_user().serve("--processes=1")


@pytest.mark.slow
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

    second, second_log = pvapp.start("worker", "--concurrency=1", until="ready")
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

    # One worker dies with a slice in hand, and Redis loses the rest.
    before = second_log.read_text().count("screen_slice")
    orphaned = pvapp.api("studies/", LONG)["id"]
    wait_for(lambda: second_log.read_text().count("screen_slice") > before)
    kill(second)
    kill(pvapp.broker)
    assert pvapp.start_redis(pvapp.broker_port).finished(orphaned)["result"] == on_one["result"]
