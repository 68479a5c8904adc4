from typing import Any

from celery import shared_task
from django.db import OperationalError

from sizing.jobs.run import run_study


@shared_task(
    bind=True, name="sizing.run_study", max_retries=None, autoretry_for=(OperationalError,), retry_backoff=True
)
def run_study_task(task: Any, study_id: str) -> None:
    if not run_study(study_id):
        # Delivered again while it is marked as running: if its worker has died, a later try takes over.
        raise task.retry(countdown=60)
