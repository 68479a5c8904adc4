from typing import Any

from celery import shared_task
from django.db import OperationalError

from catalog.jobs.run import run_job


@shared_task(bind=True, name="pvapp.run_job", max_retries=None, autoretry_for=(OperationalError,), retry_backoff=True)
def run_job_task(task: Any, model_label: str, job_id: str) -> None:
    if not run_job(model_label, job_id):
        # Delivered again while it is marked as running: if its worker has died, a later try takes over.
        raise task.retry(countdown=60)
