"""Accepting and cancelling studies."""

import logging
from typing import Any

from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError

from sizing.engine.records import Json
from sizing.jobs import embedded
from sizing.jobs.run import finish
from sizing.kinds import KINDS
from sizing.models import Study
from sizing.tasks import run_study_task

logger = logging.getLogger(__name__)


def submit(owner: Any, request: Json, resolved: Json) -> Study:
    name = resolved["inputs"]["name"] or KINDS[resolved["kind"]].title(resolved)
    study = Study.objects.create(owner=owner, kind=resolved["kind"], name=name, request=request, resolved=resolved)
    transaction.on_commit(lambda: _dispatch(study))
    return study


def cancel(study: Study) -> bool:
    """A running study stops at its next report of progress."""
    return bool(finish(Study.objects.filter(pk=study.pk), Study.Status.CANCELLED))


def _dispatch(study: Study) -> None:
    if not settings.CELERY_BROKER_URL:
        embedded.enqueue(study.pk)
        return
    try:
        run_study_task.delay(str(study.pk))
    except OperationalError:
        logger.exception("Study %s could not be queued", study.pk)
        finish(Study.objects.filter(pk=study.pk), Study.Status.FAILED, failure=Study.Failure.BROKER)
        study.refresh_from_db()
