"""The runner for installations with no broker: background threads of the web process."""

import functools
import logging
import queue
import threading
from typing import Any

from django.db import connections

from sizing import grid_tied, pipeline
from sizing.jobs.run import run_study
from sizing.models import Study

logger = logging.getLogger(__name__)

THREADS = 2  # so that one long study does not hold up every other


def enqueue(study_id: Any) -> None:
    _waiting().put(study_id)


def resume() -> None:
    """At start, take up what the last run of the server left unfinished."""
    Study.objects.filter(status=Study.Status.RUNNING).update(status=Study.Status.QUEUED)
    for study_id in (
        Study.objects.filter(status=Study.Status.QUEUED).order_by("created_at").values_list("pk", flat=True)
    ):
        enqueue(study_id)


def warm_up() -> None:
    """Compile the engine while the user is still logging in."""
    threading.Thread(target=_run_throwaway_study, name="warm-up", daemon=True).start()


def _run_throwaway_study() -> None:
    try:
        study = grid_tied.EXAMPLE | {"tariff": {"price_per_kwh": 1}}
        pipeline.compute(pipeline.resolve(study), lambda stage, pct: None)
    except Exception:  # such as the example's town having been removed; the first real study compiles instead
        logger.info("The warm-up study did not run", exc_info=True)
    finally:
        connections.close_all()


@functools.cache
def _waiting() -> queue.SimpleQueue[Any]:
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for _ in range(THREADS):
        # Daemons, so that Ctrl+C stops the server at once; `resume` picks up what they drop.
        threading.Thread(target=_work, args=[waiting], name="study-runner", daemon=True).start()
    return waiting


def _work(waiting: queue.SimpleQueue[Any]) -> None:
    while True:
        study_id = waiting.get()
        try:
            run_study(study_id)
        except Exception:
            logger.exception("Study %s could not be run or finished", study_id)
        finally:
            connections.close_all()
