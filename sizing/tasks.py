from celery import shared_task
from django.db import OperationalError

from sizing import spread


@shared_task(name=spread.TASK, max_retries=None, autoretry_for=(OperationalError,), retry_backoff=True)
def screen_slice_task(slice_id: int) -> None:
    spread.run_slice(slice_id)
