"""The runner for installations with no broker: background threads of the web process."""

import functools
import logging
import queue
import threading
from typing import Any

from django.apps import apps
from django.db import connections

from catalog.jobs.run import run_job
from catalog.models.job import Job

logger = logging.getLogger(__name__)

THREADS = 2  # so that one long job does not hold up every other


def enqueue(model_label: str, job_id: Any) -> None:
    _waiting().put((model_label, job_id))


def resume() -> None:
    """At start, take up what the last run of the server left unfinished."""
    for model in apps.get_models():
        if issubclass(model, Job):
            jobs = model._default_manager
            jobs.filter(status=Job.Status.RUNNING).update(status=Job.Status.QUEUED)
            for job_id in jobs.filter(status=Job.Status.QUEUED).order_by("created_at").values_list("pk", flat=True):
                enqueue(model._meta.label, job_id)


@functools.cache
def _waiting() -> queue.SimpleQueue[Any]:
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for _ in range(THREADS):
        # Daemons, so that Ctrl+C stops the server at once; `resume` picks up what they drop.
        threading.Thread(target=_work, args=[waiting], name="job-runner", daemon=True).start()
    return waiting


def _work(waiting: queue.SimpleQueue[Any]) -> None:
    while True:
        job = waiting.get()
        try:
            run_job(*job)
        except Exception:
            logger.exception("%s %s could not be run or finished", *job)
        finally:
            connections.close_all()
