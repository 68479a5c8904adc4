"""Run one stored job. Safe to call twice: only whoever claims the row does the work and finishes it."""

import datetime
import logging
import time
from typing import Any

from django.apps import apps
from django.db.models import Q
from django.db.models.functions import Greatest
from django.utils import timezone
from django.utils.module_loading import import_string

from catalog.models.job import Job

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
SILENCE_MEANS_DEAD = datetime.timedelta(minutes=3)
REPORT_EVERY_S = 0.25


class NoLongerOursError(BaseException):
    """The job was cancelled, deleted, taken over or handed on. Not an Exception, so that no catch-all swallows it."""


class Run:
    """One attempt's hold on a job's row. Writing to it is also how the work learns of a cancellation."""

    def __init__(self, row: Any) -> None:
        self._row, self._stage, self._reported_at = row, "", 0.0

    def progress(self, stage: str, pct: float) -> None:
        if stage == self._stage and time.monotonic() - self._reported_at < REPORT_EVERY_S:
            return
        self._stage, self._reported_at = stage, time.monotonic()
        reached = Greatest("progress_pct", int(pct))  # a job that is taken up again repeats its first steps
        if not self._row.update(stage=stage, progress_pct=reached, heartbeat_at=timezone.now()):
            raise NoLongerOursError

    def succeed(self, **fields: Any) -> None:
        if not finish(self._row, Job.Status.DONE, progress_pct=100, **fields):
            raise NoLongerOursError

    def fail(self, failure: str, **fields: Any) -> None:
        finish(self._row, Job.Status.FAILED, failure=failure, **fields)


def run_job(model_label: str, job_id: Any) -> bool:
    """Returns False if someone else is running it, in which case it is worth asking again later."""
    row = apps.get_model(model_label).objects.filter(pk=job_id)
    job = row.filter(status__in=Job.UNFINISHED).first()
    if job is None:
        return True
    silent = Q(status=Job.Status.RUNNING, heartbeat_at__lt=timezone.now() - SILENCE_MEANS_DEAD)
    free = row.filter(
        Q(status=Job.Status.QUEUED) | Q(status=Job.Status.RUNNING, heartbeat_at=None) | silent, attempt=job.attempt
    )
    claim = {"status": Job.Status.RUNNING, "attempt": job.attempt + 1}
    if not free.update(**claim, heartbeat_at=timezone.now()):
        return False

    run = Run(row.filter(**claim))
    try:
        if job.attempt >= MAX_ATTEMPTS:
            run.fail(Job.Failure.ATTEMPTS)
        else:
            import_string(job.work)(job, run)
    except NoLongerOursError:
        pass
    except Exception:
        logger.exception("%s %s failed", model_label, job_id)
        run.fail(Job.Failure.ERROR)
    return True


def finish(jobs: Any, status: str, **fields: Any) -> int:
    """Give a final status to those that have none yet."""
    unfinished = jobs.filter(status__in=Job.UNFINISHED)
    return unfinished.update(status=status, stage="", finished_at=timezone.now(), **fields)
