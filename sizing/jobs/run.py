"""Run one stored study. Safe to call twice: only whoever claims the row computes and finishes it."""

import datetime
import logging
import time
from typing import Any

from django.db.models import Q
from django.utils import timezone
from rest_framework.exceptions import ValidationError

from sizing.kinds import KINDS
from sizing.models import Study
from sizing.pipeline import compute

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
SILENCE_MEANS_DEAD = datetime.timedelta(minutes=3)
REPORT_EVERY_S = 0.25


class _NoLongerOursError(Exception):
    """The study was cancelled, deleted or taken over."""


def run_study(study_id: Any) -> bool:
    """Returns False if someone else is running it, in which case it is worth asking again later."""
    row = Study.objects.filter(pk=study_id)
    study = row.filter(status__in=Study.UNFINISHED).first()
    if study is None:
        return True
    free = Q(status=Study.Status.QUEUED) | Q(
        status=Study.Status.RUNNING, heartbeat_at__lt=timezone.now() - SILENCE_MEANS_DEAD
    )
    claim = {"status": Study.Status.RUNNING, "attempt": study.attempt + 1}
    if not row.filter(free, attempt=study.attempt).update(**claim, progress_pct=0, heartbeat_at=timezone.now()):
        return False

    ours = row.filter(**claim)
    try:
        if study.attempt >= MAX_ATTEMPTS:
            finish(ours, Study.Status.FAILED, failure=Study.Failure.ATTEMPTS)
            return True
        kind, result = KINDS[study.kind], compute(study.resolved, _Reporter(ours))
        outcome = {"result": result, "charts": kind.charts(result), "summary": kind.summary(result)}
        finish(ours, Study.Status.DONE, progress_pct=100, **outcome)
    except _NoLongerOursError:
        pass
    except ValidationError:
        finish(ours, Study.Status.FAILED, failure=Study.Failure.EQUIPMENT)
    except Exception:
        logger.exception("Study %s failed", study_id)
        finish(ours, Study.Status.FAILED, failure=Study.Failure.ERROR)
    return True


def finish(studies: Any, status: str, **fields: Any) -> int:
    """Give a final status to those that have none yet."""
    unfinished = studies.filter(status__in=Study.UNFINISHED)
    return unfinished.update(status=status, stage="", finished_at=timezone.now(), **fields)


class _Reporter:
    """Writes progress to the row, and learns of a cancellation from the same UPDATE."""

    def __init__(self, ours: Any) -> None:
        self._ours, self._stage, self._reported_at = ours, "", 0.0

    def __call__(self, stage: str, pct: float) -> None:
        if stage == self._stage and time.monotonic() - self._reported_at < REPORT_EVERY_S:
            return
        self._stage, self._reported_at = stage, time.monotonic()
        if not self._ours.update(stage=stage, progress_pct=int(pct), heartbeat_at=timezone.now()):
            raise _NoLongerOursError
